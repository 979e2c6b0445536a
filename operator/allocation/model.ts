/** What the allocator is told. Times are milliseconds on one clock. */
import type { Site, Topology } from './site.ts';

export interface Policy {
  readonly min: number;
  readonly max: number;
  readonly initial: number;
  /** How many tasks an executor runs at once. */
  readonly slots: number;
  readonly backlogTimeoutMs: number;
  readonly sustainedBacklogTimeoutMs: number;
  readonly allocationRatio: number;
  readonly idleTimeoutMs: number;
  /** For an executor that has cached blocks. */
  readonly cachedIdleTimeoutMs: number;
  readonly placement: 'preferred' | 'required';
}

/** Waiting tasks, and the nodes on any of which they would read locally. With no nodes, anywhere is as good. */
export interface Waiting {
  readonly nodes: readonly string[];
  readonly tasks: number;
}

export type ExecutorState =
  /** On its way, so tasks should wait for it. */
  | { readonly state: 'starting'; readonly since: number }
  /** No node that its site allows can take it. */
  | { readonly state: 'unschedulable' }
  /** Not registered, and not worth waiting for: overdue, unable to start, or cut off from the driver. */
  | { readonly state: 'stalled'; readonly since: number }
  | { readonly state: 'busy' }
  | { readonly state: 'idle'; readonly since: number; readonly holdsShuffle: boolean; readonly holdsCache: boolean };

/** An executor that has not ended and is not being deleted. */
export type Executor = ExecutorState & {
  readonly id: number;
  /** Where it was asked to run; absent for one that was free to go anywhere. */
  readonly site: Site | undefined;
  /** Where it was scheduled. */
  readonly node: string | undefined;
};

export interface Situation<Known extends Executor = Executor> {
  readonly backlog: readonly Waiting[];
  readonly runningTasks: number;
  /** Whether the driver has ever had a task. */
  readonly hasWorked: boolean;
  readonly executors: readonly Known[];
  readonly topology: Topology;
  /** Nodes on which executors keep failing. They are chosen only if there is no other. */
  readonly shunned: ReadonlySet<string>;
  /** No executor is added before this time. */
  readonly holdUntil: number;
}

export function isRegistered({ state }: ExecutorState): boolean {
  return state === 'busy' || state === 'idle';
}
