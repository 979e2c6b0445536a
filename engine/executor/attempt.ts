import { newTaskMetrics } from '../protocol/metrics.ts';
import type { Update } from '../protocol/storage.ts';
import type { InputSize, Missing, TaskDescription } from '../protocol/tasks.ts';
import { TrafficBook } from '../protocol/traffic.ts';
import { Warnings } from '../protocol/warnings.ts';
import { discard } from '../storage/contents.ts';
import type { Services } from './services.ts';

/** A stage whose output the task needs must run first. */
export class InputMissing extends Error {
  readonly stage: number;

  constructor(stage: number) {
    super(`The output of stage ${stage} is not all there.`);
    this.stage = stage;
  }
}

export function unlessMissing<Found extends object>(answer: Found | Missing): Found {
  if ('missing' in answer) throw new InputMissing(answer.missing);
  return answer;
}

/** One attempt at a task, and all that it holds until it ends. */
export class Attempt {
  readonly task: TaskDescription;
  readonly signal: AbortSignal;
  readonly services: Services;
  readonly metrics = newTaskMetrics();
  readonly warnings = new Warnings();
  readonly traffic = new TrafficBook();
  readonly inputs: InputSize[] = [];
  readonly updates: Update[] = [];
  readonly #paths = new Set<string>();
  readonly #held: Disposable[] = [];

  constructor(task: TaskDescription, signal: AbortSignal, services: Services) {
    this.task = task;
    this.signal = signal;
    this.services = services;
  }

  /** For a file or a folder that goes when the attempt ends. */
  newPath(kind: string): string {
    const path = this.services.dirs.newPath(kind);
    this.#paths.add(path);
    return path;
  }

  /** Lets a file outlive the attempt. */
  spare(path: string): void {
    this.#paths.delete(path);
  }

  hold<Held extends Disposable>(held: Held): Held {
    this.#held.push(held);
    return held;
  }

  async end(): Promise<void> {
    for (const held of this.#held.splice(0).reverse()) held[Symbol.dispose]();
    this.services.pool.releaseAll(this.task.attempt);
    await Promise.all([...this.#paths].map(discard));
  }
}
