import { type Chunks, fromFrames, toFrames } from '../../records/frames.ts';
import { readPieces, writePieces } from '../../shuffle/piece-files.ts';
import type { ThreadTask } from '../../threads/thread-task.ts';

/** Puts records on disk until the task ends. What it gives can be read any number of times. */
export function spill<Record>(chunks: Chunks<Record>, task: ThreadTask): Chunks<Record> {
  const path = task.call('newPath', 'spill');
  task.metrics.spilledBytes += writePieces(path, toFrames(chunks, task.compression('spark.shuffle.spill.compress')));
  return { [Symbol.iterator]: () => fromFrames(readPieces(path)) as Iterator<Record[]> };
}
