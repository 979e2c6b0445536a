/**
 * A side above the threshold for a broadcast may still be far cheaper to copy than the other side is to shuffle. Every task
 * builds its own hash table of it, so that depends on how many tasks there are.
 */
import { estimate, estimatedBytes, isOfUnknownSize, rowBytes } from '../cost/estimate.ts';
import type { Plan } from '../nodes.ts';
import type { DataType } from '../types.ts';
import type { Planning } from './fragment.ts';
import type { Guess } from './stage.ts';

/** What a row takes in a hash table beside its values. It also stands for the cost of handling a row. */
const ROW_OVERHEAD_BYTES = 32;

/** A task may have several hash tables, and the kernel has about half of the memory. */
const TABLES_PER_TASK_MEMORY = 6;

export interface Size extends Guess {
  readonly output: readonly { readonly type: DataType }[];
}

export function guessedSize(plan: Plan, share = 1): Size {
  return { rows: estimate(plan).rows * share, bytes: estimatedBytes(plan) * share, output: plan.output };
}

/** Blocks are encoded, and can be much smaller than their values. */
export function weightOf({ rows, bytes, output }: Size): number {
  return Math.max(bytes, rows * rowBytes(output)) + rows * ROW_OVERHEAD_BYTES;
}

/** Whether `copies` hash tables of that size cost less than shuffling `other`. Never if the user has set a threshold. */
export function paysToCopy(size: Size, copies: number, other: Plan, { settings, taskMemoryBytes }: Planning): boolean {
  if (settings.isSet('spark.sql.autoBroadcastJoinThreshold') || isOfUnknownSize(other)) return false;

  const weight = weightOf(size);
  const fits = weight <= taskMemoryBytes / TABLES_PER_TASK_MEMORY;
  const isAllowed = size.bytes <= settings.get('spark.sql.maxBroadcastTableSize');
  return fits && isAllowed && weight * copies <= weightOf(guessedSize(other));
}
