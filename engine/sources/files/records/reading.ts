/**
 * How records of text become rows. JavaScript says what each record means. The kernel is many times as quick, and is tried
 * first on each chunk, with SQL that fails on whatever it might read otherwise.
 */
import { rm, writeFile } from 'node:fs/promises';
import { Readable } from 'node:stream';

import type { RecordBatch } from 'apache-arrow';

import type { Lowering } from '../../../functions/definition.ts';
import type { Sql } from '../../../functions/sql-text.ts';
import type { Connection } from '../../../kernel/connection.ts';
import { isUnfitInput } from '../../../kernel/record-sql.ts';
import { writeBlock } from '../../../kernel/spool.ts';
import type { Value } from '../../../values/value.ts';
import type { Options } from '../../source.ts';
import { RowBatches } from '../batches.ts';
import type { FormatContext, FormatInputs, Piece, TaskFormatContext } from '../format.ts';
import { joined, type Stretch } from '../pieces.ts';
import { batchInputs, type Decoded, spooled, type Wanted } from '../spool.ts';
import type { RecordScan } from './modes.ts';
import type { Chunk } from './text-file.ts';

/** Below this size, a query of the kernel's costs more than it saves. */
const LEAST_KERNEL_BYTES = 32 * 1024;
const CHUNKS_AT_ONCE = 3;

/** The kernel's way through a chunk: what it is to read, and the query over a file of that. */
export interface Shortcut {
  readonly bytes: Buffer;
  query(path: string, lowering: Lowering): Sql;
}

/** One piece of a file, ready to be read. */
export interface Records<Own extends Chunk = Chunk> {
  readonly chunks: AsyncIterable<Own>;
  rows(chunk: Own): Iterable<readonly Value[]>;
  /** Its query gives the `parsed` columns. Nothing if the kernel might misread the chunk without failing. */
  shortcut?(chunk: Own): Shortcut | undefined;
}

export const noRecords = (): Records => ({ chunks: Readable.from([]), rows: () => [] });

/** Has the kernel do something with one chunk. Gives nothing if the chunk is not for the kernel. */
export async function inKernel<Result>(
  chunk: Chunk,
  shortcutOf: () => Shortcut | undefined,
  { timezone = 'UTC' }: Options,
  context: FormatContext,
  run: (connection: Connection, query: Sql) => Promise<Result>,
): Promise<Result | undefined> {
  const shortcut = chunk.bytes.length >= LEAST_KERNEL_BYTES ? shortcutOf() : undefined;
  if (!shortcut) return undefined;

  const [kernel, path] = [await context.kernel(), await context.scratchPath()];
  try {
    using connection = await kernel.connect();
    await writeFile(path, shortcut.bytes);
    return await run(connection, shortcut.query(path, kernel.lowering(timezone)));
  } catch (error) {
    if (isUnfitInput(error)) return undefined;
    throw error;
  } finally {
    await rm(path, { force: true });
  }
}

/** Each item with what `work` makes of it, in order. Work on the next few has started by then, and has ended on return. */
export async function* ahead<Item, Result>(items: AsyncIterable<Item>, work: (item: Item) => Promise<Result>) {
  const started: Promise<readonly [Item, Result]>[] = [];
  try {
    for await (const item of items) {
      const done = work(item).then((result) => [item, result] as const);
      done.catch(() => undefined);
      if (started.push(done) === CHUNKS_AT_ONCE) yield* started.splice(0, 1);
    }
    while (started.length > 0) yield* started.splice(0, 1);
  } finally {
    await Promise.allSettled(started);
  }
}

type Source = AsyncIterable<readonly [Records, Chunk]>;

async function* inJavaScript(chunks: Source, { types }: Wanted): AsyncGenerator<RecordBatch> {
  const pending = new RowBatches(types);
  for await (const [records, chunk] of chunks) {
    yield* pending.add(records.rows(chunk));
    yield* pending.flush();
  }
}

async function* byEither(chunks: Source, scan: RecordScan, context: TaskFormatContext): AsyncGenerator<Decoded> {
  const { parsed, output } = scan.selection;
  const toBlock = async (connection: Connection, query: Sql) => {
    const path = await context.scratchPath();
    const rows = await writeBlock(connection, query, parsed.length, output, path);
    context.task.metrics.fileRowsRead += rows;
    return path;
  };
  const attempts = ahead(chunks, ([records, chunk]) =>
    inKernel(chunk, () => records.shortcut?.(chunk), scan.options, context, toBlock),
  );

  const pending = new RowBatches(scan.types);
  for await (const [[records, chunk], block] of attempts) {
    yield* block === undefined ? pending.add(records.rows(chunk)) : [...pending.flush(), block];
  }
  yield* pending.flush();
}

export function readRecords(
  pieces: readonly Piece<Stretch>[],
  scan: RecordScan,
  context: TaskFormatContext,
  open: (piece: Piece<Stretch>) => Promise<Records>,
): FormatInputs {
  async function* chunks(): Source {
    for (const piece of joined(pieces)) {
      const records = await open(piece);
      for await (const chunk of records.chunks) {
        context.task.signal.throwIfAborted();
        yield [records, chunk];
      }
    }
  }
  return scan.isLimited
    ? batchInputs(inJavaScript(chunks(), scan), scan, context)
    : spooled(byEither(chunks(), scan, context), scan.types, context);
}

/** The first chunk, and after it an even share of the others. */
export async function* sampled<Own>(chunks: AsyncIterable<Own>, ratio = 1): AsyncGenerator<Own> {
  let due = 1;
  for await (const chunk of chunks) {
    if (due >= 1) {
      due--;
      yield chunk;
    }
    due += ratio;
  }
}
