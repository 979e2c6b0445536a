/** The schemas of variants. Each variant's type is found first, as JSON, so that an aggregate can keep the distinct ones. */
import { unsupported } from '../../errors/error.ts';
import { type Expr, isCall } from '../../plan/expressions.ts';
import { type DataType, DOUBLE, STRING, VARIANT, VOID } from '../../plan/types.ts';
import { schemaText } from '../../values/documents/inference.ts';
import type { JsonNumber } from '../../values/json/tree.ts';
import { mergeVariantTypes, variantType } from '../../values/variant/schema.ts';
import { openVariant, variantNumberType } from '../../values/variant/text.ts';
import type { CallSite, FunctionTable } from '../definition.ts';
import { macro } from '../signatures.ts';
import { inHost } from './arguments.ts';

/** A variant does not keep the type of every number, but the text that it was parsed from tells. */
function typeOf(variant: Expr, site: CallSite): Expr {
  const [text] = isCall(variant, 'parse_json') || isCall(variant, 'try_parse_json') ? variant.args : [];
  return text ? site.call('$parsed_variant_type', variant, text) : site.call('$variant_type', variant);
}

/** Only a double is ever spelled with an exponent or a trailing zero. */
function keptNumberType({ text }: JsonNumber): DataType {
  if (/\.0$|E/.test(text)) return DOUBLE;
  throw unsupported('The schema of a VARIANT with numbers in it, unless the argument is a call to parse_json,');
}

function schemaOf(types: readonly string[]): string {
  return schemaText(types.map((type) => JSON.parse(type) as DataType).reduce(mergeVariantTypes, VOID), 'OBJECT');
}

export const variantSchemas: FunctionTable = {
  schema_of_variant: macro(1, ([variant], site) => site.call('$variant_schema', typeOf(variant, site))),
  schema_of_variant_agg: {
    ...macro(1, ([variant], site) => site.call('$variants_schema', site.call('$collect_set', typeOf(variant, site)))),
    aggregates: true,
  },
  ...inHost('$variant_type', [VARIANT], STRING, (variant: string) =>
    JSON.stringify(variantType(openVariant(variant), keptNumberType)),
  ),
  ...inHost('$parsed_variant_type', [VARIANT, STRING], STRING, (_variant: string, text: string) =>
    JSON.stringify(variantType(openVariant(text), variantNumberType)),
  ),
  ...inHost('$variant_schema', [STRING], STRING, (type: string) => schemaOf([type])),
  ...inHost('$variants_schema', [{ kind: 'array', element: STRING }], STRING, schemaOf),
};
