/**
 * A sample or a random column must come out the same wherever a query uses it. So the node that computes it sees each
 * partition by itself, under the number that the partition has there, whatever is done with the partitions afterwards.
 */
import { isPositional } from '../../functions/context.ts';
import type { Plan } from '../nodes.ts';
import { expressionsOf, nodesOf } from '../traversal.ts';
import { type Fragment, type Partition, type Planning, sealed } from './fragment.ts';

export function usesPlaces(node: Plan): boolean {
  return expressionsOf(node).some(isPositional);
}

function needsSplits(node: Plan): boolean {
  if (node.kind === 'scan') return node.table.keepsSplits === true;
  return node.kind === 'apply' || (node.kind === 'sort' && node.local === true) || usesPlaces(node);
}

/**
 * Whether splits must stay apart even on one executor: the result depends on which rows share a partition, or users' functions
 * run, of which a task runs one at a time.
 */
export function observesPartitions(plan: Plan): boolean {
  return nodesOf(plan).some(needsSplits);
}

/** Runs a node that has one row at a time on each partition of its input. */
export function onEachPartition(node: Extract<Plan, { child: Plan }>, input: Fragment, planning: Planning): Fragment {
  if (!usesPlaces(node)) return { ...input, plan: { ...node, child: input.plan } };

  const numbering = planning.newInput();
  const fixed = sealed(input, planning);
  const partitions = fixed.partitions.map(({ reads, bytes }, partition): Partition => ({
    reads: [...reads, { kind: 'gate', input: numbering, partition }],
    bytes,
  }));
  return { ...fixed, plan: { ...node, child: input.plan, numbering }, partitions };
}
