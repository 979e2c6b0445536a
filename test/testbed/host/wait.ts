import { setTimeout as sleep } from 'node:timers/promises';

export interface WaitOptions {
  timeoutMs?: number;
  intervalMs?: number;
}

/** Thrown by a probe that knows that more waiting is of no use. */
export class Hopeless extends Error {}

/** Polls until the probe gives something truthy. A probe that throws is tried again, and the timeout quotes it. */
export async function waitFor<T>(
  what: string,
  probe: () => T | Promise<T>,
  { timeoutMs = 120_000, intervalMs = 250 }: WaitOptions = {},
): Promise<NonNullable<Exclude<T, false>>> {
  const deadline = Date.now() + timeoutMs;

  for (;;) {
    let reason = '';
    try {
      const result = await probe();
      if (result) return result as NonNullable<Exclude<T, false>>;
    } catch (error) {
      if (error instanceof Hopeless) throw error;
      reason = ` Last error: ${String(error)}`;
    }

    if (Date.now() > deadline) throw new Error(`Waited ${timeoutMs / 1000} s for ${what}.${reason}`);
    await sleep(intervalMs);
  }
}
