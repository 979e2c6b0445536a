/** The driver's side of a read: what to ask Cassandra, and in which tasks. */
import type { Settings } from '../../../config/settings.ts';
import { bindCall } from '../../../functions/registry.ts';
import { literal } from '../../../plan/expressions.ts';
import { STRING } from '../../../plan/types.ts';
import type { Layout, LookUpPlan, ScanPlan, ScanRequest, Split } from '../../source.ts';
import { LARGEST_LIMIT } from '../bounds.ts';
import { quote } from '../names.ts';
import type { Overrides } from '../options.ts';
import { pushedText } from '../pushdown/explain.ts';
import { type Bounds, type KeyMap, splitFinder } from '../pushdown/key-splits.ts';
import { combinations, type KeyColumn, type Restrictions } from '../pushdown/restrictions.ts';
import { fromHex } from '../pushdown/values.ts';
import { partitionKeyOf, type TableSchema } from '../schema.ts';
import type { ReplicatedRange } from '../topology/placement.ts';
import { partitionerNamed, type TokenRange, totalWidth, width } from '../topology/tokens.ts';
import type { SizeEstimate } from './estimate.ts';
import { constantKeys } from './keys.ts';
import { followSplits, type RingSplit, splitCount, splitRing } from './splits.ts';
import type { CassandraPart, CassandraScan, Refinement, Selected } from './statement.ts';

/** What is known when a read is planned. */
export interface Reading {
  readonly schema: TableSchema;
  readonly ring: readonly ReplicatedRange[];
  readonly size: SizeEstimate;
  readonly columns: readonly Selected[];
  readonly restrictions: Restrictions;
  readonly refinement: Refinement;
  readonly request: ScanRequest;
  readonly settings: Settings;
  readonly overrides: Overrides;
}

type Planned = ScanPlan<CassandraScan, CassandraPart>;

/** One count reads no more of a table than this, so that it neither times out nor holds a node for long. */
const COUNTED_BYTES = 8 * 2 ** 20;
/** Fewer keys than this are not worth a task of their own. */
const KEYS_PER_TASK = { fewest: 1000, most: 1_000_000 };
/** Finding a key costs Cassandra about as much as scanning this much. */
const LOOK_UP_BYTES = 400;
/** With no estimate the cost of a scan has no bound, while this many look-ups take seconds. */
const MOST_KEYS_UNMEASURED = 250_000;

/** CQL cannot select nothing, nor only static columns of some rows of a partition. */
function fillerFor({ columns, schema }: Reading): string | undefined {
  if (columns.length === 0) return '(boolean) true';
  const roles = new Set(columns.map(({ role }) => role));
  const clustering = schema.columns.find(({ role }) => role === 'clustering');
  const isStatic = roles.has('static') && !roles.has('clustering') && !roles.has('regular');
  return isStatic && clustering ? quote(clustering.name) : undefined;
}

function scanOf(reading: Reading): CassandraScan {
  const { schema, columns, restrictions, refinement, request, size, overrides } = reading;
  const { keyspace, table, partitioner, replication } = schema;
  const { where = [], ...refined } = refinement;
  const limit = request.limit !== undefined && request.limit <= LARGEST_LIMIT ? Math.max(1, request.limit) : undefined;

  // In a count, Cassandra's limits would apply to the one row of the result.
  const counts = columns.length === 0 && !restrictions.key && (limit ?? refined.perPartitionLimit) === undefined;
  const pieces = BigInt(Math.min(1_000_000, Math.max(1, Math.ceil(size.bytes / COUNTED_BYTES))));
  return {
    ...{ keyspace, table, partitioner, replication, columns, limit, overrides, ...refined },
    partitionKey: partitionKeyOf(schema.columns).map(({ name }) => name),
    filler: fillerFor(reading),
    conditions: [...restrictions.conditions, ...where],
    key: restrictions.key,
    countWidth: counts ? String(width(partitionerNamed(partitioner)) / pieces) : undefined,
  };
}

function described(reading: Reading) {
  const scan = scanOf(reading);
  const Consistency = reading.settings.get('spark.cassandra.input.consistency.level');
  return { scan, pushed: { ...pushedText(scan, reading.restrictions, reading.schema.columns), Consistency } };
}

function boundsOf({ ranges }: RingSplit): Bounds[] {
  return ranges.map(({ start, end }) => ({ start: String(start), end: String(end) }));
}

