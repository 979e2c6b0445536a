import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';

import { messageOf, RingsideError } from '../errors/error.ts';
import type { BlockService, LocatedBlocks } from '../protocol/tasks.ts';
import { landPieces } from './pieces.ts';

/** Each holds at most one chunk in memory. */
const CONCURRENT_FETCHES = 4;

/** The blocks are not to be had from where the driver said, so their map task must run again. */
export class FetchFailure extends Error {
  readonly source: LocatedBlocks;

  constructor(source: LocatedBlocks, cause: unknown) {
    super(`executor ${source.executor} could not give it: ${messageOf(cause)}`, { cause });
    this.source = source;
  }
}

/** Finds the service of the executor that holds some blocks, which may be this one. */
export type BlockServices = (source: LocatedBlocks) => Promise<BlockService>;

async function* chunksOf(source: LocatedBlocks, services: BlockServices, signal: AbortSignal | undefined) {
  const { stage, task, attempt, from, to } = source;
  for (let offset = 0, total = 1; offset < total;) {
    signal?.throwIfAborted();
    let answer;
    try {
      answer = await (await services(source)).fetch({ stage, task, attempt, from, to, offset });
    } catch (error) {
      throw new FetchFailure(source, error);
    }
    ({ total } = answer);
    offset += answer.bytes.length;
    yield answer.bytes;
  }
}

/** Brings blocks into files under `dir`, and gives those in the order of the blocks. */
export async function fetchBlocks(
  blocks: readonly LocatedBlocks[],
  services: BlockServices,
  dir: string,
  signal?: AbortSignal,
): Promise<string[]> {
  await mkdir(dir, { recursive: true });
  const landed: string[][] = [];
  const waiting = blocks.entries();
  const failures: unknown[] = [];

  const work = async () => {
    for (const [index, source] of waiting) {
      if (failures.length > 0) return;
      try {
        landed[index] = await landPieces(chunksOf(source, services, signal), join(dir, String(index)));
      } catch (error) {
        const damaged = error instanceof RingsideError && error.condition === 'CORRUPT_SHUFFLE_FILE';
        failures.push(damaged ? new FetchFailure(source, error) : error);
      }
    }
  };
  // Every fetch has ended before this does, so none writes to a folder that the caller has removed.
  await Promise.all(Array.from({ length: CONCURRENT_FETCHES }, work));
  if (failures.length > 0) throw failures[0];
  return landed.flat();
}
