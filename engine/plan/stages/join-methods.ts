/** The ways in which the rows of a join's two sides can be brought together. */
import { isDeepStrictEqual } from 'node:util';

import type { Expr } from '../expressions.ts';
import { type Both, joinKeys, opposite, type Side } from '../join-keys.ts';
import { type Join, preserves } from '../nodes.ts';
import { paysToCopy, type Size } from './broadcast-cost.ts';
import { asBroadcast, canShuffleBy, hashed, hashShuffle, partitionCount } from './exchange.ts';
import { type Fragment, isWhole, KERNEL_HASH, merged, type Planning, sumOf, taskCount } from './fragment.ts';
import { keyPositions } from './partitioning.ts';
import { hotPartitions, splitByMapTask } from './skew.ts';
import type { Materialized } from './stage.ts';

/** A side may go whole to every task only if none of its rows is given back for what it matches in that task alone. */
export function canBroadcast({ type }: Join, side: Side): boolean {
  return side === 'right' ? !preserves(type, 'right') : type === 'inner' || type === 'right';
}

/** Whether a side of this size may go whole to `tasks` tasks. A `limit` below zero forbids it. */
export function shouldBroadcast(node: Join, side: Side, size: Size, tasks: number, limit: number, planning: Planning) {
  if (limit < 0 || !canBroadcast(node, side)) return false;
  return size.bytes <= limit || paysToCopy(size, tasks, node[opposite[side]], planning);
}

function joined(node: Join, { left, right }: Both<Fragment>, method: string) {
  return {
    plan: { ...node, left: left.plan, right: right.plan, method },
    inputs: new Map([...left.inputs, ...right.inputs]),
    shared: [...left.shared, ...right.shared],
    bytes: sumOf([left.bytes, right.bytes]),
  };
}

/** Joins each partition of one side with the same partition of the other. */
export function pairwise(node: Join, sides: Both<Fragment>, method: string): Fragment {
  const { left, right } = sides;
  const partitions = left.partitions.map((partition, index) =>
    merged([partition, ...right.partitions.slice(index, index + 1)]),
  );

  // The keys of a side that is padded with NULL no longer say which partition a row is in.
  const [leftKeys, rightKeys] = (['left', 'right'] as const).map((side) =>
    preserves(node.type, opposite[side]) ? undefined : sides[side].partitioning?.keys,
  );
  const keys = (leftKeys ?? rightKeys)?.map((_ids, index) => [
    ...(leftKeys?.[index] ?? []),
    ...(rightKeys?.[index] ?? []),
  ]);
  const { partitioning } = leftKeys ? left : right;
  return {
    ...joined(node, sides, method),
    partitions,
    partitioning: keys && partitioning && { ...partitioning, keys },
  };
}

export function broadcasting(
  node: Join,
  sides: Both<Fragment>,
  side: Side,
  rows: Materialized,
  planning: Planning,
): Fragment {
  const [small, large] = [asBroadcast(rows, planning), sides[opposite[side]]];
  const method = `broadcast ${joinKeys(node).left.length > 0 ? 'hash' : 'nested loop'}, building ${side}`;
  const result = joined(node, { ...sides, [side]: small }, method);
  const shared = [...result.shared, ...merged(small.partitions).reads];
  return { ...result, shared, partitions: large.partitions, partitioning: large.partitioning };
}

/** In each partition for which `parts` names a side, that side is cut into parts, and each part meets all of the other. */
function spread(
  whole: Fragment,
  sides: Both<Fragment>,
  parts: (index: number) => { side: Side; parts: Fragment['partitions'] } | undefined,
) {
  const partitions = whole.partitions.flatMap((partition, index) => {
    const cut = parts(index);
    if (!cut) return [partition];
    const other = sides[opposite[cut.side]].partitions.slice(index, index + 1);
    return cut.parts.map((part) => merged([part, ...other]));
  });
  return { ...whole, partitions, partitioning: undefined };
}

