/** The table that the benchmarks of Cassandra share. */
import { Session } from '@ringside/core';
import { Client } from 'cassandra-driver';

import { waitFor } from '../../test/testbed/host/wait.ts';
import { loopbackRing } from '../../test/testbed/loopback-ring.ts';

export interface CassandraOptions {
  readonly rows: number;
  readonly budget?: readonly string[];
}

export const FULL_SIZE = 2_000_000;
export const PER_SENSOR = 200;
export const KEYSPACE = `bench_${process.pid}`;
export const CATALOG = `cassandra.${KEYSPACE}`;

const COLUMNS = '(sensor int, ts timestamp, note text, status int, value double, PRIMARY KEY (sensor, ts))';

/** The primary key of the row with the number `id`. */
export const keyOf = (id: string) =>
  `CAST(${id} DIV ${PER_SENSOR} AS INT) AS sensor, timestamp_seconds(1735689600 + ${id} % ${PER_SENSOR} * 60) AS ts`;

/** Values are multiples of a quarter, so that their sums are exact in any order and the engines can be compared. */
export const generated = (rows: number) =>
  `SELECT ${keyOf('id')}, concat('reading-', lpad(CAST(id AS STRING), 12, '0')) AS note, CAST(id % 7 AS INT) AS status,
          CAST(id * 37 % 401 - 40 AS DOUBLE) / 4 AS value
   FROM range(0, ${rows}, 1, 4)`;

export const SCAN = `SELECT status, count(*), sum(value), sum(sensor), max(ts), max(note)
                     FROM ${CATALOG}.readings GROUP BY status ORDER BY status`;

/** Waits until the nodes have nothing left to flush or compact. */
async function settle(client: Client): Promise<void> {
  await loopbackRing.nodetool('flush', KEYSPACE);
  await loopbackRing.nodetool('refreshsizeestimates');
  const tasks = client.hosts
    .values()
    .map((host) => () => client.execute('SELECT * FROM system_views.sstable_tasks', [], { host }));
  const isQuiet = async () => (await Promise.all(tasks.map((ask) => ask()))).every(({ rowLength }) => rowLength === 0);
  await waitFor('compactions to end', isQuiet, { timeoutMs: 120_000, intervalMs: 500 });
}

/** A keyspace with two replicas, in which `readings` is full and `copies` is empty, and a session on it. */
export async function loadReadings(rows: number) {
  if (!process.env.RINGSIDE_TEST_RING)
    throw new Error('This benchmark needs the loopback ring. Run it by `make bench`.');

  const { contactPoints, datacenter } = loopbackRing;
  const client = new Client({ contactPoints, localDataCenter: datacenter, socketOptions: { readTimeout: 120_000 } });
  const spark = await Session.builder()
    .master('local[2]')
    .config('spark.cassandra.connection.host', contactPoints.join())
    .config('spark.sql.session.timeZone', 'UTC')
    .getOrCreate();

  await client.execute(
    `CREATE KEYSPACE ${KEYSPACE} WITH replication = {'class': 'NetworkTopologyStrategy', '${datacenter}': 2}`,
  );
  for (const table of ['readings', 'copies']) await client.execute(`CREATE TABLE ${KEYSPACE}.${table} ${COLUMNS}`);
  await spark.sql(`INSERT INTO ${CATALOG}.readings ${generated(rows)}`);
  await settle(client);

  return {
    spark,
    client,
    async [Symbol.asyncDispose]() {
      await spark.stop();
      await client.execute(`DROP KEYSPACE ${KEYSPACE}`).finally(() => client.shutdown());
    },
  };
}
