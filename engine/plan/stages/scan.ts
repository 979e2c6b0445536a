/** Asks a table for no more than the query needs of it. */
import type { Filter } from '../../sources/filters.ts';
import type { ScanPlan, ScanRequest } from '../../sources/source.ts';
import { columnShare } from '../cost/estimate.ts';
import { type Attribute, conjuncts, type Expr, idsOf, references } from '../expressions.ts';
import { filter, type Plan, type Scan } from '../nodes.ts';
import { sourceFilter } from '../source-filters.ts';
import { type Fragment, merged, type Partition, type Planning } from './fragment.ts';
import { usesPlaces } from './numbering.ts';

/** A scan with the filter just above it, if there is one. */
export interface FilteredScan {
  readonly scan: Scan;
  /** Each with the filter that says the same, where there is one. */
  readonly conditions: readonly { readonly test: Expr; readonly filter: Filter | undefined }[];
  readonly filters: readonly Filter[];
  readonly limit: number | undefined;
  /** The columns that are used above it. */
  readonly needed: readonly Attribute[];
}

export function filteredScan(plan: Plan, needed = plan.output): FilteredScan | undefined {
  if (plan.kind === 'scan') return { scan: plan, conditions: [], filters: [], limit: plan.limit, needed };
  if (plan.kind !== 'filter' || plan.child.kind !== 'scan' || usesPlaces(plan)) return undefined;

  const scan = plan.child;
  const conditions = conjuncts(plan.condition).map((test) => ({ test, filter: sourceFilter(test, scan) }));
  return { scan, conditions, filters: conditions.flatMap(({ filter }) => filter ?? []), limit: plan.limit, needed };
}

/** What to ask of a table that applies the `handled` filters itself, and how to test the other conditions. */
export function divided(given: FilteredScan, handled: readonly Filter[], planning: Planning) {
  const { scan, conditions, filters, limit, needed } = given;
  const rest = conditions.flatMap(({ test, filter }) => (filter && handled.includes(filter) ? [] : [test]));
  const ids = idsOf([...needed, ...rest.flatMap(references)]);
  const output = scan.output.filter(({ id }) => ids.has(id));

  const request: ScanRequest = {
    fields: scan.fields.filter((_field, index) => ids.has(scan.output[index]?.id ?? -1)),
    parallelism: planning.parallelism,
    dry: planning.runner.dry,
    filters: [...filters, ...(scan.joinFilters ?? []).flatMap(({ filter }) => filter ?? [])],
    conditions: conditions.flatMap(({ test, filter }) => (filter ? [] : [test])),
    limit: rest.length === 0 ? limit : undefined,
  };
  return { request, over: (id: number) => filter({ kind: 'input', id, output }, rest) };
}

/** For each column of the table's partitioning, the id under which the scan gives it. */
export function partitionColumns({ table, fields, output }: Scan): number[] | undefined {
  const ids = table.partitioning?.columns.map((name) => output[fields.findIndex((field) => field.name === name)]?.id);
  return ids?.every((id) => id !== undefined) ? ids : undefined;
}

/** A partition for each split, or for each partition of the table's own if something above can make use of those. */
function laidOut(scan: Scan, { splits, layout }: ScanPlan, input: number, planning: Planning) {
  const partitionOf = (members: ScanPlan['splits'] = []): Partition => ({
    reads: members.map((split) => ({ kind: 'split', input, split })),
    bytes: undefined,
  });

  const [ids, hash] = [partitionColumns(scan), scan.table.partitioning?.hash];
  if (!layout || !hash || !ids?.every((id) => planning.keyColumns?.has(id))) {
    return { partitions: splits.map((split) => partitionOf([split])) };
  }
  const members = Map.groupBy(splits, ({ partition }) => partition);
  return {
    partitions: Array.from({ length: layout.count }, (_unused, index) => partitionOf(members.get(index))),
    partitioning: { hash, bounds: layout.bounds, keys: ids.map((id) => [id]) },
  };
}

export async function planScan(given: FilteredScan, planning: Planning): Promise<Fragment> {
  const { settings, oneExecutor, keepsSplits, joinedTo } = planning;
  const { source, table, joinFilters } = given.scan;
  const { request, over } = divided(given, table.handles?.(given.filters, settings) ?? [], planning);
  const layout = joinedTo?.hash === table.partitioning?.hash ? joinedTo?.layout : undefined;
  const share = keepsSplits ? undefined : columnShare(request.fields, table.fields);
  const planned = await table.planScan({ ...request, layout, columnShare: share }, settings);

  const { scan, splits, bytes, estimatedBytes, notes } = planned;
  const id = planning.newInput();
  const spread = laidOut(given.scan, planned, id, planning);
  const small =
    !keepsSplits &&
    bytes !== undefined &&
    bytes <= settings.get('spark.sql.adaptive.coalescePartitions.minPartitionSize');
  const pushed = {
    ...planned.pushed,
    ...(joinFilters && { RuntimeFilters: `[${joinFilters.map(({ column }) => column).join(', ')}]` }),
  };
  const tableBytes = bytes ?? estimatedBytes;
  return {
    plan: over(id),
    inputs: new Map([[id, { kind: 'scan', source, table: table.name, scan, limit: request.limit, pushed, notes }]]),
    ...(oneExecutor || small || splits.length === 0 ? { partitions: [merged(spread.partitions)] } : spread),
    shared: [],
    bytes: tableBytes && tableBytes * (share ?? 1),
  };
}