function keyMap({ schema }: Reading, key: readonly KeyColumn[], splits: readonly Split<CassandraPart>[]): KeyMap {
  const partitionKey = key.filter(({ column }) => column.role === 'partition_key');
  return { partitioner: schema.partitioner, partitionKey, splits: splits.map(({ part }) => part.ranges) };
}

function keySplits({ ring, request, settings }: Reading, keyCount: number): RingSplit[] {
  const spread = Math.min(2 * request.parallelism, Math.ceil(keyCount / KEYS_PER_TASK.fewest));
  const count = Math.max(1, spread, Math.ceil(keyCount / KEYS_PER_TASK.most));
  return splitRing(ring, settings.get('spark.cassandra.input.split.count') ?? count);
}

/** The partitions of the table on the other side of a join, if they cover the ring. */
function followable(layout: Layout | undefined, ring: readonly ReplicatedRange[]): TokenRange[][] | undefined {
  const given = (layout?.bounds as Bounds[][] | undefined)?.map((ranges) =>
    ranges.map(({ start, end }) => ({ start: BigInt(start), end: BigInt(end) })),
  );
  return given && totalWidth(given.flat()) === totalWidth(ring) ? given : undefined;
}

function ownSplits(reading: Reading): RingSplit[] {
  const { ring, size, restrictions, request, settings } = reading;
  if (restrictions.key) return keySplits(reading, combinations(restrictions.key));

  const splitBytes = settings.get('spark.cassandra.input.split.sizeInMB') * 2 ** 20;
  const count = splitCount({ tableBytes: size.bytes, splitBytes, parallelism: request.parallelism });
  return splitRing(ring, settings.get('spark.cassandra.input.split.count') ?? count);
}

function splitOf(split: RingSplit, partition: number): Split<CassandraPart> {
  return { part: { ranges: boundsOf(split), replicas: split.replicas }, replicas: split.replicas, partition };
}

/** Those of the splits that hold any of the keys, each with its own. */
function withKeys(splits: readonly Split<CassandraPart>[], key: readonly KeyColumn[], reading: Reading) {
  const find = splitFinder(keyMap(reading, key, splits));
  const bySplit = Map.groupBy(constantKeys(key) as Iterable<string[]>, (values) => find(values.map(fromHex)));
  return splits.flatMap((split, index) => {
    const keys = bySplit.get(index);
    return keys ? [{ ...split, part: { ...split.part, keys } }] : [];
  });
}

function laidOut(reading: Reading): Pick<Planned, 'splits' | 'layout'> {
  const { restrictions, request, ring } = reading;
  const given = followable(request.layout, ring);
  const all = given
    ? followSplits(given, ring).flatMap((splits, partition) => splits.map((split) => splitOf(split, partition)))
    : ownSplits(reading).map(splitOf);
  const splits = restrictions.key ? withKeys(all, restrictions.key, reading) : all;
  if (given) return { splits, layout: request.layout };

  return {
    splits: splits.map((split, partition) => ({ ...split, partition })),
    layout: { count: splits.length, bounds: splits.map(({ part }) => part.ranges) },
  };
}

export function planScan(reading: Reading): Planned {
  const { bytes, partitions } = reading.size;
  const { key } = reading.restrictions;
  const share = key && partitions > 0 ? Math.min(1, combinations(key) / partitions) : 1;
  return { ...described(reading), ...laidOut(reading), estimatedBytes: bytes > 0 ? bytes * share : undefined };
}

/** A key that names a whole partition also costs the reading of it. */
export function looksUpCheaper(
  keyCount: number,
  key: readonly KeyColumn[],
  size: SizeEstimate,
  ratio: number,
): boolean {
  const count = keyCount * combinations(key);
  if (size.bytes === 0) return count <= MOST_KEYS_UNMEASURED;

  const isWhole = size.partitions > 0 && key.every(({ column }) => column.role === 'partition_key');
  const read = isWhole ? size.bytes * Math.min(1, count / size.partitions) : 0;
  return count * LOOK_UP_BYTES + read < size.bytes * ratio;
}

export function planLookUps(
  reading: Reading,
  key: readonly KeyColumn[],
  keyCount: number,
): LookUpPlan<CassandraScan, CassandraPart> {
  const splits = keySplits(reading, keyCount).map(splitOf);
  const map = keyMap(reading, key, splits);
  const joined = map.partitionKey.filter(({ values }) => !values).length;
  return {
    ...described(reading),
    splits,
    splitOf: (values) =>
      bindCall('$cassandra_split', [literal(JSON.stringify(map), STRING), ...values.slice(0, joined)]),
  };
}
