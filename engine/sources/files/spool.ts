/** Rows that were decoded outside the task's query, on their way into it. */
import { Readable } from 'node:stream';

import type { RecordBatch } from 'apache-arrow';

import { writeBlock } from '../../kernel/spool.ts';
import type { DataType } from '../../plan/types.ts';
import type { ScanInput, ScanRequest } from '../source.ts';
import type { TaskFormatContext } from './format.ts';

const MOST_HELD_BYTES = 8 * 2 ** 20;
const MOST_HELD_BATCHES = 256;

/** A batch, or the path of a file that `writeBlock` made. */
export type Decoded = RecordBatch | string;

export interface Wanted {
  readonly types: readonly DataType[];
  /** Whether the task is likely to stop early. */
  readonly isLimited: boolean;
}

export function wantedBy({ fields, limit }: ScanRequest): Wanted {
  return { types: fields.map(({ type }) => type), isLimited: limit !== undefined };
}

async function blockOf(batches: readonly RecordBatch[], types: readonly DataType[], context: TaskFormatContext) {
  const path = await context.scratchPath();
  using connection = await (await context.kernel()).connect(context.task.signal);
  const query = await connection.land(Readable.from(batches), types);
  await writeBlock(connection, query, types.length, [...types.keys()], path);
  return path;
}

/** All but the last few rows wait on disk, so that the memory of a task does not grow with its files. */
export async function* spooled(
  decoded: AsyncIterable<Decoded>,
  types: readonly DataType[],
  context: TaskFormatContext,
): AsyncGenerator<ScanInput> {
  const paths: string[] = [];
  let [held, heldBytes] = [new Array<RecordBatch>(), 0];

  for await (const item of decoded) {
    context.task.signal.throwIfAborted();
    if (
      held.length > 0 &&
      (typeof item === 'string' || heldBytes > MOST_HELD_BYTES || held.length >= MOST_HELD_BATCHES)
    ) {
      paths.push(await blockOf(held, types, context));
      [held, heldBytes] = [[], 0];
    }
    if (typeof item === 'string') paths.push(item);
    else {
      held.push(item);
      context.task.metrics.fileRowsRead += item.numRows;
      heldBytes += item.data.byteLength;
    }
  }
  if (paths.length > 0) yield { kind: 'blocks', paths };
  if (held.length > 0) yield { kind: 'batches', batches: Readable.from(held) };
}

async function* counted(batches: AsyncIterable<RecordBatch>, { task }: TaskFormatContext): AsyncGenerator<RecordBatch> {
  for await (const batch of batches) {
    task.metrics.fileRowsRead += batch.numRows;
    yield batch;
  }
}

/** With a limit, batches are decoded only as they are taken. */
export function batchInputs(batches: AsyncIterable<RecordBatch>, wanted: Wanted, context: TaskFormatContext) {
  return wanted.isLimited
    ? [{ kind: 'batches', batches: counted(batches, context) } as const]
    : spooled(batches, wanted.types, context);
}
