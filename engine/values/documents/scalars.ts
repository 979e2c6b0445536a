/** Values that are not nested, to and from the text of a field. */
import { type DataType, isIntegral } from '../../plan/types.ts';
import { formatAsJava, formatValue } from '../text.ts';
import type { Value } from '../value.ts';
import { type DatetimeOptions, datetimeReader, datetimeWriter, zoneOf } from './datetimes.ts';
import { readDecimal, readDouble, readIntegral } from './numbers.ts';

/** Gives nothing for text that is no value of the type. */
export type ReadScalar = (text: string) => Value | undefined;

export function scalarReader(type: DataType, options: DatetimeOptions): ReadScalar {
  if (isIntegral(type)) return (text) => readIntegral(text, type.kind);

  switch (type.kind) {
    case 'string':
      return (text) => text;
    case 'boolean':
      return (text) => (/^(?:true|false)$/i.test(text) ? /true/i.test(text) : undefined);
    case 'float':
    case 'double':
      return readDouble;
    case 'decimal':
      return (text) => readDecimal(text, type);
    default:
      return datetimeReader(type, options);
  }
}

/** For values that are not NULL. */
export function scalarWriter(type: DataType, options: DatetimeOptions): (value: Value) => string {
  if (type.kind === 'decimal') return (value) => formatAsJava(value as bigint, type.scale);

  const style = { zone: zoneOf(options), purpose: 'show' } as const;
  return datetimeWriter(type, options) ?? ((value) => formatValue(value, type, style));
}
