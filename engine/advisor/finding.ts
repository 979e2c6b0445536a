import type { ApplicationState } from '../events/state.ts';

/** Something that cost time, and what to do about it. */
export interface Finding {
  /** The name of the rule, which is also its heading in docs/tuning.md. */
  readonly rule: string;
  /** What happened, with its figures. */
  readonly problem: string;
  /** The change to make. */
  readonly advice: string;
  /** The settings that the advice names, with the values to give them. */
  readonly conf?: Readonly<Record<string, string>>;
  /** Where it happened: the worst stage first. */
  readonly stages: readonly number[];
  /** The time of the tasks that it touched, by which findings are ordered. */
  readonly taskMs: number;
}

export interface Rule {
  readonly name: string;
  /** When it fires, for the manual. */
  readonly fires: string;
  find(state: ApplicationState): Omit<Finding, 'rule'>[];
}
