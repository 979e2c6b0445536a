/** What Spark keeps for each thread of a driver follows the flow of async calls here. */
import { AsyncLocalStorage } from 'node:async_hooks';

import type { Settings } from '../config/settings.ts';
import { RingsideError } from '../errors/error.ts';
import type { Pool } from '../scheduler/events.ts';
import type { Log } from './log.ts';
import { poolOf, readPools } from './pools.ts';

export interface JobScope {
  /** A name by which `cancelJobGroup` finds the jobs. */
  readonly group?: string | undefined;
  /** For the web UI and the driver's log. */
  readonly description?: string | undefined;
  /** Under `spark.scheduler.mode=FAIR`. */
  readonly pool?: string | undefined;
  /** Cancels the jobs, and any that start afterwards. */
  readonly signal?: AbortSignal | undefined;
}

function cancelled(why: string): RingsideError {
  return new RingsideError('SPARK_JOB_CANCELLED', `The job was cancelled ${why}.`);
}

/** Why a job whose signal has fired ends. */
export function cancellation({ reason }: { readonly reason: unknown }): RingsideError {
  if (reason instanceof RingsideError) return reason;
  return new RingsideError('SPARK_JOB_CANCELLED', 'The job was cancelled by its AbortSignal.', { cause: reason });
}

export class JobScopes {
  readonly #storage = new AsyncLocalStorage<JobScope>();
  readonly #statements = new AsyncLocalStorage<string>();
  readonly #pools = new Map<string, Pool>();
  /** A program may name a group for each request, so one is kept only by the signals of its jobs. */
  readonly #groups = new Map<string, WeakRef<AbortController>>();
  readonly #groupOf = new WeakMap<AbortSignal, AbortController>();
  readonly #cleaner = new FinalizationRegistry<string>((group) => {
    if (!this.#groups.get(group)?.deref()) this.#groups.delete(group);
  });
  readonly #isFair: boolean;
  readonly #log: Log;
  #everything = new AbortController();

  constructor(settings: Settings, log: Log) {
    this.#isFair = settings.get('spark.scheduler.mode') === 'FAIR';
    this.#log = log;
    const file = settings.get('spark.scheduler.allocation.file');
    for (const pool of file === undefined ? [] : readPools(file)) this.define(pool);
  }

  get current(): JobScope {
    return this.#storage.getStore() ?? {};
  }

  /** The SQL command that is being carried out, if any. */
  get statement(): string | undefined {
    return this.#statements.getStore();
  }

  forStatement<Result>(text: string | undefined, work: () => Result): Result {
    return text === undefined ? work() : this.#statements.run(text, work);
  }

  /** What `scope` leaves out stays as it is around it, and the signals of both count. */
  within<Result>(scope: JobScope, work: () => Result): Result {
    const signals = [this.current.signal, scope.signal].filter((signal) => signal !== undefined);
    return this.#storage.run({ ...this.current, ...scope, signal: AbortSignal.any(signals) }, work);
  }

  /** For the rest of the calling function, and all that it starts. */
  enter(scope: Omit<JobScope, 'signal'>): void {
    this.#storage.enterWith({ ...this.current, ...scope });
  }

  define(pool: Pool): void {
    if (!this.#isFair) this.#log.warn({}, `The pool "${pool.name}" has no effect: spark.scheduler.mode is FIFO.`);
    this.#pools.set(pool.name, pool);
  }

  /** As in Spark, a pool that nothing defines has the default weight and share. */
  pool(): Pool | undefined {
    const { pool: name } = this.current;
    if (name !== undefined && !this.#pools.has(name)) this.define(poolOf(name, {}));
    return this.#pools.get(name ?? 'default');
  }

  /** Fires with anything that can cancel a job that starts now. */
  signalOfJob(own: AbortSignal | undefined): AbortSignal {
    const { group, signal } = this.current;
    const ofGroup = group === undefined ? undefined : this.#controllerOf(group);
    const any = AbortSignal.any(
      [this.#everything.signal, ofGroup?.signal, signal, own].filter((each) => each !== undefined),
    );
    if (ofGroup) this.#groupOf.set(any, ofGroup);
    return any;
  }

  #controllerOf(group: string): AbortController {
    const known = this.#groups.get(group)?.deref();
    if (known) return known;
    const controller = new AbortController();
    this.#groups.set(group, new WeakRef(controller));
    this.#cleaner.register(controller, group);
    return controller;
  }

  cancelGroup(group: string): void {
    this.#groups
      .get(group)
      ?.deref()
      ?.abort(cancelled(`with its group "${group}"`));
    this.#groups.delete(group);
  }

  cancelAll(): void {
    this.#everything.abort(cancelled('with all others'));
    this.#everything = new AbortController();
  }
}
