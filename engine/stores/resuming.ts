import { setTimeout as sleep } from 'node:timers/promises';

import { messageOf } from '../errors/error.ts';
import { storeError } from './errors.ts';
import type { ByteRange, ReadOptions } from './store.ts';

const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 5000;

export function pauseAfter(failures: number, signal?: AbortSignal): Promise<void> {
  return sleep(Math.random() * Math.min(LONGEST_PAUSE_MS, FIRST_PAUSE_MS * 2 ** failures), undefined, { signal });
}

/** The bytes of a range. When an answer breaks off, the rest is asked for. `open` repeats its own request if it must. */
export async function* resuming(
  url: string,
  { range: [start, end] = [0, Infinity], signal }: ReadOptions,
  attempts: number,
  open: (range: ByteRange) => Promise<AsyncIterable<Uint8Array> | undefined>,
): AsyncGenerator<Uint8Array> {
  let [position, failures] = [start, 0];
  while (position < end) {
    if (failures > 0) await pauseAfter(failures, signal);
    const body = await open([position, end]);
    try {
      for await (const chunk of body ?? []) {
        [position, failures] = [position + chunk.length, 0];
        yield chunk;
      }
      return;
    } catch (error) {
      signal?.throwIfAborted();
      if (++failures < attempts) continue;
      throw storeError('FAILED_FILE_ACCESS', { action: 'read', url, reason: messageOf(error) }, { transient: true });
    }
  }
}