/**
 * Broadcasts a side a slice of its keys at a time. The other side's rows stay in the portions in which they were read, so a
 * hot key is as spread out as it was.
 */
export async function inPasses(node: Join, given: Both<Fragment>, side: Side, wanted: number, planning: Planning) {
  const keys = joinKeys(node);
  const passes = Math.min(wanted, planning.settings.get('spark.sql.shuffle.partitions'));
  const [left, right] = await Promise.all([
    hashShuffle(given.left, keys.left, passes, planning),
    hashShuffle(given.right, keys.right, passes, planning),
  ]);
  const sides = { left: hashed(left, keys.left, planning), right: hashed(right, keys.right, planning) };

  const large = opposite[side];
  const whole = pairwise(node, sides, `broadcast hash in ${passes} passes, building ${side}`);
  return spread(whole, sides, (index) => ({
    side: large,
    parts: splitByMapTask({ left, right }[large], sides[large], index, 0),
  }));
}

/** How a side is partitioned, if that is by keys of the join. */
function layoutOf(side: Fragment, keys: readonly Expr[]) {
  const positions = keyPositions(side, keys);
  if (!positions || !side.partitioning || isWhole(side)) return undefined;
  return { positions, count: side.partitions.length, hash: side.partitioning.hash, bounds: side.partitioning.bounds };
}

/** If a side is already partitioned on keys of the join, only the other one moves, and if both are alike then neither. */
function existingLayout(sides: Both<Fragment>, keys: Both<Expr[]>, larger: Side) {
  const layouts = [larger, opposite[larger]].map((side) => layoutOf(sides[side], keys[side]));
  if (isDeepStrictEqual(layouts[0], layouts[1])) return layouts[0];
  return layouts.find((layout) => layout && canShuffleBy(layout.hash));
}

/** Partitions both sides by the keys, unless one turns out to suit a broadcast while the other has not yet moved. */
export async function shuffled(
  node: Join,
  given: Both<Fragment>,
  { first, limit, note }: { first: Side; limit: number; note: string },
  planning: Planning,
): Promise<Fragment> {
  const keys = joinKeys(node);
  const layout = existingLayout(given, keys, opposite[first]) ?? {
    positions: keys.left.map((_key, index) => index),
    count: partitionCount([given.left, given.right], planning),
    hash: KERNEL_HASH,
    bounds: undefined,
  };
  const { positions, count, hash } = layout;
  const keysOf = (side: Side) => positions.flatMap((position) => keys[side][position] ?? []);
  const inPlace = (side: Side) => isDeepStrictEqual(layoutOf(given[side], keys[side]), layout);

  const moving = [first, opposite[first]].filter((side) => !inPlace(side));
  const moved = new Map<Side, Materialized>();
  let sides = given;
  for (const side of moving.toSorted((a, b) => Number(canBroadcast(node, b)) - Number(canBroadcast(node, a)))) {
    const rows = await hashShuffle(given[side], keysOf(side), count, planning, hash);
    const spares = moving.length === 2 && moved.size === 0;
    if (spares && shouldBroadcast(node, side, rows, taskCount(given[opposite[side]], planning), limit, planning)) {
      return broadcasting(node, given, side, rows, planning);
    }
    moved.set(side, rows);
    sides = { ...sides, [side]: hashed(rows, keysOf(side), planning, hash) };
  }

  const hot = new Map(
    [...moved].flatMap(([side, rows]) =>
      canBroadcast(node, opposite[side])
        ? hotPartitions(rows, sides[side], planning).map(([index, parts]) => [index, { side, parts }] as const)
        : [],
    ),
  );
  const name = moved.size === 0 && hash !== KERNEL_HASH ? 'hash, on the partitions of the tables' : 'shuffled hash';
  const method = `${name}${note}${hot.size > 0 ? `, splitting ${hot.size} skewed partition${hot.size > 1 ? 's' : ''}` : ''}`;
  const whole = pairwise(node, sides, method);
  return hot.size > 0 ? spread(whole, sides, (index) => hot.get(index)) : whole;
}
