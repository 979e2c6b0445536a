import type { TaskIdentity } from './messages.ts';

let current: TaskIdentity | undefined;

export function enterTask(identity: TaskIdentity): void {
  current = identity;
}

export type TaskContext = TaskIdentity;

export const TaskContext = Object.freeze({
  /** The task that is running this function. On the driver there is none. */
  get: (): TaskContext | undefined => current,
});
