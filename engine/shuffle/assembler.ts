import { appendFileSync, rmSync } from 'node:fs';

import { pieceOf } from './format.ts';
import { readAt, writeChunks } from './piece-files.ts';
import type { PartitionFrames } from './writers.ts';

const HELD_BYTES = 4 * 2 ** 20;

export interface AssemblerOptions {
  readonly partitions: number;
  readonly checked: boolean;
  readonly dataPath: string;
  readonly scratchPath: () => string;
}

/** Writes a data file from frames that come in any order of partitions. Gives the size of each block. */
export function assemble(
  frames: PartitionFrames,
  { partitions, checked, dataPath, scratchPath }: AssemblerOptions,
): number[] {
  const blocks = Array.from({ length: partitions }, () => ({
    held: [] as Buffer[],
    parked: [] as (readonly [position: number, length: number])[],
    bytes: 0,
  }));
  let scratch = '';
  let [heldBytes, parkedBytes] = [0, 0];

  // What does not stay in memory waits in one scratch file, however many partitions there are.
  const park = () => {
    const pieces = blocks.flatMap(({ held, parked }) => {
      const length = held.reduce((total, piece) => total + piece.length, 0);
      if (length > 0) parked.push([parkedBytes, length]);
      parkedBytes += length;
      return held.splice(0);
    });
    appendFileSync((scratch ||= scratchPath()), Buffer.concat(pieces));
    heldBytes = 0;
  };

  for (const [partition, frame] of frames) {
    const [block, piece] = [blocks[partition], pieceOf(frame, checked)];
    if (!block) throw new RangeError(`There is no partition ${partition}.`);
    block.held.push(piece);
    block.bytes += piece.length;
    if ((heldBytes += piece.length) > HELD_BYTES) park();
  }

  function* inOrder() {
    for (const { held, parked } of blocks) {
      for (const [position, length] of parked) yield readAt(scratch, position, length);
      if (held.length > 0) yield Buffer.concat(held);
    }
  }
  writeChunks(dataPath, inOrder());
  if (scratch) rmSync(scratch);
  return blocks.map(({ bytes }) => bytes);
}
