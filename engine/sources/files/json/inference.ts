/** The schema of JSON files, by all their records. */
import type { Connection } from '../../../kernel/connection.ts';
import { jsonShapesSql } from '../../../kernel/record-sql.ts';
import { type DataType, type Field, STRING, VOID } from '../../../plan/types.ts';
import { settle, sortedStruct } from '../../../values/documents/inference.ts';
import { CORRUPT_RECORD } from '../../../values/documents/records.ts';
import { jsonTyper, mergeJsonTypes } from '../../../values/json/infer.ts';
import { parseJson } from '../../../values/json/parse.ts';
import { JSON_NULL } from '../../../values/json/tree.ts';
import { contentError, MAX_COLUMNS } from '../content-errors.ts';
import { fileError } from '../errors.ts';
import type { FormatContext, FormatRequest } from '../format.ts';
import { ahead, inKernel, sampled } from '../records/reading.ts';
import { type JsonChunk, JsonFile } from './file.ts';
import type { ReadOptions } from './options.ts';
import { syntaxProblem } from './rows.ts';

/** By halves, since a merge takes as long as its struct is wide. */
function mergeAll(types: readonly DataType[]): DataType {
  if (types.length <= 1) return types[0] ?? VOID;
  const half = types.length >> 1;
  return mergeJsonTypes(mergeAll(types.slice(0, half)), mergeAll(types.slice(half)));
}

function columnCount(type: DataType): number {
  if (type.kind === 'array') return columnCount(type.element);
  return type.kind === 'struct' ? type.fields.reduce((total, field) => total + columnCount(field.type), 0) : 1;
}

/** Records that have among them every type of the chunk's, if the kernel can pick those. */
function examplesOf(chunk: JsonChunk, file: JsonFile, options: ReadOptions, context: FormatContext) {
  const shortcut = () => {
    const bytes = (options.inferTimestamp ?? false) || options.prefersDecimal ? undefined : file.linesOf(chunk);
    return bytes && { bytes, query: (path: string) => jsonShapesSql(path, bytes) };
  };
  const texts = async (connection: Connection, query: string) =>
    (await connection.rows(query, [STRING])).map(([text]) => parseJson(text as string) ?? JSON_NULL);
  return inKernel(chunk, shortcut, {}, context, texts);
}

export async function inferFields(
  { files, paths }: FormatRequest,
  options: ReadOptions,
  context: FormatContext,
): Promise<readonly Field[]> {
  const { mode = 'PERMISSIVE', columnNameOfCorruptRecord = CORRUPT_RECORD } = options;
  const corrupt = mode === 'PERMISSIVE' ? sortedStruct([[columnNameOfCorruptRecord, STRING]]) : VOID;
  const typeOf = jsonTyper(options);

  function typesIn(chunk: JsonChunk, file: JsonFile): DataType[] {
    return Array.from(file.records(chunk), (record) => {
      if (record.json) return typeOf(record.json);
      if (mode !== 'FAILFAST') return corrupt;
      const details = { place: chunk.placeOf(record.start), problem: syntaxProblem(record) };
      throw contentError('MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION', details);
    });
  }

  let all = VOID;
  for (const stored of files) {
    const file = await JsonFile.open(stored, options, context);
    const chunks = sampled(file.chunks(undefined, { quietly: true }), options.samplingRatio);
    for await (const [chunk, examples] of ahead(chunks, (one) => examplesOf(one, file, options, context))) {
      all = mergeJsonTypes(all, mergeAll(examples?.map(typeOf) ?? typesIn(chunk, file)));
      if (columnCount(all) > MAX_COLUMNS) {
        throw contentError('FILE_LIMIT_EXCEEDED.COLUMNS', { place: stored.url, limit: MAX_COLUMNS });
      }
    }
  }

  const settled = settle(all, options.dropFieldIfAllNull ? null : STRING);
  if (settled?.kind !== 'struct') throw fileError('UNABLE_TO_INFER_SCHEMA', { paths: paths.join(', ') });
  return settled.fields;
}
