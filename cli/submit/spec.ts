/** The fields of a Job that the flags of `submit` give. */
import { parse } from 'yaml';
import { z } from 'zod';

import { messageOf, RingsideError } from '../../engine/errors/error.ts';
import { didYouMean } from '../../engine/errors/suggest.ts';
import { type OpenApiSchema, openApiSchema } from '../../operator/api/definition.ts';
import { jobSpec } from '../../operator/api/job-spec.ts';
import { readText } from '../files.ts';

export interface SpecFlags {
  readonly spec?: string;
  readonly set?: Readonly<Record<string, string>>;
  readonly ring?: string;
  readonly conf?: Readonly<Record<string, string>>;
}

export type Fields = Record<string, unknown>;

const fields = z.record(z.string(), z.unknown());

function invalid(message: string): RingsideError {
  return new RingsideError('INVALID_JOB_SPEC', message);
}

function yamlIn(text: string, origin: string): unknown {
  try {
    return parse(text);
  } catch (error) {
    throw invalid(`${origin} is not YAML: ${messageOf(error).split(':\n')[0] ?? ''}`);
  }
}

/** The file holds a spec, or a whole manifest that has one. */
function specIn(path: string): Fields {
  const document = fields.safeParse(yamlIn(readText(path), path)).data;
  const spec = fields.safeParse(document?.spec ?? document).data;
  if (!spec) throw invalid(`${path} must hold the fields of a Job's spec, such as "executors: {max: 6}".`);
  return spec;
}

function schemaAt(schema: OpenApiSchema | undefined, [first, ...rest]: readonly string[]): OpenApiSchema | undefined {
  return first === undefined ? schema : schemaAt(schema?.properties?.[first] ?? schema?.additionalProperties, rest);
}

function withField(target: unknown, [first, ...rest]: readonly string[], value: unknown): unknown {
  if (first === undefined) return value;
  const object = fields.safeParse(target).data ?? {};
  return { ...object, [first]: withField(object[first], rest, value) };
}

/** A field that is a map, such as `conf`, takes the rest of the path as its key, dots and all. */
function stepsOf(path: string, schema: OpenApiSchema | undefined): string[] {
  const [first = '', ...rest] = path.split('.');
  if (rest.length === 0 || (schema?.additionalProperties && !schema.properties)) return [path];
  return [first, ...stepsOf(rest.join('.'), schema?.properties?.[first])];
}

export function specOf({ spec: file, set = {}, ring, conf = {} }: SpecFlags): Fields {
  const schema = openApiSchema(jobSpec);
  const assignments = [
    ...Object.entries(set),
    ...(ring === undefined ? [] : [['ring', ring] as const]),
    ...Object.entries(conf).map(([key, value]) => [`conf.${key}`, value] as const),
  ];

  return assignments.reduce<Fields>(
    (spec, [path, text]) => {
      const steps = stepsOf(path, schema);
      if (steps[0] === 'sql' || steps[0] === 'script')
        throw invalid(`--set ${path}: the program is the file that you name.`);
      const value = schemaAt(schema, steps)?.type === 'string' ? text : yamlIn(text, `--set ${path}`);
      return withField(spec, steps, value) as Fields;
    },
    file === undefined ? {} : specIn(file),
  );
}

/** The API server would drop these, or at best name them without a suggestion. */
function unknownFields(value: unknown, schema: OpenApiSchema | undefined, path: string): string[] {
  if (Array.isArray(value))
    return value.flatMap((item, index) => unknownFields(item, schema?.items, `${path}[${index}]`));
  const known = schema?.properties;
  if (!known || 'x-kubernetes-preserve-unknown-fields' in schema) return [];

  return Object.entries(fields.safeParse(value).data ?? {}).flatMap(([name, inner]) =>
    Object.hasOwn(known, name)
      ? unknownFields(inner, known[name], `${path}.${name}`)
      : [`There is no field ${path}.${name}.${didYouMean(name, Object.keys(known))}`],
  );
}

/** All that can be checked without a cluster, which has the rules between fields. */
export function checkFields(value: unknown, schema: z.ZodType, path: string): void {
  const issues = schema.safeParse(value).error?.issues ?? [];
  const problems = [
    ...unknownFields(value, openApiSchema(schema), path),
    ...issues.map((issue) => `${z.core.toDotPath([path, ...issue.path])}: ${issue.message}.`),
  ];
  if (problems.length > 0) throw invalid(problems.join(' '));
}
