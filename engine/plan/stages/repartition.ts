import { bindCall } from '../../functions/registry.ts';
import { assign, cast, intLiteral, keep } from '../expressions.ts';
import { project, type Repartition, select } from '../nodes.ts';
import { INT } from '../types.ts';
import { byMapTask, byPartition, hashed, hashShuffle, materialize, partitionCount, rangeShuffle } from './exchange.ts';
import { sizedForFiles } from './file-sizes.ts';
import { type Fragment, merged, type Planning } from './fragment.ts';
import { observesPartitions, onEachPartition } from './numbering.ts';

async function joinedInto(count: number, given: Fragment, planning: Planning): Promise<Fragment> {
  if (given.partitions.length <= count) return given;

  const input = observesPartitions(given.plan) ? byMapTask(await materialize(given, planning), planning) : given;
  const { length } = input.partitions;
  const groups = Map.groupBy(input.partitions, (_partition, index) => Math.floor((index * count) / length));
  return { ...input, partitions: [...groups.values()].map(merged), partitioning: undefined };
}

async function dealt(count: number, input: Fragment, planning: Planning): Promise<Fragment> {
  const place = bindCall('+', [bindCall('$row_index', []), bindCall('$partition_index', [])]);
  const turn = assign('turn', cast(bindCall('%', [place, intLiteral(count)]), INT));
  const rows = await materialize(
    onEachPartition(project(input.plan, [...input.plan.output.map(keep), turn]), input, planning),
    planning,
    count,
    turn.attribute,
  );
  const read = byPartition(rows, planning);
  return { ...read, plan: select(read.plan, input.plan.output) };
}

async function moved({ scheme, orders, count: wanted }: Repartition, input: Fragment, planning: Planning) {
  const count = wanted ?? partitionCount([input], planning);
  const keys = orders.map(({ expr }) => expr);
  switch (scheme) {
    case 'coalesce':
      return joinedInto(count, input, planning);
    case 'even':
      return dealt(count, input, planning);
    case 'files':
      return sizedForFiles(keys, input, planning);
    case 'range':
      return rangeShuffle(input, orders, planning, wanted);
    case 'hash':
      return hashed(await hashShuffle(input, keys, count, planning), keys, planning);
  }
}

/** A number of partitions that the user asked for stays: with their sizes forgotten, they are never combined. */
export async function planRepartition(node: Repartition, input: Fragment, planning: Planning): Promise<Fragment> {
  const result = await moved(node, input, planning);
  if (node.count === undefined) return result;
  return { ...result, partitions: result.partitions.map(({ reads }) => ({ reads, bytes: undefined })) };
}
