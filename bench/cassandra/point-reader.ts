/**
 * An application beside the analytics, in a process of its own: it reads one row at a time at a steady rate, whether or
 * not earlier reads have been answered. To any message it replies with the latencies since the last, in milliseconds.
 */
import { randomInt } from 'node:crypto';

import { Client } from 'cassandra-driver';

import { loopbackRing } from '../../test/testbed/loopback-ring.ts';

const [keyspace, sensors, everyMs] = process.argv.slice(2);
const client = new Client({
  contactPoints: loopbackRing.contactPoints,
  localDataCenter: loopbackRing.datacenter,
  keyspace,
});
let latencies: number[] = [];

async function read(): Promise<void> {
  const started = performance.now();
  const options = { prepare: true, readTimeout: 60_000 };
  const { rowLength } = await client.execute(
    'SELECT * FROM readings WHERE sensor = ? LIMIT 1',
    [randomInt(Number(sensors))],
    options,
  );
  if (rowLength !== 1) throw new Error('A point read found no row.');
  latencies.push(performance.now() - started);
}

// Both JITs must have done their work, or the idle figure would be the worst.
const WARM_UP_READS = Math.min(30_000, 3 * Number(sensors));
const READERS = 16;
await Promise.all(
  Array.from({ length: READERS }, async () => {
    while (latencies.length < WARM_UP_READS) await read();
  }),
);

setInterval(read, Number(everyMs));
process.on('message', () => {
  process.send?.(latencies);
  latencies = [];
});
process.on('disconnect', () => process.exit());
process.send?.([]);
