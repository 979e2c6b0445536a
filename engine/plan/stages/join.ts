/** Chooses how the rows of a join's two sides meet. */
import { estimatedBytes, isOfUnknownSize } from '../cost/estimate.ts';
import { newId } from '../expressions.ts';
import { type Both, joinKeys, opposite, type Side } from '../join-keys.ts';
import { join, type Join, type JoinHint, type Plan, type Stored } from '../nodes.ts';
import { withEmptySide } from '../optimizer/drop-empty-branches.ts';
import { renumber } from '../renumber.ts';
import { guessedSize, type Size, weightOf } from './broadcast-cost.ts';
import { byMapTask, materialize } from './exchange.ts';
import { type Distribute, type Fragment, isWhole, type Planning, taskCount } from './fragment.ts';
import { broadcasting, canBroadcast, inPasses, pairwise, shouldBroadcast, shuffled } from './join-methods.ts';
import { pruned, wouldPrune } from './pruning.ts';
import { withRuntimeFilter, wouldFilter } from './runtime-filter.ts';
import type { Materialized } from './stage.ts';
import { storedRows, withStored } from './stored.ts';
import { aligned, hashAlike, lookedUp, type LookUpSide, lookUpSide } from './table-joins.ts';

/** A side is measured before the other is planned if it is guessed to be at most this many times too large for a broadcast. */
const GUESS_SLACK = 8;

/** Of two tables that are partitioned alike, one must be this many times smaller for moving it to be considered. */
const LOPSIDED = 20;

/** A side that is guessed to be larger is not stored just for the sake of its keys. */
const PRUNING_BYTES = 256 * 2 ** 20;

const MERGE_NOTE = ', for the MERGE hint: there is no sort-merge join, and this one spills as well';

function hintOn(plan: Plan): JoinHint | undefined {
  if (plan.kind === 'hint') return plan.hint;
  return 'child' in plan ? hintOn(plan.child) : undefined;
}

/** Whether it gives every row of a table whose rows are counted, so that its size is no guess. */
function hasAllRows(plan: Plan): boolean {
  return plan.kind === 'project' ? hasAllRows(plan.child) : plan.kind === 'scan' && plan.statistics?.rows !== undefined;
}

interface Choice {
  /** The side that runs first. */
  readonly first: Side;
  /** The most that a side may have and still go whole to every task. */
  readonly limit: number;
  readonly hint?: JoinHint | undefined;
}

/** Hints rank as in Spark. With no key to shuffle by, a side is broadcast whatever its size. */
function choose(node: Join, { settings }: Planning): Choice {
  const weight = (side: Side) => weightOf(guessedSize(node[side]));
  const bySize: Side[] = weight('left') < weight('right') ? ['left', 'right'] : ['right', 'left'];
  const movable = bySize.filter((side) => canBroadcast(node, side));
  const [smaller = 'right'] = bySize;
  const hinted = (hint: JoinHint, sides: readonly Side[]) => sides.find((side) => hintOn(node[side]) === hint);

  const asked = hinted('broadcast', movable);
  if (joinKeys(node).left.length === 0) return { first: asked ?? movable[0] ?? smaller, limit: Infinity };
  if (asked) return { first: asked, limit: settings.get('spark.sql.maxBroadcastTableSize'), hint: 'broadcast' };

  const hint = (['merge', 'shuffle_hash'] as const).find((name) => hinted(name, bySize));
  if (hint) return { first: smaller, limit: -1, hint };
  if (hinted('shuffle_replicate_nl', bySize) && movable[0]) return { first: movable[0], limit: Infinity };
  return { first: smaller, limit: settings.get('spark.sql.autoBroadcastJoinThreshold') };
}

/**
 * A table that can be read by key waits for the other side even if that looks larger, since the guess may be far out and a scan
 * of the table is slow. Not if it is small enough to broadcast, or the other is known to dwarf it.
 */
function chooseWith(tables: readonly LookUpSide[], node: Join, planning: Planning): Choice {
  const forced = tables.find(({ lookUp }) => lookUp.forced);
  if (forced) return { first: opposite[forced.side], limit: -1 };

  const choice = choose(node, planning);
  const [table, other] = [node[choice.first], node[opposite[choice.first]]];
  if (choice.hint || tables.length !== 1 || tables[0]?.side !== choice.first) return choice;

  const bytes = estimatedBytes(table);
  const waits = bytes > choice.limit && (isOfUnknownSize(other) || estimatedBytes(other) <= LOPSIDED * bytes);
  return waits ? { ...choice, first: opposite[choice.first] } : choice;
}

function sidesOf<Item>(first: Side, item: Item, other: Item): Both<Item> {
  return first === 'left' ? { left: item, right: other } : { left: other, right: item };
}

