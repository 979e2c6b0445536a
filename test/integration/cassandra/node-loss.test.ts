import { afterAll, expect, it } from '@jest/globals';

import { loopbackRing } from '../../testbed/loopback-ring.ts';
import { Relay } from './relay.fixture.ts';
import { newSession, TestKeyspace } from './ring.fixture.ts';

const RESTART_MS = 400_000;
const ROWS = 6000;

// Defined first, so that the ring is whole again before the keyspace is dropped.
afterAll(() => loopbackRing.restartNodes(), RESTART_MS);
const keyspace = new TestKeyspace(3, [
  'CREATE TABLE source (id int, seq int, PRIMARY KEY (id, seq))',
  'CREATE TABLE target (id int, seq int, PRIMARY KEY (id, seq))',
]);
const relay = new Relay();

it(
  'loses and duplicates no row when a node is killed in the middle of a scan and of a write',
  async () => {
    const victim = relay.nodes[2]!;
    const rows = `SELECT id % 300, id FROM range(0, ${ROWS}, 1, 1)`;
    const expected = Array.from({ length: ROWS }, (_, seq) => seq);
    const sorted = (found: Record<string, unknown>[]) => found.map(({ seq }) => Number(seq)).sort((a, b) => a - b);

    const spark = await newSession();
    try {
      spark.conf.set('spark.cassandra.connection.host', relay.host);
      spark.conf.set('spark.cassandra.input.fetch.sizeInRows', '20');
      spark.conf.set('spark.cassandra.output.consistency.level', 'ALL');
      await spark.sql(`INSERT INTO cassandra.${keyspace.name}.source ${rows}`);
      spark.conf.unset('spark.cassandra.output.consistency.level');

      // Once the node has answered a few requests of each kind, its answers are held back, and it dies owing both.
      const owed = new Set<string>();
      let killing: Promise<void> | undefined;
      relay.seen = [];
      relay.mischief = ({ node, kind }) => {
        if (node !== victim || relay.requests(victim).filter((seen) => seen.kind === kind).length < 5) return undefined;
        if (owed.add(kind).size === 2) killing ??= loopbackRing.killNode(victim);
        return 'hold-answer';
      };

      const before = spark.metrics();
      const write = spark.sql(`INSERT INTO cassandra.${keyspace.name}.target ${rows}`);
      const scan = (await spark.table(`cassandra.${keyspace.name}.source`)).collect();
      const [scanned] = await Promise.all([scan, write]);
      await killing;
      await loopbackRing.restartNodes();

      expect(owed).toEqual(new Set(['query', 'batch']));
      expect(sorted(scanned)).toEqual(expected);
      expect(sorted(await keyspace.rows('SELECT seq FROM target'))).toEqual(expected);
      expect(spark.metrics()).toMatchObject({ rowsWritten: before.rowsWritten + ROWS, tasksFailed: 0 });
      expect(spark.metrics().requestsRetried).toBeGreaterThanOrEqual(2);
    } finally {
      await spark.stop();
    }
  },
  RESTART_MS,
);
