import { setTimeout as sleep } from 'node:timers/promises';

import type { RingsideError } from '../../errors/error.ts';
import { mayPass, reasonOf } from './driver-errors.ts';

const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 5000;

export interface RetryPlan {
  /** How many attempts may follow the first; -1 for any number. */
  readonly retries: number;
  /** No attempt begins later than this after the first. */
  readonly deadlineMs?: number | undefined;
  readonly signal?: AbortSignal | undefined;
  /** Makes the error to throw when there will be no further attempt. */
  failure(reason: string, options: { transient: boolean }): RingsideError;
}

/** Doubles with each failure. `chance`, from 0 to 1, keeps tasks that failed together from returning together. */
export function pauseMs(failures: number, chance: number): number {
  const ceiling = Math.min(LONGEST_PAUSE_MS, FIRST_PAUSE_MS * 2 ** (failures - 1));
  return (ceiling * (1 + chance)) / 2;
}

/** Repeats an idempotent request for as long as its error may pass. `attempt` is told how many have failed. */
export async function retrying<Result>(
  attempt: (failures: number) => Promise<Result>,
  plan: RetryPlan,
): Promise<Result> {
  const { retries, deadlineMs = Infinity, signal } = plan;
  const started = performance.now();
  for (let failures = 0; ; failures++) {
    signal?.throwIfAborted();
    try {
      return await unlessAborted(attempt(failures), signal);
    } catch (error) {
      signal?.throwIfAborted();
      const transient = mayPass(error);
      if (!transient || failures === retries || performance.now() - started >= deadlineMs) {
        const attempts = failures > 0 ? `, after ${failures + 1} attempts` : '';
        throw plan.failure(reasonOf(error) + attempts, { transient });
      }
    }
    await sleep(pauseMs(failures + 1, Math.random()), undefined, { signal }).catch(() => undefined);
  }
}

/** The protocol cannot cancel a request, so an abort only stops the waiting. */
export function unlessAborted<Result>(work: Promise<Result>, signal: AbortSignal | undefined): Promise<Result> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal.reason as Error);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    work.finally(() => signal.removeEventListener('abort', abort)).then(resolve, reject);
  });
}
