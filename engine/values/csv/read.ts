/** CSV to values, and to the types that they seem to have. */
import { flag, text } from '../../config/setting.ts';
import { RingsideError } from '../../errors/error.ts';
import { BIGINT, BOOLEAN, type DataType, DOUBLE, type Field, INT, isFloating, isNested } from '../../plan/types.ts';
import { sqlTypeName, STRING } from '../../plan/types.ts';
import { datetimeTyper } from '../documents/datetimes.ts';
import { decimalTypeOf } from '../documents/numbers.ts';
import type { Options } from '../documents/options.ts';
import { type Reading, recordOptions } from '../documents/records.ts';
import { type ReadScalar, scalarReader } from '../documents/scalars.ts';
import { csvOptions } from './options.ts';
import { csvSplitter } from './split.ts';

const fieldOptions = { ...csvOptions, nanValue: text, positiveInf: text, negativeInf: text };

export const csvReadOptions = { ...fieldOptions, ...recordOptions };
export const csvInferOptions = { ...fieldOptions, preferDate: flag };

export function fieldReader(type: DataType, options: Options<typeof fieldOptions>): ReadScalar {
  if (isNested(type) || type.kind === 'void') {
    throw new RingsideError('UNSUPPORTED_DATATYPE', `A field of CSV cannot have the type "${sqlTypeName(type)}".`);
  }
  if (type.kind === 'binary') return (field) => Buffer.from(field);

  const read = scalarReader(type, options);
  if (!isFloating(type)) return read;

  const { nanValue = 'NaN', positiveInf = 'Inf', negativeInf = '-Inf' } = options;
  const named = new Map<string, number>().set(nanValue, NaN).set(positiveInf, Infinity).set(negativeInf, -Infinity);
  return (field) => named.get(field) ?? read(field);
}

/** A record with too few fields or too many is malformed, but gives those that it has. */
export function csvReader(fields: readonly Field[], options: Options<typeof fieldOptions>): (text: string) => Reading {
  const split = csvSplitter(options);
  const readers = fields.map(({ type }) => fieldReader(type, options));

  return (record) => {
    const texts = split(record);
    const values = readers.map((read, index) => {
      const field = texts[index] ?? null;
      return field === null ? null : read(field);
    });
    const malformed = record === '' || texts.length !== readers.length || values.includes(undefined);
    return { value: values.map((value) => value ?? null), malformed };
  };
}

export function inferCsv(record: string, options: Options<typeof csvInferOptions>): DataType {
  const datetimeTypeOf = datetimeTyper(options);

  function typeOf(field: string): DataType {
    const fits = (type: DataType | undefined) => type && fieldReader(type, options)(field) !== undefined;
    const exact = decimalTypeOf(field);
    const candidates = [INT, BIGINT, exact?.scale === 0 ? exact : undefined, DOUBLE, BOOLEAN];
    return candidates.find(fits) ?? datetimeTypeOf(field) ?? STRING;
  }

  const types = csvSplitter(options)(record).map((field) => (field === null ? STRING : typeOf(field)));
  return { kind: 'struct', fields: types.map((type, index) => ({ name: `_c${index}`, type, nullable: true })) };
}
