/** Operators that read and write files. The input of those that read is the parts of files that a partition has. */
import { RingsideError } from '../../errors/error.ts';
import { fromFrames, toFrames } from '../../records/frames.ts';
import { pieceOf } from '../../shuffle/format.ts';
import { writeChunks } from '../../shuffle/piece-files.ts';
import { PieceReader } from '../../shuffle/pieces.ts';
import { childOf, shownUrl } from '../../stores/urls.ts';
import type { ThreadTask } from '../../threads/thread-task.ts';
import { recordsIn } from '../chunks.ts';
import { type FileSlice, linesOf, textOf } from '../text.ts';
import type { OperatorTable, Work } from './operator.ts';

export interface Destination {
  readonly folder: string;
  readonly stagingId: string;
}

/** The first piece of a checkpoint's file. The others are frames of records. */
const CHECKPOINT_HEADER = 'ringside-checkpoint 1';

export function partUrl(folder: string, partition: number): string {
  return childOf(folder, `part-${String(partition).padStart(5, '0')}`);
}

/** Gives the file's ticket as the partition's one record. */
function staged(content: Iterable<Uint8Array | string>, { partition, task }: Work, { folder, stagingId }: Destination) {
  writeChunks(task.call('beginFile', { url: partUrl(folder, partition), folder, stagingId }), content);
  return [[task.call('endFile', null)]];
}

function* checkpointFrames(url: string, task: ThreadTask): Generator<Uint8Array> {
  const reader = new PieceReader();
  const pieces = task
    .read({ kind: 'file', file: { url, bytes: Number.MAX_SAFE_INTEGER }, start: 0 })
    .flatMap((chunk) => reader.push(chunk));
  if (Buffer.from(pieces.next().value ?? []).toString() !== CHECKPOINT_HEADER)
    throw new RingsideError('CORRUPT_CHECKPOINT', `${url} is not a checkpoint of a version that this release reads.`);
  yield* pieces;
  reader.finish();
}

function* slicesIn(input: Work['input'], { metrics }: ThreadTask): Generator<FileSlice> {
  for (const slice of recordsIn(input) as Iterable<FileSlice>) {
    if (slice.start === 0) metrics.filesRead++;
    metrics.fileBytesRead += Math.min(slice.end, slice.bytes) - slice.start;
    yield slice;
  }
}

export const fileOperators = {
  *lines({ input, task }: Work, _none: null) {
    for (const slice of slicesIn(input, task))
      yield* linesOf(slice, (start) => task.read({ kind: 'file', file: slice, start }));
  },

  *wholeFiles({ input, task }: Work, _none: null) {
    for (const file of slicesIn(input, task)) {
      const text = new TextDecoder().decode(Buffer.concat([...task.read({ kind: 'file', file, start: 0 })]));
      yield [[shownUrl(file.url), text]];
    }
  },

  saveText(work: Work, destination: Destination) {
    const texts = Iterator.from(work.input).map((chunk) => {
      work.task.metrics.rowsWritten += chunk.length;
      return chunk.map((record) => `${textOf(record)}\n`).join('');
    });
    return staged(texts, work, destination);
  },

  saveCheckpoint(work: Work, destination: Destination) {
    function* pieces() {
      yield pieceOf(Buffer.from(CHECKPOINT_HEADER));
      for (const frame of toFrames(work.input, 'lz4')) yield pieceOf(frame);
    }
    return staged(pieces(), work, destination);
  },

  readCheckpoint: ({ partition, task }: Work, { folder }: { folder: string }) =>
    fromFrames(checkpointFrames(partUrl(folder, partition), task)),
} satisfies OperatorTable;
