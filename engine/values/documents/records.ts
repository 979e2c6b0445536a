/** What becomes of a record that does not fit its schema. */
import { oneOf, text } from '../../config/setting.ts';
import { RingsideError } from '../../errors/error.ts';
import { type DataType, type Field, sqlTypeName } from '../../plan/types.ts';
import type { Value } from '../value.ts';
import type { Options } from './options.ts';

export const CORRUPT_RECORD = '_corrupt_record';

const LONGEST_QUOTATION = 200;

export const recordOptions = {
  mode: oneOf('PERMISSIVE', 'FAILFAST', 'DROPMALFORMED'),
  columnNameOfCorruptRecord: text,
};

/** As much of a record as could be read. */
export interface Reading {
  readonly value: Value;
  readonly malformed: boolean;
}

export function malformedRecord(record: string, advice: string): RingsideError {
  const shown = record.length > LONGEST_QUOTATION ? `${record.slice(0, LONGEST_QUOTATION)}...` : record;
  return new RingsideError('MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION', `'${shown}' is malformed. ${advice}`);
}

function corruptIndex(fields: readonly Field[], name: string): number {
  const index = fields.findIndex((field) => field.name === name);
  const type = fields[index]?.type;
  if (!type || type.kind === 'string') return index;
  throw new RingsideError(
    'INVALID_CORRUPT_RECORD_TYPE',
    `The column \`${name}\` takes the text of malformed records, so it must be "STRING", not "${sqlTypeName(type)}".`,
  );
}

/**
 * Reads one value from each record. A malformed one fails the query or gives what could be read of it, with its text in the
 * column for corrupt records if the schema has one. `readerOf` is given the schema without that column.
 */
export function recordReader(
  type: DataType,
  { mode, columnNameOfCorruptRecord = CORRUPT_RECORD }: Options<typeof recordOptions>,
  readerOf: (type: DataType) => (record: string) => Reading,
): (record: string) => Value {
  if (mode === 'DROPMALFORMED') {
    throw new RingsideError('PARSE_MODE_UNSUPPORTED', 'A function cannot drop a row: use PERMISSIVE or FAILFAST.');
  }
  const fields = type.kind === 'struct' ? type.fields : undefined;
  const corrupt = corruptIndex(fields ?? [], columnNameOfCorruptRecord);
  const own = fields?.filter((_field, index) => index !== corrupt);
  const read = readerOf(own ? { kind: 'struct', fields: own } : type);
  const blank = own?.map(() => null) ?? null;

  return (record) => {
    const { value, malformed } = read(record);
    if (malformed && mode === 'FAILFAST') throw malformedRecord(record, 'The mode PERMISSIVE gives NULL instead.');

    const kept = malformed ? (value ?? blank) : value;
    if (corrupt < 0 || kept === null) return kept;
    return (kept as readonly Value[]).toSpliced(corrupt, 0, malformed ? record : null);
  };
}
