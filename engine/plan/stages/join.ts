import { conjuncts, type Expr, idsOf, isCall, references, usesOnly } from '../expressions.ts';
import { type Join, preserves } from '../nodes.ts';
import {
  asBroadcast,
  byMapTask,
  gather,
  hashed,
  hashShuffle,
  materialize,
  type Materialized,
  partitionCount,
} from './exchange.ts';
import { type Fragment, isWhole, merged, type Planning, sumOf } from './fragment.ts';
import { keyPositions } from './partitioning.ts';

type Side = 'left' | 'right';
type Both<Item> = Readonly<Record<Side, Item>>;

const opposite = { left: 'right', right: 'left' } as const;

/** The expressions that the condition requires to be equal. The analyzer has given each pair one type. */
export function joinKeys({ left, right, condition }: Join): Both<Expr[]> {
  const [leftIds, rightIds] = [idsOf(left.output), idsOf(right.output)];
  const from = (expr: Expr, ids: Set<number>) => usesOnly(expr, ids) && references(expr).length > 0;

  const keys: Both<Expr[]> = { left: [], right: [] };
  for (const test of conjuncts(condition)) {
    const [a, b] = isCall(test, '=') || isCall(test, '<=>') ? test.args : [];
    if (!a || !b) continue;
    const [first, second] = from(a, leftIds) ? [a, b] : [b, a];
    if (from(first, leftIds) && from(second, rightIds)) {
      keys.left.push(first);
      keys.right.push(second);
    }
  }
  return keys;
}

/** A side may go whole to every task only if none of its rows is given back for what it matches in that task alone. */
function canBroadcast({ type }: Join, side: Side): boolean {
  return side === 'right' ? !preserves(type, 'right') : type === 'inner' || type === 'right';
}

function joined(node: Join, { left, right }: Both<Fragment>) {
  return {
    plan: { ...node, left: left.plan, right: right.plan },
    inputs: new Map([...left.inputs, ...right.inputs]),
    shared: [...left.shared, ...right.shared],
    bytes: sumOf([left.bytes, right.bytes]),
  };
}

/** Joins each partition of one side with the same partition of the other. */
function pairwise(node: Join, sides: Both<Fragment>): Fragment {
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
  return { ...joined(node, sides), partitions, partitioning: keys && { hash: 'kernel', keys } };
}

function broadcasting(node: Join, sides: Both<Fragment>, side: Side, rows: Materialized, planning: Planning): Fragment {
  const [small, large] = [asBroadcast(rows, planning), sides[opposite[side]]];
  const result = joined(node, { ...sides, [side]: small });
  const shared = [...result.shared, ...merged(small.partitions).reads];
  return { ...result, shared, partitions: large.partitions, partitioning: large.partitioning };
}

/** If a side is already partitioned on keys of the join, only the other one moves. */
function existingLayout(sides: Both<Fragment>, keys: Both<Expr[]>, larger: Side) {
  for (const side of [larger, opposite[larger]]) {
    const positions = keyPositions(sides[side], keys[side]);
    if (positions && !isWhole(sides[side])) return { positions, count: sides[side].partitions.length };
  }
  return undefined;
}

/** Measures the side that looks smaller before it moves the other, which a broadcast then leaves where it is. */
export async function planJoin(node: Join, given: Both<Fragment>, planning: Planning): Promise<Fragment> {
  if (isWhole(given.left) && isWhole(given.right)) return { ...pairwise(node, given), partitioning: undefined };

  const keys = joinKeys(node);
  const size = (side: Side) => given[side].bytes ?? Infinity;
  const smaller: Side = size('left') < size('right') ? 'left' : 'right';
  const larger = opposite[smaller];

  if (keys.left.length === 0) {
    const side = ([smaller, larger] as const).find((candidate) => canBroadcast(node, candidate));
    if (side) return broadcasting(node, given, side, await materialize(given[side], planning), planning);
    const [left, right] = await Promise.all([gather(given.left, planning), gather(given.right, planning)]);
    return pairwise(node, { left, right });
  }

  const threshold = planning.settings.get('spark.sql.autoBroadcastJoinThreshold');
  let sides = given;
  if (canBroadcast(node, smaller) && size(smaller) <= threshold) {
    const rows = await materialize(given[smaller], planning);
    if (rows.bytes <= threshold) return broadcasting(node, given, smaller, rows, planning);
    sides = { ...given, [smaller]: byMapTask(rows, planning) };
  }

  const { positions, count } = existingLayout(sides, keys, larger) ?? {
    positions: keys.left.map((_key, index) => index),
    count: partitionCount([sides.left, sides.right], planning),
  };
  const keysOf = (side: Side) => positions.flatMap((position) => keys[side][position] ?? []);
  const inPlace = (side: Side) =>
    sides[side].partitions.length === count && keyPositions(sides[side], keys[side])?.join() === positions.join();

  for (const side of [smaller, larger]) {
    if (inPlace(side)) continue;
    const rows = await hashShuffle(sides[side], keysOf(side), count, planning);
    const spares = side === smaller && !inPlace(larger);
    if (spares && canBroadcast(node, side) && rows.bytes <= threshold)
      return broadcasting(node, sides, side, rows, planning);
    sides = { ...sides, [side]: hashed(rows, keysOf(side), planning) };
  }
  return pairwise(node, sides);
}
