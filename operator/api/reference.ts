/** Turns the kinds' schemas into the reference page. */
import { type Definition, type OpenApiSchema, openApiSchema } from './definition.ts';
import { API_VERSION } from './metadata.ts';

const RETRIED = { infrastructure: 'Retried `onInfrastructure`.', error: 'Retried `onError`.' };

function table(header: string[], rows: string[][]): string {
  const line = (cells: string[]) => `| ${cells.join(' | ')} |`;
  const lines = [header, header.map(() => '---'), ...rows].map(line);
  return ['<!-- prettier-ignore -->', ...lines].join('\n');
}

function typeName(schema: OpenApiSchema): string {
  if (schema.enum) return schema.enum.map((choice) => `\`${choice}\``).join(', ');
  if (schema.items) return `list of ${typeName(schema.items)}s`;
  if (schema.additionalProperties) return `map of ${typeName(schema.additionalProperties)}s`;
  return schema.type ?? (schema['x-kubernetes-int-or-string'] ? 'integer or string' : 'value');
}

/** `seen` has the objects whose fields are listed already, so that one which several fields share is listed once. */
function fieldRows(parent: OpenApiSchema, path: string, markRequired: boolean, seen: Map<string, string>): string[][] {
  return Object.entries(parent.properties ?? {}).flatMap(([name, schema]) => {
    const field = `${path}${name}`;
    const inner = schema.items ?? schema;
    const shape = JSON.stringify(inner.properties ?? null);
    const twin = inner.properties && seen.get(shape);
    if (!twin) seen.set(shape, `\`${field}\``);

    const notes = [
      markRequired && parent.required?.includes(name) ? 'Required.' : undefined,
      schema.description,
      schema.default === undefined ? undefined : `Default \`${JSON.stringify(schema.default).replaceAll('"', '')}\`.`,
      twin && `It has the fields of ${twin}.`,
    ];
    return [
      [`\`${field}\``, typeName(schema), notes.filter(Boolean).join(' ')],
      ...(twin ? [] : fieldRows(inner, schema.items ? `${field}[].` : `${field}.`, markRequired, seen)),
    ];
  });
}

function section(
  { kind, plural, shortNames, description, spec, status, reasons }: Definition,
  earlier: readonly Definition[],
): string[] {
  const specs = earlier.map(
    (each) => [JSON.stringify(openApiSchema(each.spec).properties), `a ${each.kind}'s spec`] as const,
  );
  const header = ['Field', 'Type', 'Meaning'];
  return [
    `## ${kind}`,
    `${description} List them with \`kubectl get ${shortNames[0] ?? plural}\`.`,
    `### ${kind} spec`,
    table(header, fieldRows(openApiSchema(spec), '', true, new Map(specs))),
    `### ${kind} status`,
    table(header, fieldRows(openApiSchema(status), '', false, new Map())),
    `### ${kind} reasons`,
    table(
      ['Phase', 'Reason', 'Meaning'],
      Object.entries(reasons).map(([reason, { phase, doc, blame }]) => [
        phase,
        `\`${reason}\``,
        blame ? `${doc} ${RETRIED[blame]}` : doc,
      ]),
    ),
  ];
}

export function referencePage(definitions: readonly Definition[]): string {
  const blocks = [
    '# Resources',
    `Every field of \`${API_VERSION}\`. [Running on Kubernetes](kubernetes.md) shows them in use.\n` +
      '`npm run crds` generates this page and `crds/` from `operator/api/`.',
    ...definitions.flatMap((definition, index) => section(definition, definitions.slice(0, index))),
  ];
  return `${blocks.join('\n\n')}\n`;
}
