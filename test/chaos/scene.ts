/** What a fault sees of a driver and its executors. It lives in the driver's process, and learns all from events and files. */
import { execFileSync } from 'node:child_process';
import { globSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';

import type { Session } from '@ringside/core';

import type { ApplicationEvent, EventOf } from '../../engine/events/events.ts';
import type { Recorder } from '../../engine/events/recorder.ts';
import type { Phase } from './workloads.ts';

export interface Task extends EventOf<'task-started'> {
  readonly phases: readonly Phase[];
  end?: EventOf<'task-ended'>;
}

/** The API does not offer a driver's events, but every RDD knows its driver. */
function recorderOf(spark: Session): Recorder {
  const rdd = spark.sparkContext.range(1);
  const sessions = Object.getOwnPropertySymbols(rdd).map((key) => rdd[key]?.session);
  return sessions.find(Boolean).driver.events;
}

export class Scene {
  readonly localDir: string;
  readonly folder: string;
  /** Since `begin`. */
  readonly events: ApplicationEvent[] = [];
  readonly tasks: Task[] = [];
  /** Fires when the workload has ended. */
  readonly over = new AbortController();

  readonly #recorder: Recorder;
  readonly #stages = new Map<number, EventOf<'stage-submitted'>>();
  readonly #watchers = new Set<(event: ApplicationEvent) => void>();
  readonly #pids = new Map<string, number>();

  constructor(spark: Session, localDir: string, folder: string) {
    this.#recorder = recorderOf(spark);
    this.localDir = localDir;
    this.folder = folder;
  }

  get executors(): string[] {
    return [...this.#recorder.state.executors].flatMap(([id, { status }]) => (status === 'active' ? [id] : []));
  }

  begin(): void {
    this.#findProcesses();
    this.#recorder.subscribe((event) => this.#note(event));
  }

  pidOf(executor: string): number {
    return this.#pids.get(executor)!;
  }

  /** The watcher is called within the scheduler's turn, so nothing has happened since the event. It ends by giving true. */
  watch(watcher: (event: ApplicationEvent) => unknown): void {
    const once = (event: ApplicationEvent) => watcher(event) === true && this.#watchers.delete(once);
    this.#watchers.add(once);
  }

  /** Looks in every turn of the driver's event loop. Gives false if the workload ends first. */
  async until(holds: () => unknown): Promise<boolean> {
    for (; !this.over.signal.aborted; await nextTurn()) if (holds()) return true;
    return false;
  }

  running(phase: Phase): Task[] {
    return this.tasks.filter(({ end, phases }) => !end && phases.includes(phase));
  }

  removalOf(executor: string): EventOf<'executor-removed'> | undefined {
    return this.events.find((event) => event.kind === 'executor-removed' && event.executor === executor) as never;
  }

  /** The executors' files that match and are not empty. */
  files(pattern: string): string[] {
    const paths = globSync(`*/*/${pattern}`, { cwd: this.localDir }).map((path) => join(this.localDir, path));
    return paths.filter((path) => statSync(path, { throwIfNoEntry: false })?.size).sort();
  }

  /** The map tasks whose output is still the one that counts. */
  outputs(stage?: number): Task[] {
    const done = this.tasks.filter(({ end }) => end?.status === 'succeeded' && end.counts?.shuffleWriteBytes);
    return done.filter((task) => (stage ?? task.stage) === task.stage);
  }

  parentsOf({ stage }: Task): number[] {
    return this.#stages.get(stage)!.parents;
  }

  /** Ahead of time, so that a strike takes none. */
  #findProcesses(): void {
    const children = execFileSync('ps', ['-ww', '-o', 'pid=,args=', '--ppid', String(process.pid)], {
      encoding: 'utf8',
    });
    for (const [, pid, id] of children.matchAll(/^ *(\d+) .* executor --id=(\d+)/gm)) this.#pids.set(id!, Number(pid));
  }

  #note(event: ApplicationEvent): void {
    if (event.kind === 'executor-added') this.#findProcesses();
    this.events.push(event);
    if (event.kind === 'stage-submitted') this.#stages.set(event.stage, event);
    if (event.kind === 'task-started') this.tasks.push({ ...event, phases: this.#phasesOf(event) });
    if (event.kind === 'task-ended') this.tasks.find(({ attempt }) => attempt === event.attempt)!.end = event;
    for (const watcher of this.#watchers) watcher(event);
  }

  #phasesOf({ stage }: EventOf<'task-started'>): Phase[] {
    const { sink, parents, operators } = this.#stages.get(stage)!;
    const isCached = operators.some(({ level }) => level);
    const phases = {
      map: sink === 'shuffle',
      fetch: parents.length > 0,
      'cache fill': isCached && parents.length > 0,
      'cache read': isCached && parents.length === 0,
      write: sink === 'write' || operators.some(({ name }) => name === 'saveText'),
      'Cassandra scan': operators.some(({ scan }) => scan?.source === 'cassandra'),
    };
    return Object.keys(phases).filter((phase) => phases[phase]) as Phase[];
  }
}
