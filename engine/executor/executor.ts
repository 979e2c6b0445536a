import { randomUUID } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';

import { RingsideError } from '../errors/error.ts';
import type { Kernel } from '../kernel/kernel.ts';
import { toFailure } from '../protocol/failure.ts';
import type { ExecutorService, LocatedBlocks, ResultPiece, TaskDescription, TaskOutcome } from '../protocol/tasks.ts';
import { type BlockServices, fetchBlocks, FetchFailure } from '../shuffle/fetcher.ts';
import { ShuffleStore } from '../shuffle/store.ts';
import type { Sources } from '../sources/registry.ts';
import { runTask } from './task.ts';

export interface ExecutorOptions {
  readonly id: string;
  /** Its own folder, for shuffle output and for tasks' working files. */
  readonly dir: string;
  readonly sources: Sources;
  kernel(): Promise<Kernel>;
  deliver(piece: ResultPiece): Promise<void>;
  /** The way to other executors, if there can be any. */
  readonly peers?: BlockServices;
}

function outcomeOf(error: unknown): TaskOutcome {
  if (error instanceof FetchFailure) return { kind: 'fetch-failed', source: error.source, reason: error.message };
  if ((error as NodeJS.ErrnoException | undefined)?.code === 'ENOSPC') {
    const detail = 'The disk for shuffle files is full. Raise spec.shuffle.size, or move spark.local.dir.';
    return { kind: 'failed', failure: { condition: 'DISK_FULL', detail, transient: true } };
  }
  return { kind: 'failed', failure: toFailure(error) };
}

/** Runs tasks and keeps their shuffle output. It is the same in a driver's process and in one of its own. */
export class Executor implements ExecutorService {
  readonly store: ShuffleStore;
  readonly #options: ExecutorOptions;
  readonly #running = new Map<number, { stage: number; abort: AbortController; ended: Promise<TaskOutcome> }>();
  /** The files of each stage that was broadcast to this executor. */
  readonly #broadcasts = new Map<number, Promise<string[]>>();

  constructor(options: ExecutorOptions) {
    this.#options = options;
    this.store = new ShuffleStore(options.dir);
  }

  readonly run = (task: TaskDescription): Promise<TaskOutcome> => {
    const abort = new AbortController();
    const ended = this.#run(task, abort.signal).finally(() => this.#running.delete(task.attempt));
    this.#running.set(task.attempt, { stage: task.stage, abort, ended });
    return ended;
  };

  readonly kill = ({ attempt }: { attempt: number }): void => {
    this.#running.get(attempt)?.abort.abort(new RingsideError('TASK_KILLED', 'The task was killed.'));
  };

  readonly forget = async ({ stages }: { stages: readonly number[] }): Promise<void> => {
    await this.#stop((stage) => stages.includes(stage));
    for (const stage of stages) {
      this.#broadcasts.delete(stage);
      await this.store.remove(stage);
    }
  };

  /** Kills every task, and waits until they have ended. */
  close(): Promise<void> {
    return this.#stop(() => true);
  }

  async #stop(inStage: (stage: number) => boolean): Promise<void> {
    const tasks = [...this.#running].filter(([, { stage }]) => inStage(stage));
    for (const [attempt] of tasks) this.kill({ attempt });
    await Promise.all(tasks.map(([, { ended }]) => ended));
  }

  readonly #services: BlockServices = (source) => {
    const { id, peers } = this.#options;
    return peers && source.executor !== id ? peers(source) : Promise.resolve(this.store);
  };

  /** Other tasks may be waiting for the same fetch, so killing one of them does not end it. */
  #fetchBroadcast(stage: number, blocks: readonly LocatedBlocks[]): Promise<string[]> {
    let files = this.#broadcasts.get(stage);
    if (!files) {
      files = fetchBlocks(blocks, this.#services, join(this.store.dirOf(stage), `broadcast-${randomUUID()}`));
      this.#broadcasts.set(stage, files);
      files.catch(() => this.#broadcasts.delete(stage));
    }
    return files;
  }

  async #run(task: TaskDescription, signal: AbortSignal): Promise<TaskOutcome> {
    const options = this.#options;
    const scratchDir = join(options.dir, `task-${task.attempt}`);
    try {
      const finished = await runTask(task, {
        kernel: await options.kernel(),
        sources: options.sources,
        store: this.store,
        scratchDir,
        signal,
        fetch: (blocks, dir) => fetchBlocks(blocks, this.#services, dir, signal),
        fetchBroadcast: (stage, blocks) => this.#fetchBroadcast(stage, blocks),
        deliver: (piece) => options.deliver(piece),
      });
      return { kind: 'succeeded', ...finished };
    } catch (error) {
      return outcomeOf(error);
    } finally {
      // Working files that cannot be removed now go with the executor's folder, and do not undo the task.
      await rm(scratchDir, { recursive: true, force: true }).catch(() => undefined);
    }
  }
}
