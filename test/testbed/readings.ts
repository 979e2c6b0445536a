import { type Client, types } from 'cassandra-driver';
import { DATACENTER } from './cassandra/settings.ts';

export interface Dataset {
  keyspace: string;
  replicationFactor: number;
  /** The number of readings. Each sensor has 200 of them, except that the last may have fewer. */
  rows: number;
}

export interface Reading {
  sensorId: number;
  ts: Date;
  value: number;
}

export interface SiteTotal {
  site: string;
  readings: number;
  total: number;
}

/** The ring in the cluster and the ring on loopback are both this. */
export interface NodetoolRunner {
  nodetool(...args: string[]): Promise<unknown>;
}

export const DEMO_READINGS: Dataset = { keyspace: 'iot', replicationFactor: 2, rows: 1_000_000 };

export const SITES = 'accra bergen cusco delhi essen fukuoka geneva hobart izmir jaipur kigali lisbon'.split(' ');

const SEED = 0x52494e47;
const READINGS_PER_SENSOR = 200;
const FIRST_READING_MS = Date.UTC(2025, 0, 1);
const READING_INTERVAL_MS = 60_000;
const WRITERS = 12;

const writeOptions = { prepare: true, consistency: types.consistencies.all, isIdempotent: true };

export function sensorCount(rows: number): number {
  return Math.ceil(rows / READINGS_PER_SENSOR);
}

export function siteOf(sensorId: number): string {
  return SITES[scramble(~sensorId) % SITES.length]!;
}

/** Values run from -20 to 79.75 in quarters. A double holds their sums exactly, so the order of adding cannot matter. */
export function readingsOf(sensorId: number, rows: number): Reading[] {
  const firstRow = sensorId * READINGS_PER_SENSOR;
  return Array.from({ length: Math.min(READINGS_PER_SENSOR, rows - firstRow) }, (_, index) => ({
    sensorId,
    ts: new Date(FIRST_READING_MS + index * READING_INTERVAL_MS),
    value: (scramble(firstRow + index) % 400) / 4 - 20,
  }));
}

/** The count and sum of each site's readings, or of those that pass `keep`, by plain arithmetic and in order of site. */
export function expectedSiteTotals(
  { rows }: Pick<Dataset, 'rows'> = DEMO_READINGS,
  keep: (reading: Reading) => boolean = () => true,
): SiteTotal[] {
  const totals = new Map(SITES.map((site) => [site, { site, readings: 0, total: 0 }]));

  for (let sensorId = 0; sensorId < sensorCount(rows); sensorId++) {
    const entry = totals.get(siteOf(sensorId))!;
    for (const { value } of readingsOf(sensorId, rows).filter(keep)) {
      entry.readings += 1;
      entry.total += value;
    }
  }
  return [...totals.values()].filter(({ readings }) => readings > 0);
}

/** Makes the keyspace anew with `readings`, `sensors` and an empty `site_totals`, flushed and with size estimates. */
export async function loadReadings(client: Client, ring: NodetoolRunner, dataset: Dataset): Promise<void> {
  const { keyspace, rows } = dataset;
  await createTables(client, dataset);

  const insertSensor = `INSERT INTO ${keyspace}.sensors (sensor_id, site) VALUES (?, ?)`;
  const insertReading = `INSERT INTO ${keyspace}.readings (sensor_id, ts, value) VALUES (?, ?, ?)`;
  const sensorIds = Array.from({ length: sensorCount(rows) }).keys();

  // The writers share one iterator. A batch within one partition is a single write to each of its replicas.
  const write = async () => {
    for (const id of sensorIds) {
      const batch = readingsOf(id, rows).map(({ ts, value }) => ({ query: insertReading, params: [id, ts, value] }));
      await client.batch(batch, { ...writeOptions, logged: false });
      await client.execute(insertSensor, [id, siteOf(id)], writeOptions);
    }
  };
  await Promise.all(Array.from({ length: WRITERS }, write));

  await ring.nodetool('flush', keyspace);
  await ring.nodetool('refreshsizeestimates');
  await client.execute(`ALTER TABLE ${keyspace}.sensors WITH comment = '${completionMark(dataset)}'`);
}

/** Whether `loadReadings` has run to its end for this dataset. */
export async function hasReadings(client: Client, dataset: Dataset): Promise<boolean> {
  const query = "SELECT comment FROM system_schema.tables WHERE keyspace_name = ? AND table_name = 'sensors'";
  const { rows } = await client.execute(query, [dataset.keyspace]);
  return rows[0]?.comment === completionMark(dataset);
}

async function createTables(client: Client, { keyspace, replicationFactor }: Dataset): Promise<void> {
  const replication = `{'class': 'NetworkTopologyStrategy', '${DATACENTER}': ${replicationFactor}}`;
  const statements = [
    `DROP KEYSPACE IF EXISTS ${keyspace}`,
    `CREATE KEYSPACE ${keyspace} WITH replication = ${replication}`,
    `CREATE TABLE ${keyspace}.readings (sensor_id int, ts timestamp, value double, PRIMARY KEY (sensor_id, ts))`,
    `CREATE TABLE ${keyspace}.sensors (sensor_id int PRIMARY KEY, site text)`,
    `CREATE TABLE ${keyspace}.site_totals (site text PRIMARY KEY, readings bigint, total double)`,
  ];
  for (const statement of statements) await client.execute(statement);
}

function completionMark({ rows, replicationFactor }: Dataset): string {
  return `${rows} readings from seed ${SEED} at replication factor ${replicationFactor}`;
}

/** MurmurHash3's finalizer: any row can be generated without those before it. */
function scramble(counter: number): number {
  let bits = counter ^ SEED;
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) >>> 0;
}
