import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

import type { Settings } from '../config/settings.ts';
import { messageOf, RingsideError } from '../errors/error.ts';
import { discarded } from '../memory/buffers.ts';
import type { TaskMetrics } from '../protocol/metrics.ts';
import type { Holder } from '../protocol/storage.ts';
import type { BlockService, LocatedBlocks } from '../protocol/tasks.ts';
import { landPieces, piecesIn } from './pieces.ts';

/** Each has one request under way, so each gets this part of the bytes in flight. */
const CONCURRENT_FETCHES = 4;
const REQUEST_BYTES = { least: 1024, most: 16 * 2 ** 20 };

/** The blocks are not to be had from where the driver said, so their map task must run again. */
export class FetchFailure extends Error {
  readonly source: LocatedBlocks;

  constructor(source: LocatedBlocks, cause: unknown) {
    super(`executor ${source.executor} could not give it: ${messageOf(cause)}`, { cause });
    this.source = source;
  }
}

export interface BlockSources {
  /** The service of the executor that holds some blocks, which may be this one. */
  serviceOf(holder: Holder): Promise<BlockService>;
  /** Whether the driver still counts on that executor. */
  isLive(holder: Holder): Promise<boolean>;
}

function hasCondition(error: unknown, condition: string): boolean {
  return error instanceof RingsideError && error.condition === condition;
}

function blamed(source: LocatedBlocks, error: unknown): unknown {
  return hasCondition(error, 'CORRUPT_SHUFFLE_FILE') ? new FetchFailure(source, error) : error;
}

/** Reads shuffle blocks from the executors that have them. */
export class Fetcher {
  readonly #sources: BlockSources;
  readonly #settings: Settings;
  readonly #signal: AbortSignal | undefined;
  readonly #metrics: TaskMetrics | undefined;
  readonly #requestBytes: number;

  constructor(sources: BlockSources, settings: Settings, signal?: AbortSignal, metrics?: TaskMetrics) {
    this.#sources = sources;
    this.#settings = settings;
    this.#signal = signal;
    this.#metrics = metrics;
    const share = Math.floor(settings.get('spark.reducer.maxSizeInFlight') / CONCURRENT_FETCHES);
    this.#requestBytes = Math.max(REQUEST_BYTES.least, Math.min(share, REQUEST_BYTES.most));
  }

  async #request(source: LocatedBlocks, offset: number): ReturnType<BlockService['fetch']> {
    const { stage, task, attempt, from, to } = source;
    for (let retries = this.#settings.get('spark.shuffle.io.maxRetries'); ; retries--) {
      this.#signal?.throwIfAborted();
      try {
        const service = await this.#sources.serviceOf(source);
        return await service.fetch({ stage, task, attempt, from, to, offset, most: this.#requestBytes });
      } catch (error) {
        const mayMend = retries > 0 && hasCondition(error, 'CONNECTION_LOST') && (await this.#sources.isLive(source));
        if (!mayMend) throw new FetchFailure(source, error);
      }
      await sleep(this.#settings.get('spark.shuffle.io.retryWait'), undefined, { signal: this.#signal });
    }
  }

  /** The bytes of a range as they lie in the data file. The first are asked for at once. */
  chunks(source: LocatedBlocks): AsyncGenerator<Uint8Array> {
    const first = this.#request(source, 0);
    first.catch(() => undefined);
    return this.#chunksAfter(first, source);
  }

  async *#chunksAfter(first: ReturnType<BlockService['fetch']>, source: LocatedBlocks): AsyncGenerator<Uint8Array> {
    for (let offset = 0, answer = await first; ; answer = await this.#request(source, offset)) {
      if (this.#metrics) this.#metrics.shuffleReadBytes += answer.bytes.length;
      yield answer.bytes;
      discarded(answer.bytes.length);
      offset += answer.bytes.length;
      if (offset >= answer.total) return;
    }
  }

  /** The pieces in the order of the blocks, so that a task that runs again sees its records in the same order. */
  async *pieces(blocks: readonly LocatedBlocks[]): AsyncGenerator<Uint8Array[]> {
    const waiting = blocks.values().map((source) => ({ source, chunks: this.chunks(source) }));
    const started = Array.from({ length: CONCURRENT_FETCHES }, () => waiting.next().value);

    for (let next = started.shift(); next; next = started.shift()) {
      try {
        yield* piecesIn(next.chunks);
      } catch (error) {
        throw blamed(next.source, error);
      }
      started.push(waiting.next().value);
    }
  }

  /** Brings each piece into a file under `dir`, and gives those in the order of the blocks. */
  async land(blocks: readonly LocatedBlocks[], dir: string): Promise<string[]> {
    await mkdir(dir, { recursive: true });
    const landed: string[][] = [];
    const waiting = blocks.entries();
    const failures: unknown[] = [];

    const work = async () => {
      for (const [index, source] of waiting) {
        if (failures.length > 0) return;
        try {
          landed[index] = await landPieces(this.chunks(source), join(dir, String(index)));
        } catch (error) {
          failures.push(blamed(source, error));
        }
      }
    };
    // Every fetch has ended before this does, so none writes to a folder that the caller has removed.
    await Promise.all(Array.from({ length: CONCURRENT_FETCHES }, work));
    if (failures.length > 0) throw failures[0];
    return landed.flat();
  }
}