/** `measured` are the rows of the first side, if it has run. */
async function meet(node: Join, sides: Both<Fragment>, choice: Choice, planning: Planning, measured?: Materialized) {
  const { first, limit, hint } = choice;
  const note = hint === 'merge' ? MERGE_NOTE : '';
  if (isWhole(sides.left) && isWhole(sides.right)) {
    return { ...pairwise(node, sides, `in one task${note}`), partitioning: undefined };
  }

  const mustBroadcast = limit === Infinity || hint === 'broadcast';
  const rows = measured ?? (mustBroadcast ? await materialize(sides[first], planning) : undefined);
  const tasks = taskCount(sides[opposite[first]], planning);
  if (rows && shouldBroadcast(node, first, rows, tasks, limit, planning)) {
    return broadcasting(node, sides, first, rows, planning);
  }
  if (!rows || !mustBroadcast) return shuffled(node, sides, { first, limit, note }, planning);

  const passes = Math.ceil(rows.bytes / Math.max(1, limit));
  return inPasses(node, { ...sides, [first]: byMapTask(rows, planning) }, first, passes, planning);
}

/** With no key, neither side of a full join can be shuffled or broadcast. So it is a left join, and the rows that that leaves out. */
async function inHalves(node: Join, planning: Planning, distribute: Distribute): Promise<Fragment> {
  const sides = { left: await distribute(node.left, planning), right: await distribute(node.right, planning) };
  if (isWhole(sides.left) && isWhole(sides.right)) return meet(node, sides, choose(node, planning), planning);

  const [left, right] = await Promise.all([materialize(sides.left, planning), materialize(sides.right, planning)]);
  const stored = ({ output, rows }: Materialized): Stored => ({ kind: 'stored', id: newId(), output, rows });
  const [a, b] = [stored(left), stored(right)];

  const unmatched = withEmptySide({ ...node, right: join('anti', b, a, node.condition) }, 'left');
  const children = [join('left', a, b, node.condition), unmatched].map((half) => renumber(half).plan);
  return distribute(
    { kind: 'union', children, output: node.output },
    withStored(withStored(planning, a.id, left), b.id, right),
  );
}

/**
 * Runs the side that looks smaller before it plans the other. That side's real size then decides on a broadcast, its keys can
 * filter the other side early, and if it is empty the other side may not be needed at all.
 */
export async function planJoin(node: Join, planning: Planning, distribute: Distribute): Promise<Fragment> {
  if (node.runtimeFilter && node.right.kind === 'stored') {
    const [left, keys] = [await distribute(node.left, planning), storedRows(node.right, planning)];
    return broadcasting(node, { left, right: left }, 'right', keys, planning);
  }

  if (node.type === 'full' && joinKeys(node).left.length === 0) return inHalves(node, planning, distribute);

  const tables = (['right', 'left'] as const).flatMap((side) => lookUpSide(node, side, planning) ?? []);
  const forced = tables.some(({ lookUp }) => lookUp.forced);
  const choice = chooseWith(tables, node, planning);
  const { first, limit, hint } = choice;
  const second = opposite[first];

  const lopsided = estimatedBytes(node[first]) * LOPSIDED < estimatedBytes(node[second]);
  if (!forced && !lopsided && hint !== 'broadcast' && hashAlike(node)) {
    return meet(node, await aligned(node, second, planning, distribute), choice, planning);
  }

  const table = hint ? undefined : tables.find(({ side }) => side === second);
  const suitsBroadcast = (size: Size) => shouldBroadcast(node, first, size, planning.parallelism, limit, planning);
  const mayBroadcast = suitsBroadcast(guessedSize(node[first], hasAllRows(node[first]) ? 1 : 1 / GUESS_SLACK));
  const savesReading =
    table !== undefined || (estimatedBytes(node[first]) <= PRUNING_BYTES && wouldPrune(node, first, planning));
  const helpsSecond = savesReading || wouldFilter(node, first, planning);
  if (!helpsSecond && (planning.oneExecutor || !mayBroadcast)) {
    const [left, right] = await Promise.all([distribute(node.left, planning), distribute(node.right, planning)]);
    return meet(node, { left, right }, choice, planning);
  }

  const small = planning.settings.get('spark.sql.adaptive.coalescePartitions.minPartitionSize');
  const known = await distribute(node[first], planning);
  if (!helpsSecond && isWhole(known) && estimatedBytes(node[second]) <= small) {
    const other = await distribute(node[second], planning);
    const sides = sidesOf(first, known, other);
    return meet(node, sides, choice, planning, isWhole(other) ? undefined : await materialize(known, planning));
  }

  const rows = await materialize(known, planning);
  if (rows.rows === 0) return distribute(withEmptySide(node, first), planning);
  const fetched = table && (await lookedUp(node, table, rows, planning));
  if (fetched) return fetched;

  const moves = !planning.oneExecutor && !suitsBroadcast(rows);
  const filtered = await withRuntimeFilter(await pruned(node, first, rows, planning), first, rows, !moves, planning);
  const other = await distribute(filtered.plan, filtered.planning);
  return meet(node, sidesOf(first, byMapTask(rows, planning), other), choice, planning, rows);
}
