import { writeFile } from 'node:fs/promises';

import type { Settings } from '../config/settings.ts';
import { RingsideError } from '../errors/error.ts';
import { KeptTable } from '../kernel/kept-table.ts';
import { poolBytes } from '../memory/budget.ts';
import { MemoryPool } from '../memory/pool.ts';
import { toFailure } from '../protocol/failure.ts';
import type { Calls } from '../protocol/calls.ts';
import type { Holder } from '../protocol/storage.ts';
import type { DriverService, ExecutorService, TaskDescription, TaskOutcome } from '../protocol/tasks.ts';
import { Fetcher, FetchFailure } from '../shuffle/fetcher.ts';
import type { PeerService } from '../shuffle/peers.ts';
import { ShuffleStore } from '../shuffle/store.ts';
import { tableContent } from '../storage/contents.ts';
import { cacheService } from '../storage/transfer.ts';
import { TaskThread } from '../threads/task-thread.ts';
import { Attempt, InputMissing } from './attempt.ts';
import { Broadcasts } from './broadcasts.ts';
import { BlockCache } from './cache.ts';
import type { Services } from './services.ts';
import { runTask } from './task.ts';
import type { Workspace } from './workspace.ts';

export interface ExecutorOptions {
  readonly id: string;
  readonly cores: number;
  readonly memoryBytes: number;
  /** The driver's, as it started. */
  readonly settings: Settings;
  readonly workspace: Workspace;
  readonly driver: Calls<DriverService>;
  /** The way to other executors, if there can be any. */
  readonly peerOf?: (holder: Holder) => Promise<PeerService>;
}

/** How an executor stands at any moment. */
export interface Vitals extends Pick<ExecutorOptions, 'cores' | 'memoryBytes'> {
  readonly runningTasks: number;
  readonly outcomes: Record<TaskOutcome['kind'], number>;
  readonly pool: Pick<MemoryPool, 'totalBytes' | 'storageBytes' | 'freeBytes'>;
}

/** Runs tasks, and keeps their shuffle output and cached blocks. It is the same in a driver's process and in one of its own. */
export class Executor {
  readonly vitals: Vitals;

  readonly #options: ExecutorOptions;
  readonly #services: Services;
  readonly #running = new Map<number, { stage: number; abort: AbortController; ended: Promise<TaskOutcome> }>();
  /** By slot. Each starts with the first closure that it has to run. */
  readonly #threads = new Map<number, TaskThread>();

  constructor(options: ExecutorOptions) {
    this.#options = options;
    const { id, cores, memoryBytes, settings, driver } = options;
    const { dirs, sources, kernel, spills } = options.workspace;
    const pool = new MemoryPool(poolBytes(memoryBytes, settings), settings.get('spark.memory.storageFraction'), cores);
    const blockSources = { serviceOf: this.#peerOf, isLive: ({ executor }: Holder) => driver.isLive({ executor }) };
    const tableOf = async (path: string) => tableContent(await KeptTable.load(path, await kernel()));

    const running = this.#running;
    this.vitals = {
      ...{ cores, memoryBytes, pool },
      outcomes: { succeeded: 0, failed: 0, 'fetch-failed': 0, 'input-missing': 0 },
      get runningTasks() {
        return running.size;
      },
    };
    this.#services = {
      ...{ id, cores, dirs, driver, sources, kernel, spills, pool },
      shuffles: new ShuffleStore(dirs, settings.get('spark.shuffle.service.index.cache.size')),
      cache: new BlockCache({ id, pool, dirs, driver, peerOf: this.#peerOf, tableOf }),
      broadcasts: new Broadcasts(driver, pool),
      fetcher: (given, signal, metrics) => new Fetcher(blockSources, given, signal, metrics),
      thread: (slot) => this.#threads.get(slot) ?? this.#startThread(slot),
    };
  }

  /** What it answers its driver. */
  readonly service: ExecutorService = {
    run: (task) => {
      const abort = new AbortController();
      const ended = this.#run(task, abort.signal).finally(() => this.#running.delete(task.attempt));
      this.#running.set(task.attempt, { stage: task.stage, abort, ended });
      return ended.then((outcome) => (this.vitals.outcomes[outcome.kind]++, outcome));
    },

    kill: ({ attempt }) =>
      this.#running.get(attempt)?.abort.abort(new RingsideError('TASK_KILLED', 'The task was killed.')),

    forget: async ({ stages = [], datasets = [] }) => {
      const { broadcasts, cache, shuffles } = this.#services;
      await this.#stop((stage) => stages.includes(stage));
      broadcasts.forget(stages, datasets);
      if (datasets.length > 0) {
        cache.store.removeWhere(({ dataset }) => datasets.includes(dataset));
        for (const thread of this.#threads.values()) thread.forget(datasets);
      }
      for (const stage of stages) await shuffles.remove(stage);
    },

    adoptBlock: (given) => this.#services.cache.adopt(given),

    adoptOutput: async ({ source, partitionBytes }) => {
      const { shuffles } = this.#services;
      await writeFile(await shuffles.begin(source), this.#services.fetcher(this.#options.settings).chunks(source));
      await shuffles.commit(source, partitionBytes);
    },
  };

  /** What it answers another executor, on one connection. */
  peerService(): PeerService & Disposable {
    return { ...cacheService(this.#services.cache.store), fetch: this.#services.shuffles.fetch };
  }

  /** Kills every task, and waits until they have ended. */
  async close(): Promise<void> {
    await this.#stop(() => true);
    await Promise.all([...this.#threads.values()].map((thread) => thread.stop()));
  }

  async #stop(inStage: (stage: number) => boolean): Promise<void> {
    const tasks = [...this.#running].filter(([, { stage }]) => inStage(stage));
    for (const [attempt] of tasks) this.service.kill({ attempt });
    await Promise.all(tasks.map(([, { ended }]) => ended));
  }

  readonly #peerOf = (holder: Holder): Promise<PeerService> => {
    const { id, peerOf } = this.#options;
    return peerOf && holder.executor !== id ? peerOf(holder) : Promise.resolve(this.peerService());
  };

  #startThread(slot: number): TaskThread {
    const thread = new TaskThread(this.#options.memoryBytes);
    this.#threads.set(slot, thread);
    void thread.ended.then(() => {
      this.#threads.delete(slot);
      this.#services.cache.store.removeWhere((_block, content) => content.form === 'objects' && content.slot === slot);
    });
    return thread;
  }

  async #run(task: TaskDescription, signal: AbortSignal): Promise<TaskOutcome> {
    const attempt = new Attempt(task, signal, this.#services);
    try {
      const result = await runTask(attempt);
      return {
        kind: 'succeeded',
        result,
        metrics: attempt.metrics,
        updates: attempt.updates,
        warnings: attempt.warnings.take(),
        inputs: attempt.inputs,
        traffic: attempt.traffic.all(),
      };
    } catch (error) {
      await attempt.end();
      return await this.#outcomeOf(error);
    } finally {
      await attempt.end();
    }
  }

  async #outcomeOf(error: unknown): Promise<TaskOutcome> {
    if (error instanceof FetchFailure) return { kind: 'fetch-failed', source: error.source, reason: error.message };
    if (error instanceof InputMissing) return { kind: 'input-missing', stage: error.stage };

    // The kernel cannot ask the pool for more as it goes, so the cache gives way afterwards, and the task runs again.
    const failure = toFailure(error);
    const hasMoreNow = failure.condition === 'UNABLE_TO_ACQUIRE_MEMORY' && (await this.#services.pool.reclaim());
    return { kind: 'failed', failure: hasMoreNow ? { ...failure, transient: true } : failure };
  }
}
