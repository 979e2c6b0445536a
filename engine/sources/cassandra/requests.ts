import { setTimeout as sleep } from 'node:timers/promises';

import type { Host } from 'cassandra-driver';

import type { Settings } from '../../config/settings.ts';
import type { Budget } from '../../protocol/permits.ts';
import type { Traffic } from '../../protocol/traffic.ts';
import type { Turn } from '../../throttle/node-throttle.ts';
import { Rate } from '../../throttle/rate.ts';
import type { TaskContext } from '../source.ts';
import type { Connection } from './connection.ts';
import { isOverload } from './driver-errors.ts';
import { addressOf } from './ring.ts';
import type { Route } from './topology/coordinator.ts';

const MEBIBYTE = 2 ** 20;
/** What a read is taken to cost before any has been answered. */
const FIRST_GUESS_BYTES = 4096;

export interface Request<Result> {
  readonly route: Route;
  /** How many attempts have failed, which decides the replica. */
  readonly failures: number;
  /** Sends it. Pass `target` on to cassandra-driver among the options. */
  run(target: { host: Host }): Promise<Result>;
  /** The size of a write, or a way to tell that of a read from its answer. */
  readonly bytes: number | ((result: Result) => number);
}

function budgetOf(settings: Settings): Budget {
  return {
    requestsInFlight: settings.get('spark.cassandra.budget.requestsInFlight'),
    bytesPerSecond: settings.get('spark.cassandra.budget.bytesPerSecond'),
    latencyTargetMs: settings.get('spark.cassandra.budget.latencyTarget'),
  };
}

/**
 * The way by which every request of a task for rows goes to Cassandra. It keeps to the task's own rate limits and to the
 * ring's budget, and counts the time that they cost and the requests that are repeated.
 */
export class TaskRequests {
  readonly #connection: Connection;
  readonly #task: Pick<TaskContext, 'signal' | 'metrics' | 'traffic'>;
  readonly #budget: Budget;
  readonly #requestRate: Rate;
  readonly #byteRate: Rate;
  /** Spelling a host ID costs more than a look-up does. */
  readonly #traffic = new Map<Host, Traffic>();
  #usualBytes = FIRST_GUESS_BYTES;
  /** Requests wait side by side, and the time up to here has been counted. */
  #countedUntil = 0;

  /** `settings` must have the options of the read or the write on top. */
  constructor(
    connection: Connection,
    { settings, signal, metrics, traffic }: Pick<TaskContext, 'settings' | 'signal' | 'metrics' | 'traffic'>,
    direction: 'input' | 'output',
  ) {
    this.#connection = connection;
    this.#task = { signal, metrics, traffic };
    this.#budget = budgetOf(settings);
    this.#requestRate = new Rate(direction === 'input' ? settings.get('spark.cassandra.input.readsPerSec') : undefined);
    this.#byteRate = new Rate((settings.get(`spark.cassandra.${direction}.throughputMBPerSec`) ?? Infinity) * MEBIBYTE);
  }

  /** One attempt, when its turn has come. Call it inside `retrying`. */
  async send<Result>(request: Request<Result>): Promise<Result> {
    const guess = typeof request.bytes === 'number' ? request.bytes : this.#usualBytes;
    const pacedMs = await this.#pace(guess);

    const host = this.#connection.coordinator(request.route, request.failures);
    const traffic = this.trafficWith(host);
    traffic.throttledMs += pacedMs;
    const turn = await this.#turnAt(host, traffic);
    let bytes = guess;
    let overloaded = false;
    try {
      const result = await request.run({ host });
      if (typeof request.bytes === 'number') traffic.writtenBytes += bytes;
      else this.#usualBytes = bytes = request.bytes(result);
      return result;
    } catch (error) {
      overloaded = isOverload(error);
      this.#task.metrics.requestsRetried++;
      throw error;
    } finally {
      this.#byteRate.spend(bytes - guess, performance.now());
      turn.end({ bytes, overloaded });
    }
  }

  trafficWith(host: Host): Traffic {
    const traffic = this.#traffic.get(host) ?? this.#task.traffic.with(host.hostId.toString(), addressOf(host));
    this.#traffic.set(host, traffic);
    return traffic;
  }

  /** Gives the milliseconds that it counted. */
  async #pace(bytes: number): Promise<number> {
    const start = performance.now();
    const waitMs = Math.max(this.#requestRate.debtMs(start), this.#byteRate.debtMs(start));
    this.#requestRate.spend(1, start);
    this.#byteRate.spend(bytes, start);
    if (waitMs === 0) return 0;
    await sleep(waitMs, undefined, { signal: this.#task.signal });
    return this.#countWait(start);
  }

  async #turnAt(host: Host, traffic: Traffic): Promise<Turn> {
    const start = performance.now();
    const turn = await this.#connection.throttle(host, this.#budget).take(this.#task.signal);
    if (turn.isLimited) traffic.throttledMs += this.#countWait(start);
    return turn;
  }

  #countWait(start: number): number {
    const now = performance.now();
    const waitedMs = now - Math.max(start, this.#countedUntil);
    this.#task.metrics.throttledMs += waitedMs;
    this.#countedUntil = now;
    return waitedMs;
  }
}
