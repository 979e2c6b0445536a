/** Joins that make use of how a table stores its rows: look-ups by key, and two tables that are partitioned alike. */
import type { LookUp } from '../../sources/source.ts';
import { assign, type Attribute, cast, type Expr, inliner, references } from '../expressions.ts';
import { type Both, joinKeys, opposite, type Side } from '../join-keys.ts';
import { aggregate, type Join, type Plan, preserves, project, type Scan, sort } from '../nodes.ts';
import { fieldUnder } from '../source-filters.ts';
import { expressionsOf } from '../traversal.ts';
import { byMapTask, byPartition, materialize } from './exchange.ts';
import { type Distribute, type Fragment, merged, type Partition, type Planning } from './fragment.ts';
import { usesPlaces } from './numbering.ts';
import { divided, type FilteredScan, filteredScan, partitionColumns } from './scan.ts';
import type { Materialized } from './stage.ts';

/** A side of a join that only filters a table and computes columns from it. */
interface TableSide {
  readonly read: FilteredScan;
  /** The side's keys, in terms of the scan's columns. */
  readonly keys: readonly Expr[];
  above(rows: Plan): Plan;
}

function tableSide(
  plan: Plan,
  keys: readonly Expr[],
  needed: readonly Attribute[] = plan.output,
): TableSide | undefined {
  const read = filteredScan(plan, needed);
  if (read) return { read, keys, above: (rows) => rows };
  if (plan.kind !== 'project' || usesPlaces(plan)) return undefined;

  const below = tableSide(plan.child, keys.map(inliner(plan.columns)), expressionsOf(plan).flatMap(references));
  return below && { ...below, above: (rows) => project(below.above(rows), plan.columns) };
}

export interface LookUpSide extends TableSide {
  readonly side: Side;
  readonly lookUp: LookUp;
  /** The key to look up for a row of the other side. */
  readonly key: readonly Expr[];
}

/** The side as a table in which the other's keys can be looked up, if it is one. */
export function lookUpSide(node: Join, side: Side, { settings }: Planning): LookUpSide | undefined {
  const keys = joinKeys(node);
  const table = preserves(node.type, side) ? undefined : tableSide(node[side], keys[side]);
  if (!table) return undefined;

  const { scan, filters } = table.read;
  const given = new Map(
    table.keys.flatMap((key, index) => {
      const [field, value] = [fieldUnder(key, scan), keys[opposite[side]][index]];
      return field && value && !keys.nullSafe[index] ? [[field.name, cast(value, field.type, 'try')] as const] : [];
    }),
  );
  const lookUp = given.size > 0 ? scan.table.lookUpBy?.([...given.keys()], filters, settings) : undefined;
  return lookUp && { ...table, side, lookUp, key: lookUp.columns.flatMap((name) => given.get(name) ?? []) };
}

/**
 * Sends each of the other side's `rows` to the split that holds its key. A task there fetches the table's rows for its
 * distinct keys, and joins the two as any others. Gives nothing if the table would rather be scanned.
 */
export async function lookedUp(node: Join, table: LookUpSide, rows: Materialized, planning: Planning) {
  const { side, read, lookUp, key } = table;
  const { request, over } = divided({ ...read, limit: undefined }, lookUp.handled, planning);
  const planned = await lookUp.plan(request, rows.rows);
  if (!planned) return undefined;

  const { scan, splits, pushed } = planned;
  const stays = planning.oneExecutor || splits.length === 1;
  const stored = byMapTask(rows, planning);
  const other = stays
    ? stored
    : byPartition(await materialize(stored, planning, splits.length, planned.splitOf(key)), planning);

  const input = planning.newInput();
  const fetches = splits.map((split): Partition => ({ reads: [{ kind: 'split', input, split }], bytes: undefined }));
  const occupied = other.partitions.flatMap((partition, index) =>
    partition.bytes === 0 ? [] : [merged([partition, ...fetches.slice(index, index + 1)])],
  );

  const distinct = aggregate(
    other.plan,
    key.map((value) => assign('key', value)),
    [],
  );
  const keys = sort(
    distinct,
    distinct.output.map((expr) => ({ expr, descending: false, nullsFirst: true })),
  );
  const origin = { kind: 'scan', source: read.scan.source, table: read.scan.table.name, scan, pushed, keys } as const;
  return {
    plan: { ...node, [side]: table.above(over(input)), [opposite[side]]: other.plan, method: 'key look-ups' },
    inputs: new Map([...other.inputs, [input, origin]]),
    partitions: stays || occupied.length === 0 ? [merged([...other.partitions, ...fetches])] : occupied,
    shared: [],
    bytes: undefined,
  } satisfies Fragment;
}

/** The table's hash, and which of the keys its columns are. */
function hashOver(scan: Scan, keys: readonly Expr[]): string | undefined {
  const positions = partitionColumns(scan)?.map((id) =>
    keys.findIndex((key) => key.kind === 'column' && key.id === id),
  );
  return positions && !positions.includes(-1) ? `${scan.table.partitioning?.hash} ${positions.join()}` : undefined;
}

/** Whether both sides are tables that hash the keys of the join in the same way. */
export function hashAlike(node: Join): boolean {
  const keys = joinKeys(node);
  const [left, right] = (['left', 'right'] as const).map((side) => {
    const table = tableSide(node[side], keys[side]);
    return table && hashOver(table.read.scan, table.keys);
  });
  return left !== undefined && left === right;
}

/** Plans the `leading` side, and then has the other follow its partitions. */
export async function aligned(
  node: Join,
  leading: Side,
  planning: Planning,
  distribute: Distribute,
): Promise<Both<Fragment>> {
  const leader = await distribute(node[leading], planning);
  const { partitioning, partitions } = leader;
  const joinedTo = partitioning && {
    hash: partitioning.hash,
    layout: { count: partitions.length, bounds: partitioning.bounds },
  };
  const follower = await distribute(node[opposite[leading]], { ...planning, joinedTo });
  return leading === 'left' ? { left: leader, right: follower } : { left: follower, right: leader };
}
