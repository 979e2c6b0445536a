/** The records of a JSON file as rows of a schema. */
import { present } from '../../../errors/error.ts';
import { type JsonParsers, jsonSql } from '../../../kernel/record-sql.ts';
import { containsType, type DataType, type Field, sqlTypeName } from '../../../plan/types.ts';
import type { ByteRange } from '../../../stores/store.ts';
import { jsonConverter, jsonFieldReader, jsonReader } from '../../../values/json/read.ts';
import { copyJson } from '../../../values/json/text.ts';
import { type Json, member } from '../../../values/json/tree.ts';
import type { Value } from '../../../values/value.ts';
import { shown } from '../content-errors.ts';
import type { TaskFormatContext } from '../format.ts';
import { type RecordScan, rowMaker } from '../records/modes.ts';
import type { Records } from '../records/reading.ts';
import type { JsonChunk, JsonFile, JsonRecord } from './file.ts';
import type { ReadOptions } from './options.ts';

export function syntaxProblem({ text, isCutShort }: JsonRecord): string {
  return isCutShort ? 'the file ends before its array does' : `${shown(text)} is not a JSON object`;
}

/** The kernel has no names that differ only in case, and passes what has a fraction through a double. */
function isForKernel(fields: readonly Field[]): boolean {
  const isUnfit = (type: DataType) => {
    if (type.kind !== 'struct') return ['map', 'decimal', 'variant', 'void'].includes(type.kind);
    const names = new Set(type.fields.map(({ name }) => name.toLowerCase()).filter((name) => /^[^\0]+$/.test(name)));
    return names.size === 0 || names.size < type.fields.length;
  };
  return fields.length === 0 || !containsType({ kind: 'struct', fields }, isUnfit);
}

export function jsonRecords(scan: RecordScan, options: ReadOptions, context: TaskFormatContext) {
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

  function* rows(chunk: JsonChunk, file: JsonFile): Generator<Value[]> {
    for (const record of file.records(chunk)) {
      const { text, json, start } = record;
      const { value, malformed } = json ? convert(json) : { value: salvage(text).value, malformed: true };
      const problem = () => (json ? valueProblem(json) : syntaxProblem(record));
      const row = toRow(
        (value ?? []) as Value[],
        malformed ? { record: text, place: () => chunk.placeOf(start), problem } : undefined,
      );
      if (row) yield row;
    }
  }

  const hasPattern = (options.dateFormat ?? options.timestampFormat ?? options.timestampNTZFormat) !== undefined;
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
