/** What the planner hands over to be run. All but `tasks` is sent to each executor that takes part. */
import type { ScanNotes, Split } from '../../sources/source.ts';
import type { Value } from '../../values/value.ts';
import type { Expr } from '../expressions.ts';
import type { Plan } from '../nodes.ts';

/** Where the rows of a plan's `input` node come from. */
export type InputOrigin =
  | {
      readonly kind: 'scan';
      readonly source: string;
      readonly table: string;
      readonly scan: unknown;
      readonly limit?: number | undefined;
      readonly pushed?: Readonly<Record<string, string>> | undefined;
      readonly notes?: ScanNotes | undefined;
      /** For look-ups: gives the keys, from inputs that come before this one among a task's reads. */
      readonly keys?: Plan | undefined;
    }
  /** What users' functions make of the rows of `plan`, whose own inputs have lower ids. `code` is for a task's thread. */
  | { readonly kind: 'applied'; readonly label: string; readonly plan: Plan; readonly code: Uint8Array }
  /** Every task reads all of a `broadcast`, so an executor fetches it once. */
  | { readonly kind: 'shuffle'; readonly stage: number; readonly broadcast: boolean };

/** A task's share of one input. */
export type Read =
  | { readonly kind: 'split'; readonly input: number; readonly split: Split }
  /** Partitions `from` up to `to`, of one map task's output or of all. */
  | {
      readonly kind: 'blocks';
      readonly input: number;
      readonly from: number;
      readonly to: number;
      readonly map?: number;
    }
  /** Opens a child of a union or an applied function, or gives the number of a partition. */
  | { readonly kind: 'gate'; readonly input: number; readonly partition?: number | undefined };

export type Sink =
  /** `partition` gives each row's number, below `count`. It is absent when there is only one. */
  | { readonly kind: 'shuffle'; readonly count: number; readonly partition?: Expr | undefined }
  | { readonly kind: 'collect' }
  | { readonly kind: 'write'; readonly source: string; readonly write: unknown };

export interface StagePlan {
  readonly plan: Plan;
  readonly inputs: ReadonlyMap<number, InputOrigin>;
  readonly sink: Sink;
}

/** The stage's own plan, and those whose rows it gives to users' functions. */
export function plansOf({ plan, inputs }: Pick<StagePlan, 'plan' | 'inputs'>): Plan[] {
  return [plan, ...[...inputs.values()].flatMap((origin) => (origin.kind === 'applied' ? [origin.plan] : []))];
}

export interface Stage extends StagePlan {
  readonly tasks: readonly (readonly Read[])[];
  /** How many there were before small ones were combined into tasks. */
  readonly partitions?: number;
}

/** The measured output of a stage whose sink is a shuffle. */
export interface Shuffled {
  readonly stage: number;
  readonly rows: number;
  /** For each map task, the size of its block for each partition. */
  readonly blockBytes: readonly (readonly number[])[];
}

/** Rows that have been written to shuffle files, and can be read in several ways. */
export interface Materialized extends Shuffled {
  readonly output: Plan['output'];
  readonly bytes: number;
  readonly partitionBytes: readonly number[];
  readonly mapBytes: readonly number[];
}

/** The planner's guess at the size of a result. */
export interface Guess {
  readonly rows: number;
  readonly bytes: number;
}

/** Runs stages while the rest of the query is still being planned. */
export interface StageRunner {
  /** Whether it only notes the stages, so that the sizes that it gives are guesses. */
  readonly dry?: boolean | undefined;
  shuffle(stage: Stage, guess: Guess): Promise<Shuffled>;
  /** The values of a stage that gives one column. They are a hint if the plan would be right with any others. */
  sample(stage: Stage, use?: { isHint: boolean }): Promise<Value[]>;
}
