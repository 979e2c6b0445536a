/**
 * The kernel spills an aggregate's groups, but not what their states point to: lists, text, the values of a percentile. An
 * aggregate with such states and a large input is therefore run in many small tasks, even on one executor.
 */
import { definitionOf } from '../../functions/registry.ts';
import { estimate, estimatedBytes, UNKNOWN_ROWS } from '../cost/estimate.ts';
import type { AggregateCall } from '../expressions.ts';
import type { Plan } from '../nodes.ts';
import { isNested } from '../types.ts';
import type { Planning } from './fragment.ts';

/** A state takes several times the size of its values, and the kernel has only a part of a process's memory. */
const MEMORY_PER_INPUT_BYTE = 64;

function holdsValues({ name, type }: AggregateCall): boolean {
  const definition = definitionOf(name);
  const declared = definition.kind === 'aggregate' && definition.holdsValues === true;
  return declared || isNested(type) || type.kind === 'string' || type.kind === 'binary';
}

export function cannotSpill(node: Plan): boolean {
  return node.kind === 'aggregate' && node.aggregates.some(({ expr }) => holdsValues(expr));
}

/** How to plan such an aggregate and all below it, unless its input is small enough as things are. */
export function inPortions(input: Plan, planning: Planning): Planning | undefined {
  const portions = Math.ceil((estimatedBytes(input) * MEMORY_PER_INPUT_BYTE) / planning.taskMemoryBytes);
  if (portions <= 1) return undefined;

  const most = estimate(input).rows < UNKNOWN_ROWS ? planning.settings.get('spark.sql.shuffle.partitions') : 1;
  return { ...planning, oneExecutor: false, parallelism: Math.max(planning.parallelism, Math.min(portions, most)) };
}
