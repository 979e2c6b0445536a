/**
 * A variant is held as the JSON that Spark prints for it: no spaces, keys in order, and decimals with no trailing zeros. That
 * keeps every value, but not whether `1` was an integer or a decimal, nor whether `1.5` was a decimal or a double.
 */
import { present, unsupported } from '../../errors/error.ts';
import { BIGINT, type DataType, DOUBLE } from '../../plan/types.ts';
import { decimalTypeOf, readIntegral } from '../documents/numbers.ts';
import { parseJson } from '../json/parse.ts';
import { copyJson, quoteJson } from '../json/text.ts';
import type { Json, JsonEntry, JsonNumber } from '../json/tree.ts';
import { formatDouble } from '../text.ts';

/** Most numbers are spelled as a variant spells them already. */
const CANONICAL_NUMBER = /^-?[1-9]\d{0,17}(?:\.\d{0,17}[1-9])?$/;

export function withoutTrailingZeros(decimal: string): string {
  const text = decimal.includes('.') ? decimal.replace(/\.?0*$/, '') : decimal;
  return text === '-0' ? '0' : text;
}

/** A number is exact unless it has an exponent or too many digits. */
export function variantNumberType({ text }: JsonNumber): DataType {
  if (readIntegral(text, 'bigint') !== undefined) return BIGINT;
  const isExact = !/e/i.test(text) && decimalTypeOf(text) !== undefined;
  return (isExact ? decimalTypeOf(withoutTrailingZeros(text)) : undefined) ?? DOUBLE;
}

export function doubleVariant(value: number): string {
  if (!Number.isFinite(value)) throw unsupported(`${value} in a VARIANT`);
  return formatDouble(value);
}

/** Gives nothing if a key is repeated, or if an entry has no text. */
export function objectVariant(entries: (readonly [key: string, variant: string | undefined])[]): string | undefined {
  entries.sort(([a], [b]) => Number(a > b) - Number(a < b));
  if (entries.some(([key, variant], index) => variant === undefined || key === entries[index - 1]?.[0]))
    return undefined;
  return `{${entries.map(([key, variant = '']) => `${quoteJson(key)}:${variant}`).join()}}`;
}

function spell(json: Json, spellNumber: (number: JsonNumber) => string): string | undefined {
  switch (json.kind) {
    case 'integer':
    case 'real':
      return spellNumber(json);
    case 'string':
      return quoteJson(json.value);
    case 'array': {
      const elements = json.elements.map((element) => spell(element, spellNumber));
      return elements.includes(undefined) ? undefined : `[${elements.join()}]`;
    }
    case 'object':
      return objectVariant(json.entries.map(([key, value]: JsonEntry) => [key, spell(value, spellNumber)]));
    default:
      return copyJson(json);
  }
}

/** The variant for a document, or nothing if the document repeats a key. */
export function variantText(json: Json): string | undefined {
  return spell(json, (number) => {
    if (CANONICAL_NUMBER.test(number.text)) return number.text;
    if (variantNumberType(number).kind === 'double') return doubleVariant(Number(number.text));
    return withoutTrailingZeros(number.text.replace(/^(-?)0+(?=\d)/, '$1'));
  });
}

export function openVariant(variant: string): Json {
  return present(parseJson(variant), 'JSON in a variant');
}

/** The variant for a part of what `openVariant` gave, whose numbers are spelled as they should be already. */
export function partVariant(part: Json): string {
  return present(
    spell(part, ({ text }) => text),
    'part of a variant',
  );
}
