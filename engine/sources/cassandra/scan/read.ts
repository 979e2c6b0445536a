/** An executor's side of a read. */
import type { RecordBatch } from 'apache-arrow';

import { present } from '../../../errors/error.ts';
import { discarded } from '../../../memory/buffers.ts';
import type { TaskContext } from '../../source.ts';
import type { Connection, Connections } from '../connection.ts';
import { shownName } from '../names.ts';
import { fromHex } from '../pushdown/values.ts';
import { unlessAborted } from '../retry.ts';
import { taskScope } from '../task-scope.ts';
import { placeReplicas } from '../topology/placement.ts';
import { partitionerNamed } from '../topology/tokens.ts';
import { cursorMaker, type Portion } from './cursors.ts';
import { joinedKeys, type Key, keyPortions } from './keys.ts';
import { decodePages } from './page.ts';
import { pagesOf } from './paging.ts';
import { rangePortions } from './ranges.ts';
import type { RawPage } from './raw-pages.ts';
import type { CassandraPart, CassandraScan } from './statement.ts';

export type { CassandraPart, CassandraScan };

const RANGES_IN_FLIGHT = 4;
/** Hosted services refuse longer lists of partition keys. */
const KEYS_PER_REQUEST = 20;
/** Small pages are decoded together, up to one chunk of the kernel's. */
const BATCH = { rows: 2048, bytes: 2 ** 20 };

/** What a task reads, and how many portions of it at once. */
type Work = (connection: Connection, task: TaskContext) => { portions: Iterable<Portion>; width: number };

async function* batchesOf(
  scan: CassandraScan,
  work: Work,
  given: TaskContext,
  connections: Connections,
): AsyncGenerator<RecordBatch> {
  const settings = given.settings.with(scan.overrides);
  const connection = await unlessAborted(connections.get(settings), given.signal);
  const scope = taskScope(given.signal);
  const task = { ...given, settings, signal: scope.signal };
  const { portions, width } = work(connection, task);
  const cursors = Iterator.from(portions).map(cursorMaker(scan, connection, task, width));
  const enough = Math.min(BATCH.rows, scan.limit ?? Infinity, settings.get('spark.cassandra.input.fetch.sizeInRows'));

  let held = { pages: [] as RawPage[], rows: 0, bytes: 0 };
  try {
    for await (const { rows: page } of pagesOf(cursors, width)) {
      given.signal.throwIfAborted();
      if (page.rowCount > 0) held.pages.push(page);
      held.rows += page.rowCount;
      held.bytes += page.bytes.length;
      if (held.rows < enough && held.bytes < BATCH.bytes) continue;

      yield decodePages(held.pages, scan.columns, shownName(scan));
      discarded(held.bytes);
      held = { pages: [], rows: 0, bytes: 0 };
    }
    if (held.rows > 0) yield decodePages(held.pages, scan.columns, shownName(scan));
  } finally {
    scope.end();
  }
}

function byKey(scan: CassandraScan, keys: Iterable<Key>): Work {
  return (connection, task) => {
    const inFlight = task.settings.get('spark.cassandra.concurrent.reads');
    // That limit counts requests, and is meant to count keys.
    const isPaced = task.settings.get('spark.cassandra.input.readsPerSec') !== undefined;
    const keysPerRequest = isPaced ? 1 : Math.min(KEYS_PER_REQUEST, inFlight);
    const partitioner = partitionerNamed(scan.partitioner);
    const ring = placeReplicas(connection.nodes(), scan.replication, connection.datacenter, partitioner);
    return {
      portions: keyPortions(scan, keys, { ring, keysPerRequest }, task),
      width: Math.floor(inFlight / keysPerRequest),
    };
  };
}

export function readParts(
  scan: CassandraScan,
  parts: readonly CassandraPart[],
  task: TaskContext,
  connections: Connections,
): AsyncGenerator<RecordBatch> {
  const keys = parts.values().flatMap((part) => (part.keys ?? []).map((key) => key.map(fromHex)));
  const byRange: Work = () => ({ portions: rangePortions(scan, parts, task), width: RANGES_IN_FLIGHT });
  return batchesOf(scan, scan.key ? byKey(scan, keys) : byRange, task, connections);
}

/** The keys are all taken first: the kernel cannot give rows and take others on one connection at once. */
export async function* lookUpKeys(
  scan: CassandraScan,
  batches: AsyncIterable<RecordBatch>,
  task: TaskContext,
  connections: Connections,
): AsyncGenerator<RecordBatch> {
  const keys = joinedKeys(present(scan.key, 'key'), await Array.fromAsync(batches));
  yield* batchesOf(scan, byKey(scan, keys), task, connections);
}
