/** What a task's thread reads through the main thread. */
import { Readable } from 'node:stream';

import type { Settings } from '../config/settings.ts';
import { present } from '../errors/error.ts';
import { piecesIn } from '../shuffle/pieces.ts';
import { type Bundle, bundled, type StreamSource } from '../threads/messages.ts';
import { type Attempt, unlessMissing } from './attempt.ts';
import { driverData } from './broadcasts.ts';

export type Pieces = AsyncIterable<readonly Uint8Array[]>;

const BUNDLE_BYTES = 256 * 1024;

export function piecesOf(pieces: readonly Uint8Array[]): Pieces {
  return Readable.from(pieces.values().map((piece) => [piece]));
}

async function* bundlesOf(source: Pieces): AsyncGenerator<Bundle> {
  let [waiting, bytes]: [Uint8Array[], number] = [[], 0];
  for await (const pieces of source) {
    for (const piece of pieces) {
      waiting.push(piece);
      if ((bytes += piece.length) < BUNDLE_BYTES) continue;
      yield bundled(waiting);
      [waiting, bytes] = [[], 0];
    }
  }
  if (waiting.length > 0) yield bundled(waiting);
}

/** Stays one bundle ahead of its reader. */
export class Stream {
  readonly #bundles: AsyncGenerator<Bundle>;
  #ahead: Promise<IteratorResult<Bundle>>;

  constructor(source: Pieces) {
    this.#bundles = bundlesOf(source);
    this.#ahead = this.#fetch();
  }

  async next(): Promise<Bundle | undefined> {
    const result = await this.#ahead;
    this.#ahead = this.#fetch();
    return result.done ? undefined : result.value;
  }

  /** What went wrong in bytes that nobody read does not matter. */
  async close(): Promise<void> {
    await this.#bundles.return(undefined).catch(() => undefined);
  }

  #fetch(): Promise<IteratorResult<Bundle>> {
    const next = this.#bundles.next();
    next.catch(() => undefined);
    return next;
  }
}

export interface QueryStreams {
  /** The rows to which the run applies functions. */
  readonly arguments?: Pieces | undefined;
  /** Resolves once the query has no more need of the task's thread. */
  keptQuery(dataset: number, partition: number): Promise<Pieces>;
}

export async function piecesFrom(
  source: StreamSource,
  attempt: Attempt,
  settings: Settings,
  queries: QueryStreams,
): Promise<Pieces> {
  const { services, signal, metrics } = attempt;
  switch (source.kind) {
    case 'shuffle':
      return services
        .fetcher(settings, signal, metrics)
        .pieces(unlessMissing(await services.driver.locateOutputs(source)));
    case 'data':
      return piecesIn(driverData(services.driver, source.dataset, source.partition));
    case 'broadcast':
      return piecesOf(await services.broadcasts.variable(source.dataset));
    case 'file':
      return (await import('../rdd/file-bytes.ts')).fileBytes(source.file, source.start, settings, signal);
    case 'query':
      return queries.keptQuery(source.dataset, source.partition);
    case 'arguments':
      return present(queries.arguments, 'arguments of a function');
  }
}
