/** Values to variants, and variants to the text from which a cast makes a value. */
import { RingsideError, unsupported } from '../../errors/error.ts';
import { type DataType, isIntegral, isNumeric, sqlTypeName } from '../../plan/types.ts';
import { formatDateTime, isTimestamp } from '../calendar.ts';
import { formatDecimal, parseDecimal, powerOfTen } from '../decimal.ts';
import { quoteJson } from '../json/text.ts';
import type { Json, JsonNumber } from '../json/tree.ts';
import type { Value } from '../value.ts';
import { doubleVariant, objectVariant, partVariant, withoutTrailingZeros } from './text.ts';

function objectOf(entries: [string, string][]): string {
  const variant = objectVariant(entries);
  if (variant === undefined) throw new RingsideError('VARIANT_DUPLICATE_KEY', 'A variant cannot have a key twice.');
  return variant;
}

function presentWriter(type: DataType): (value: Value) => string {
  if (isIntegral(type)) return String;

  switch (type.kind) {
    case 'boolean':
    case 'variant':
      return String;
    case 'string':
      return (value) => quoteJson(value as string);
    case 'double':
      return (value) => doubleVariant(value as number);
    case 'decimal':
      return (value) => withoutTrailingZeros(formatDecimal(value as bigint, type.scale));
    case 'array': {
      const write = variantWriter(type.element);
      return (array) => `[${(array as Value[]).map(write).join()}]`;
    }
    case 'map': {
      const write = variantWriter(type.value);
      return (map) => objectOf((map as [string, Value][]).map(([key, value]) => [key, write(value)]));
    }
    case 'struct': {
      const writers = type.fields.map((field) => ({ name: field.name, write: variantWriter(field.type) }));
      return (struct) => objectOf(writers.map(({ name, write }, at) => [name, write((struct as Value[])[at] ?? null)]));
    }
    default:
      throw unsupported(`A value of the type "${sqlTypeName(type)}" in a VARIANT`);
  }
}

/** Refuses the types that JSON cannot tell from others, such as dates. */
export function variantWriter(type: DataType): (value: Value) => string {
  const write = presentWriter(type);
  return (value) => (value === null ? 'null' : write(value));
}

function truncated({ text }: JsonNumber, scale: number): bigint | undefined {
  const exact = parseDecimal(text);
  return exact && (exact.unscaled * powerOfTen(scale)) / powerOfTen(exact.scale);
}

function numberText(number: JsonNumber, to: DataType): string | undefined {
  if (isIntegral(to)) return truncated(number, 0)?.toString();
  if (isNumeric(to)) return number.text;
  if (to.kind === 'boolean') return String(Number(number.text) !== 0);

  const micros = to.kind === 'timestamp' ? truncated(number, 6) : undefined;
  return micros !== undefined && isTimestamp(micros) ? `${formatDateTime(micros, ' ')}Z` : undefined;
}

/** Text whose cast to a type that is not nested gives what the variant's own would, or nothing if it has no such cast. */
export function castableText(json: Json, to: DataType): string | undefined {
  if (json.kind === 'null') return undefined;
  if (json.kind === 'string') return json.value;
  if (to.kind === 'string') return partVariant(json);
  if (json.kind === 'boolean') return isNumeric(to) || to.kind === 'boolean' ? String(Number(json.value)) : undefined;
  return 'text' in json ? numberText(json, to) : undefined;
}
