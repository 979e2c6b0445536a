import { RingsideError } from '../errors/error.ts';

function neverByName(): Promise<never> {
  return Promise.reject(new RingsideError('INTERNAL_ERROR', 'This source is neither opened nor written by name.'));
}

/** A source whose tables the engine makes itself, so that executors only ever read from it. */
export abstract class GeneratedSource {
  readonly open = neverByName;
  readonly planWrite = neverByName;
  readonly write = neverByName;

  close(): Promise<void> {
    return Promise.resolve();
  }
}
