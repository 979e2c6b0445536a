/** The loopback ring of the Cassandra seeds: its tables, and its return to health after each. */
import { Client, types } from 'cassandra-driver';

import { loopbackRing } from '../testbed/loopback-ring.ts';
import { KEYS, ROWS } from './totals.ts';

const REPLICATION = { chaos: 3, chaos_unreplicated: 1 };

export async function loadRing(): Promise<void> {
  const { contactPoints, datacenter: localDataCenter } = loopbackRing;
  const options = { queryOptions: { consistency: types.consistencies.all }, socketOptions: { readTimeout: 120_000 } };
  const client = new Client({ contactPoints, localDataCenter, ...options });
  await client.connect();
  // Through one node, so that each definition finds those before it.
  const define = (cql: string) => client.execute(cql, [], { host: client.hosts.values()[0] });

  for (const [keyspace, factor] of Object.entries(REPLICATION)) {
    const replication = `{'class': 'NetworkTopologyStrategy', 'replication_factor': ${factor}}`;
    await define(`CREATE KEYSPACE IF NOT EXISTS ${keyspace} WITH replication = ${replication}`);
    await define(`CREATE TABLE IF NOT EXISTS ${keyspace}.source (key int, id int, PRIMARY KEY (key, id))`);

    const query = `INSERT INTO ${keyspace}.source (key, id) VALUES (?, ?)`;
    for (let key = 0; key < KEYS; key++) {
      const rows = Array.from({ length: ROWS / KEYS }, (_unused, turn) => ({
        query,
        params: [key, key + turn * KEYS],
      }));
      await client.batch(rows, { prepare: true, logged: false });
    }
  }
  await define('CREATE TABLE IF NOT EXISTS chaos.target (key int, id int, trial text, PRIMARY KEY (key, id))');
  await client.shutdown();
}

/** Starts what is down, and gives the process of each node by its address. */
export async function wholeRing(): Promise<Record<string, number>> {
  await loopbackRing.restartNodes();
  return Object.fromEntries(loopbackRing.addresses.map((node) => [node, loopbackRing.pidOf(node)!]));
}
