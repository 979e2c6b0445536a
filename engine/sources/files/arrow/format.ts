import { isAscii } from 'node:buffer';

import type * as arrow from 'apache-arrow';

import { columnValues, readerOf, structReader } from '../../../arrow/foreign.ts';
import { arrowType, numbered, recordBatch } from '../../../arrow/schema.ts';
import { bytesOf, childOf, columnOf } from '../../../arrow/values.ts';
import { flag } from '../../../config/setting.ts';
import { containsType, type DataType, type Field, isNested, storageType } from '../../../plan/types.ts';
import { placeOfField } from '../../../plan/widening.ts';
import type { StoredFile } from '../../../stores/store.ts';
import type { Value } from '../../../values/value.ts';
import { checkGrowth, compressionKind, damaged } from '../bytes/compression.ts';
import { checkColumns } from '../columns.ts';
import { fitter } from '../fitting.ts';
import type { FileFormat, FormatContext, Piece, TaskFormatContext } from '../format.ts';
import { parseOptions } from '../options.ts';
import { cutEvenly, joined, type Stretch } from '../pieces.ts';
import { placesIn, tableSchema, type TypedScan, typedScan } from '../schemas.ts';
import { batchInputs } from '../spool.ts';
import { type ArrowFile, openArrow } from './file.ts';
import { checkLayout } from './layout.ts';
import { type ArrowWrite, writeArrow } from './write.ts';

export const readOptions = { mergeSchema: flag };
export const writeOptions = { compression: compressionKind('lz4', 'zstd') };

async function inspecting<Result>(
  file: StoredFile,
  { access }: FormatContext,
  look: (opened: ArrowFile) => Result,
): Promise<Result> {
  try {
    const opened = await openArrow(file, access);
    await opened.close();
    return look(opened);
  } catch (error) {
    throw damaged(file.url, error);
  }
}

/** It has all the type's parameters. */
function nameOf(type: { toString(): string }): string {
  return type.toString();
}

/** A flat column that is laid out as the engine's own are goes on as it is. Text does only if it is sure to be valid. */
function columnIn(batch: arrow.RecordBatch, place: number, wanted: DataType): arrow.Data {
  if (place < 0) return columnOf(new Array<Value>(batch.numRows).fill(null), wanted);

  const data = childOf(batch.data, place);
  checkLayout(data);
  const isSame = !isNested(wanted) && nameOf(data.type) === nameOf(arrowType(wanted)) && storageType(wanted) === wanted;
  if (isSame && (wanted.kind !== 'string' || isAscii(bytesOf(data)))) return data;

  const reader = readerOf(data.type, batch.schema.fields[place]?.name ?? '');
  return columnOf(columnValues(reader, data).map(fitter(reader.type, wanted)), wanted);
}

async function* batchesIn(piece: Piece<Stretch>, opened: ArrowFile, scan: TypedScan, context: TaskFormatContext) {
  // A column of a type that is not supported does no harm unless it is read.
  const stored = opened.schema.fields.map(({ name, type }: arrow.Field<arrow.DataType>): Field => {
    const isRead = placeOfField(scan.fields, name) >= 0;
    return { name, type: isRead ? readerOf(type, name).type : { kind: 'void' }, nullable: true };
  });
  const places = placesIn(piece, stored, scan, context);

  let grown = 0;
  for await (const batch of opened.batches(piece.detail)) {
    checkGrowth(piece.file.url, piece.file.bytes, (grown += batch.data.byteLength), context.settings);
    const columns = scan.types.map((type, index) => columnIn(batch, places[index] ?? -1, type));
    if (batch.numRows > 0) yield recordBatch(numbered(scan.types), columns, batch.numRows);
  }
}

async function* batchesOf(
  scan: TypedScan,
  pieces: readonly Piece<Stretch>[],
  context: TaskFormatContext,
): AsyncGenerator<arrow.RecordBatch> {
  for (const piece of joined(pieces)) {
    let opened: ArrowFile | undefined;
    try {
      opened = await openArrow(piece.file, context.access);
      yield* batchesIn(piece, opened, scan, context);
    } catch (error) {
      throw damaged(piece.file.url, error);
    } finally {
      await opened?.close();
    }
  }
}

export const arrowFormat: FileFormat<TypedScan, Stretch, ArrowWrite> = {
  name: 'arrow',

  async open(request, context) {
    const { mergeSchema } = parseOptions(request.options, readOptions, 'Reading Arrow');
    const schema = await tableSchema(request, mergeSchema, async function* (files) {
      for (const file of files) {
        yield {
          url: file.url,
          fields: await inspecting(file, context, (opened) => structReader(opened.schema.fields).fields),
        };
      }
    });
    return {
      fields: schema.fields,
      planScan: (wanted) => ({
        scan: typedScan(schema, wanted),
        cut: (file, target, current) =>
          cutEvenly(file, target, () => inspecting(file, current, ({ isDivisible }) => isDivisible)),
      }),
    };
  },

  read: (scan, pieces, context) => batchInputs(batchesOf(scan, pieces, context), scan, context),

  planWrite({ options, fields }) {
    const { compression = 'none' } = parseOptions(options, writeOptions, 'Writing Arrow');
    checkColumns(fields, 'arrow', (type) => !containsType(type, (part) => storageType(part) !== part));
    return { write: { fields, compression }, extension: '.arrow' };
  },

  write: writeArrow,
};
