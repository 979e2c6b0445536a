import type { Chunks } from '../../records/frames.ts';
import type { ThreadTask } from '../../threads/thread-task.ts';

/** One partition's work. */
export interface Work {
  /** Each can be read once. */
  readonly inputs: readonly Chunks[];
  /** The first of them. */
  readonly input: Chunks;
  readonly partition: number;
  readonly task: ThreadTask;
}

export type Operator = (work: Work, parameters: never) => Chunks | Promise<Chunks>;
export type OperatorTable = Record<string, Operator>;

/** The API has checked the types of users' functions, and here records have none. */
export interface Unary {
  readonly fn: (record: unknown) => unknown;
}

export interface Binary {
  readonly fn: (total: unknown, record: unknown) => unknown;
}
