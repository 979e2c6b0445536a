/** Functions of VARIANT, which is held as JSON text. */
import { intLiteral } from '../../plan/expressions.ts';
import { BOOLEAN, type DataType, INT, STRING, VARIANT } from '../../plan/types.ts';
import { malformedRecord } from '../../values/documents/records.ts';
import { parseJson } from '../../values/json/parse.ts';
import type { Json } from '../../values/json/tree.ts';
import type { Value } from '../../values/value.ts';
import { followPath, parseVariantPath } from '../../values/variant/path.ts';
import { openVariant, partVariant, variantText } from '../../values/variant/text.ts';
import type { FunctionTable, Generator, HostFunction, Macro, ScalarFunction } from '../definition.ts';
import { expectExactly } from '../signatures.ts';
import type { Sql } from '../sql-text.ts';
import { expectSchema, inHost } from './arguments.ts';
import { fromVariant } from './variant-casts.ts';

const MEMBER_FIELDS = [
  { name: 'pos', type: INT, nullable: false },
  { name: 'key', type: STRING, nullable: true },
  { name: 'value', type: VARIANT, nullable: false },
];

const MEMBERS: DataType = { kind: 'array', element: { kind: 'struct', fields: MEMBER_FIELDS } };

function tryParse(text: string): string | undefined {
  const json = parseJson(text);
  return json && variantText(json);
}

function parse(text: string): string {
  const variant = tryParse(text);
  if (variant === undefined) throw malformedRecord(text, 'Use try_parse_json to get NULL instead.');
  return variant;
}

function variantGet(orNull: boolean): Macro {
  return {
    kind: 'macro',
    arity: [2, 3],
    label: ([variant, path], name) => `${name}(${variant}, ${path})`,
    expand(args, site) {
      const type = args.length > 2 ? expectSchema(args[2], site) : VARIANT;
      return fromVariant(site.call('$variant_at', args[0], args[1]), type, orNull, site);
    },
  };
}

function partAt(variant: string, path: string): string | undefined {
  const part = followPath(openVariant(variant), parseVariantPath(path));
  return part && partVariant(part);
}

const partAtPath: HostFunction = { name: 'variant at', parameters: [VARIANT, STRING], returns: VARIANT, run: partAt };

/** `variant:path`. A third argument is the name that it goes by. */
const pathOperator: ScalarFunction = {
  kind: 'scalar',
  arity: [2, 3],
  label: ([variant, path, ...name]) => [`variant_get(${variant}, ${path})`, ...name].join(' AS '),
  bind(args, site) {
    if (args[0].type.kind === 'variant') return { args, type: VARIANT, nullable: true };
    throw site.error('COLUMN_IS_NOT_VARIANT_TYPE', 'only a variant can have a path after a colon; use parse_json');
  },
  lower: ([variant, path], _call, lowering) => lowering.host(partAtPath, variant, path),
};

function test(sql: (variant: Sql) => Sql, nullable?: false): ScalarFunction {
  return {
    kind: 'scalar',
    arity: [1, 1],
    bind: ([variant], site) => ({ args: [expectExactly(variant, VARIANT, site)], type: BOOLEAN, nullable }),
    lower: ([variant]) => sql(variant),
  };
}

function members(json: Json): Value {
  if (json.kind === 'array') return json.elements.map((element, position) => [position, null, partVariant(element)]);
  return json.kind === 'object'
    ? json.entries.map(([key, value], position) => [position, key, partVariant(value)])
    : [];
}

function explode(outer: boolean): Generator {
  return {
    kind: 'generator',
    arity: [1, 1],
    parameterNames: ['input'],
    generate: ([variant], site) => ({
      array: site.call('$variant_members', variant),
      outer,
      columns: (row) => MEMBER_FIELDS.map(({ name }, at) => ({ name, expr: site.call('$field', row, intLiteral(at)) })),
    }),
  };
}

export const variants: FunctionTable = {
  ...inHost('parse_json', [STRING], VARIANT, parse),
  ...inHost('try_parse_json', [STRING], VARIANT, tryParse),
  variant_get: variantGet(false),
  try_variant_get: variantGet(true),
  is_variant_null: test((variant) => `coalesce(${variant} = 'null', FALSE)`, false),
  is_valid_variant: test((variant) => `(${variant} <> '')`),
  variant_explode: explode(false),
  variant_explode_outer: explode(true),
  $variant_path: pathOperator,
  ...inHost('$variant_at', [VARIANT, STRING], VARIANT, partAt),
  ...inHost('$variant_members', [VARIANT], MEMBERS, (variant: string) => members(openVariant(variant))),
};
