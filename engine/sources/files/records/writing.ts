/** Writing a file of text: its line ends, its encoding and its compression. */
import { createReadStream, createWriteStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';

import { rowsOf } from '../../../arrow/values.ts';
import type { ValueKind } from '../../../config/setting.ts';
import type { Field } from '../../../plan/types.ts';
import type { Options as Parsed } from '../../../values/documents/options.ts';
import type { Value } from '../../../values/value.ts';
import type { Options, TaskRows } from '../../source.ts';
import { compressionKind, compressors } from '../bytes/compression.ts';
import { encodingKind, fromUtf8, UTF_8 } from '../bytes/encoding.ts';
import type { Blocks } from '../bytes/reader.ts';
import type { FormatContext } from '../format.ts';

export interface TextWrite {
  readonly options: Options;
  readonly fields: readonly Field[];
}

export const lineEndKind: ValueKind<string> = {
  expected: String.raw`\n, \r\n or \r`,
  parse: (value) => (['\n', '\r\n', '\r'].includes(value) ? value : undefined),
};

export const lineSepKind: ValueKind<string> = {
  expected: 'at least one character',
  parse: (value) => value || undefined,
};

const compression = compressionKind('gzip', 'zstd', 'snappy', 'lz4', 'deflate');

export const storageOptions = {
  compression,
  codec: compression,
  encoding: encodingKind,
  charset: encodingKind,
  lineSep: lineSepKind,
};

type Storage = Parsed<typeof storageOptions>;

function compressorOf({ codec = 'none', compression: name = codec }: Storage) {
  return name === 'none' ? undefined : compressors[name];
}

function encodingOf({ charset = UTF_8, encoding = charset }: Storage): string {
  return encoding;
}

export function extensionOf(plain: string, storage: Storage): string {
  return plain + (compressorOf(storage)?.extension ?? '');
}

async function store(utf8: Blocks, path: string, storage: Storage): Promise<void> {
  const encoded = encodingOf(storage) === UTF_8 ? utf8 : fromUtf8(utf8, encodingOf(storage));
  await pipeline((await compressorOf(storage)?.compress(encoded)) ?? encoded, createWriteStream(path));
}

/** For text that the kernel writes, which it does in plain UTF-8. Gives the number of rows. */
export async function writeByKernel(
  path: string,
  storage: Storage,
  context: FormatContext,
  write: (path: string) => Promise<number>,
) {
  if (!compressorOf(storage) && encodingOf(storage) === UTF_8) return write(path);

  const plain = await context.scratchPath();
  try {
    const count = await write(plain);
    await store(createReadStream(plain, { highWaterMark: 2 ** 20 }), path, storage);
    return count;
  } finally {
    await rm(plain, { force: true });
  }
}

export interface Lines {
  readonly header?: string | undefined;
  readonly fields: readonly Field[];
  line(row: readonly Value[]): string;
}

/** For text that is made here, a line for each row. Gives their number. */
export async function writeLines(rows: TaskRows, path: string, storage: Storage, lines: Lines): Promise<number> {
  const { lineSep = '\n' } = storage;
  const types = lines.fields.map(({ type }) => type);
  let count = 0;

  async function* text(): Blocks {
    if (lines.header !== undefined) yield Buffer.from(lines.header + lineSep);
    for await (const batch of rows.batches()) {
      count += batch.numRows;
      yield Buffer.from(
        rowsOf(batch, types)
          .map((row) => lines.line(row) + lineSep)
          .join(''),
      );
    }
  }
  await store(text(), path, storage);
  return count;
}
