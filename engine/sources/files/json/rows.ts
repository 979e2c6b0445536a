/** The records of a JSON file as rows of a schema. */
import { present } from '../../../errors/error.ts';
import { type JsonParsers, jsonSql } from '../../../kernel/record-sql.ts';
import { containsType, type DataType, type Field, isDatetime, sqlTypeName } from '../../../plan/types.ts';
import type { ByteRange } from '../../../stores/store.ts';
import { jsonConverter, jsonFieldReader, jsonReader } from '../../../values/json/read.ts';
import { copyJson } from '../../../values/json/text.ts';
import { type Json, member } from '../../../values/json/tree.ts';
import type { Value } from '../../../values/value.ts';
import { contentError, shown } from '../content-errors.ts';
import { ambiguityOf } from '../csv/cells.ts';
import { respellDate } from '../csv/spellings.ts';
import type { TaskFormatContext } from '../format.ts';
import { type RecordScan, rowMaker } from '../records/modes.ts';
import type { Records } from '../records/reading.ts';
import type { JsonChunk, JsonFile, JsonRecord } from './file.ts';
import type { ReadOptions } from './options.ts';

export function syntaxProblem({ text, isCutShort }: JsonRecord): string {
  return isCutShort ? 'the file ends before its array does' : `${shown(text)} is not a JSON object`;
}

/** The kernel takes longer to plan for more levels than JavaScript takes to read them. */
const MOST_KERNEL_DEPTH = 8;

function depthOf(type: DataType): number {
  if (type.kind === 'array') return 1 + depthOf(type.element);
  return type.kind === 'struct' ? 1 + Math.max(0, ...type.fields.map((field) => depthOf(field.type))) : 0;
}

/** The kernel has no names that differ only in case, and passes what has a fraction through a double. */
function isForKernel(fields: readonly Field[]): boolean {
  const isUnfit = (type: DataType) => {
    if (type.kind !== 'struct') return ['map', 'decimal', 'variant', 'void'].includes(type.kind);
    const names = new Set(type.fields.map(({ name }) => name.toLowerCase()).filter((name) => /^[^\0]+$/.test(name)));
    return names.size === 0 || names.size < type.fields.length;
  };
  const all = { kind: 'struct', fields } as const;
  return fields.length === 0 || (depthOf(all) <= MOST_KERNEL_DEPTH && !containsType(all, isUnfit));
}

function plainlySpelled(text: string): string {
  const [only = text, other] = text[4] === '-' ? [] : (respellDate(text, {}) ?? []);
  return other === undefined ? only : text;
}

export function jsonRecords(scan: RecordScan, given: ReadOptions, context: TaskFormatContext) {
  const hasPattern = (given.dateFormat ?? given.timestampFormat ?? given.timestampNTZFormat) !== undefined;
  const options = { ...given, keepsText: true, ...(!hasPattern && { respell: plainlySpelled }) };
  const fields = scan.selection.parsed.map((index) => present(scan.selection.columns[index], 'column'));
  const type = { kind: 'struct', fields } as const;
  const [convert, salvage] = [jsonConverter(type, options), jsonReader(type, options)];
  const toRow = rowMaker(scan.selection, options, context);

  function valueProblem(json: Json): string {
    for (const { name, type: own } of fields) {
      const value = member(json, name);
      if (!value || !jsonConverter(own, options)(value).malformed) continue;
      return `the value ${shown(copyJson(value))} of column \`${name}\` is not a valid ${sqlTypeName(own)}`;
    }
    return 'a key is repeated, with a value that is not of its type';
  }

  /** A date that could be either of two is not left to the mode. */
  function refuseAmbiguous(json: Json, place: () => string): void {
    for (const { name, type: own } of fields.filter((field) => isDatetime(field.type))) {
      const value = member(json, name);
      const problem = value?.kind === 'string' && !hasPattern && ambiguityOf(value.value, own, {}, {});
      if (problem)
        throw contentError('AMBIGUOUS_VALUE_IN_FILE', { place: `column \`${name}\` of ${place()}`, problem });
    }
  }

  function* rows(chunk: JsonChunk, file: JsonFile): Generator<Value[]> {
    for (const record of file.records(chunk)) {
      const { text, json, start } = record;
      const { value, malformed } = json ? convert(json) : { value: salvage(text).value, malformed: true };
      if (json && malformed) refuseAmbiguous(json, () => chunk.placeOf(start));
      const problem = () => (json ? valueProblem(json) : syntaxProblem(record));
      const row = toRow(
        (value ?? []) as Value[],
        malformed ? { record: text, place: () => chunk.placeOf(start), problem } : undefined,
      );
      if (row) yield row;
    }
  }

  const parserOf: JsonParsers = (own) => ({
    type: own,
    isStandard: !hasPattern || !/date|timestamp/.test(own.kind),
    name: `read json ${JSON.stringify(scan.options)}`,
    read: jsonFieldReader(own, options),
  });
  const triesKernel = isForKernel(fields);

  return (file: JsonFile, range: ByteRange | undefined): Records<JsonChunk> => ({
    chunks: file.chunks(range),
    rows: (chunk) => rows(chunk, file),
    shortcut(chunk) {
      const bytes = triesKernel ? file.linesOf(chunk) : undefined;
      return bytes && { bytes, query: (path, lowering) => jsonSql(path, fields, parserOf, lowering) };
    },
  });
}
