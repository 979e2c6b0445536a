import type { Logger } from 'pino';

import { LONGEST_TIMER_MS } from '../../engine/protocol/timers.ts';
import { messageOf } from '../../engine/protocol/wording.ts';
import { operatorMetrics } from '../metrics.ts';
import { pauseMs } from './backoff.ts';
import { hasCode } from './connection.ts';

/** Brings one object up to date, and says in how many milliseconds to look again if nothing else happens. */
export type Reconcile = (key: string) => Promise<number | undefined>;

const RETRY = { firstMs: 100, longestMs: 30_000 };

/** It is a time and not a count, since a driver's reports can bring many attempts within a moment. */
const LONGEST_CACHE_LAG_MS = 30_000;

/** Runs keys in order of arrival: a key never twice at once, once however often it was added, and again if it throws. */
export class WorkQueue {
  readonly #reconcile: Reconcile;
  readonly #concurrency: number;
  readonly #log: Logger;
  /** The `controller` that its log is bound to. */
  readonly #labels: { controller: string };
  readonly #waiting = new Set<string>();
  readonly #running = new Map<string, Promise<void>>();
  readonly #timers = new Map<string, NodeJS.Timeout>();
  /** Of each key whose last attempt failed: how many did in a row, and when the first did. */
  readonly #failures = new Map<string, { count: number; since: number }>();
  #started = false;

  constructor(reconcile: Reconcile, concurrency: number, log: Logger) {
    this.#reconcile = reconcile;
    this.#concurrency = concurrency;
    this.#log = log;
    this.#labels = { controller: String(log.bindings().controller) };
  }

  add(key: string): void {
    this.#waiting.add(key);
    // The caller may be in the middle of a change, which a reconcile must not see half done.
    queueMicrotask(() => this.#fill());
  }

  start(): void {
    this.#started = true;
    this.#fill();
  }

  /** Resolves when the work in hand is done. */
  async stop(): Promise<void> {
    this.#started = false;
    await Promise.all(this.#running.values());
    for (const timer of this.#timers.values()) clearTimeout(timer);
  }

  #fill(): void {
    for (const key of this.#waiting) {
      if (!this.#started || this.#running.size >= this.#concurrency) break;
      if (this.#running.has(key)) continue;

      this.#waiting.delete(key);
      const done = this.#run(key).then(() => {
        this.#running.delete(key);
        this.#fill();
      });
      this.#running.set(key, done);
    }
    operatorMetrics.queued.set(this.#labels, this.#waiting.size);
  }

  async #run(key: string): Promise<void> {
    clearTimeout(this.#timers.get(key));
    this.#timers.delete(key);

    const afterMs = await this.#attempt(key);
    if (afterMs === undefined) return;
    this.#timers.set(
      key,
      setTimeout(() => this.add(key), Math.min(Math.max(afterMs, 1), LONGEST_TIMER_MS)),
    );
  }

  async #attempt(key: string): Promise<number | undefined> {
    const timed = operatorMetrics.reconcileSeconds.startTimer(this.#labels);
    try {
      const afterMs = await this.#reconcile(key);
      timed({ outcome: 'done' });
      this.#failures.delete(key);
      return afterMs;
    } catch (error) {
      timed({ outcome: 'failed' });
      const { count, since } = this.#failures.get(key) ?? { count: 0, since: Date.now() };
      const failures = count + 1;
      this.#failures.set(key, { count: failures, since });

      // A conflict, or an object that has just gone, is the ordinary price of reading from a cache.
      const level = hasCode(error, 404, 409) && Date.now() - since < LONGEST_CACHE_LAG_MS ? 'debug' : 'warn';
      this.#log[level]({ key, failures, error: messageOf(error) }, 'reconcile failed; will retry');
      return pauseMs(RETRY, failures);
    }
  }
}
