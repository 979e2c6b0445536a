import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';

import type { RecordBatch } from 'apache-arrow';

import { rowsOf } from '../../../arrow/values.ts';
import { flag, type ValueKind } from '../../../config/setting.ts';
import { containsType, type DataType, type Field } from '../../../plan/types.ts';
import type { StoredFile } from '../../../stores/store.ts';
import type { Value } from '../../../values/value.ts';
import type { TaskRows } from '../../source.ts';
import { RowBatches } from '../batches.ts';
import { compressionKind, damaged } from '../bytes/compression.ts';
import { checkColumns } from '../columns.ts';
import { fileError } from '../errors.ts';
import { fitter } from '../fitting.ts';
import type { FileFormat, FormatContext, Piece, TaskFormatContext } from '../format.ts';
import { parseOptions } from '../options.ts';
import { cutEvenly, joined, type Stretch } from '../pieces.ts';
import { type FileSchema, placesIn, tableSchema, type TypedScan, typedScan } from '../schemas.ts';
import { batchInputs } from '../spool.ts';
import { type Block, blocksOf, containerOf, type encoders, readHeader } from './container.ts';
import { recordEncoding } from './encoding.ts';
import { RecordDecoder } from './records.ts';

interface AvroWrite {
  readonly fields: readonly Field[];
  readonly codec: keyof typeof encoders;
  readonly name: string;
}

const BLOCK_BYTES = 64 * 1024;
const NAME = /^[a-z_]\w*$/i;

const dottedName: ValueKind<string> = {
  expected: 'letters, digits and underscores',
  parse: (value) => (value.split('.').every((part) => NAME.test(part)) ? value : undefined),
};
const codecs = {
  none: 'null',
  snappy: 'snappy',
  deflate: 'deflate',
  zstd: 'zstandard',
  zstandard: 'zstandard',
} as const;

export const readOptions = { mergeSchema: flag };
export const writeOptions = {
  compression: compressionKind('snappy', 'deflate', 'zstandard', 'zstd'),
  recordName: dottedName,
  recordNamespace: dottedName,
};

function holds(type: DataType): boolean {
  const isUnfit = (part: DataType) =>
    (part.kind === 'map' && part.key.kind !== 'string') ||
    (part.kind === 'time' && part.precision > 6) ||
    ['variant', 'calendar_interval'].includes(part.kind);
  return !containsType(type, isUnfit);
}

function checkNames(fields: readonly Field[]): void {
  containsType({ kind: 'struct', fields }, (part) => {
    const odd = part.kind === 'struct' && part.fields.find(({ name }) => !NAME.test(name));
    if (odd) throw fileError('INVALID_COLUMN_NAME_AS_PATH', { name: odd.name });
    return false;
  });
}

async function* distinctSchemas(files: readonly StoredFile[], { access }: FormatContext): AsyncGenerator<FileSchema> {
  const seen = new Set<string>();
  for (const file of files) {
    try {
      const { schema } = await readHeader(file, access);
      if (!seen.has(schema)) yield { url: file.url, fields: new RecordDecoder(schema).fields };
      seen.add(schema);
    } catch (error) {
      throw damaged(file.url, error);
    }
  }
}

async function* batchesOf(
  scan: TypedScan,
  pieces: readonly Piece<Stretch>[],
  context: TaskFormatContext,
): AsyncGenerator<RecordBatch> {
  const pending = new RowBatches(scan.types);
  let last: { schema: string; decoder: RecordDecoder } | undefined;

  for (const piece of joined(pieces)) {
    try {
      const header = await readHeader(piece.file, context.access);
      if (last?.schema !== header.schema) last = { schema: header.schema, decoder: new RecordDecoder(header.schema) };
      const { decoder } = last;
      placesIn(piece, decoder.fields, scan, context);

      const toRow = fitter(decoder.type, { kind: 'struct', fields: scan.fields }) as (record: Value) => Value[];
      for await (const block of blocksOf(piece.file, header, piece.detail, context)) {
        yield* pending.add(decoder.records(block).map(toRow));
      }
    } catch (error) {
      throw damaged(piece.file.url, error);
    }
  }
  yield* pending.flush();
}

async function writeAvro({ fields, codec, name }: AvroWrite, rows: TaskRows, path: string): Promise<number> {
  const { schema, wire, write } = recordEncoding(fields, name);
  const types = fields.map(({ type }) => type);
  let total = 0;

  async function* blocks(): AsyncGenerator<Block> {
    let [records, size] = [new Array<Buffer>(), 0];
    for await (const batch of rows.batches()) {
      total += batch.numRows;
      for (const row of rowsOf(batch, types)) {
        const record = wire.toBuffer(write(row as never));
        records.push(record);
        if ((size += record.length) < BLOCK_BYTES) continue;
        yield { count: records.length, bytes: Buffer.concat(records) };
        [records, size] = [[], 0];
      }
    }
    if (records.length > 0) yield { count: records.length, bytes: Buffer.concat(records) };
  }
  await pipeline(containerOf(schema, codec, blocks()), createWriteStream(path));
  return total;
}

export const avroFormat: FileFormat<TypedScan, Stretch, AvroWrite> = {
  name: 'avro',

  async open(request, context) {
    const { mergeSchema } = parseOptions(request.options, readOptions, 'Reading Avro');
    const schema = await tableSchema(request, mergeSchema, (files) => distinctSchemas(files, context));
    return {
      fields: schema.fields,
      planScan: (wanted) => ({ scan: typedScan(schema, wanted), cut: (file, target) => cutEvenly(file, target) }),
    };
  },

  read: (scan, pieces, context) => batchInputs(batchesOf(scan, pieces, context), scan, context),

  planWrite({ options, fields }) {
    const {
      compression = 'snappy',
      recordName = 'topLevelRecord',
      recordNamespace,
    } = parseOptions(options, writeOptions, 'Writing Avro');
    checkColumns(fields, 'avro', holds);
    checkNames(fields);

    const [codec, name] = [codecs[compression], recordNamespace ? `${recordNamespace}.${recordName}` : recordName];
    return { write: { fields, codec, name }, extension: codec === 'null' ? '.avro' : `.${codec}.avro` };
  },

  write: writeAvro,
};
