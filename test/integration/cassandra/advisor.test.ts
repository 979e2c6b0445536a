/** The advisor's rules about Cassandra, and what events say of the ring. */
import { beforeAll, expect, test } from '@jest/globals';

import type { Driver } from '../../../engine/driver/driver.ts';
import { slow } from '../../sampling.ts';
import { application, findingsOf, rulesOf, sql } from '../events/application.fixture.ts';
import { until } from '../rdd/session.fixture.ts';
import { contactPoints, TestKeyspace } from './ring.fixture.ts';

const keyspace = new TestKeyspace(1, [
  'CREATE TABLE readings (site int, day int, kind int, id int, tag int, pad text, PRIMARY KEY ((site, day), kind, id))',
  'CREATE TABLE sparse (id int PRIMARY KEY, a int, b int, c int, d int, e int)',
  'CREATE TABLE buried (id int PRIMARY KEY, marks set<int>)',
]);

const ROWS = 14_000;
const RING = { 'spark.cassandra.connection.host': contactPoints.join() };
const table = (name: string) => `cassandra.${keyspace.name}.${name}`;
const where = (condition: string) => sql(`SELECT id FROM ${table('readings')} WHERE ${condition}`);

let written;

beforeAll(async () => {
  const rows = `SELECT int(id % 20), int(id div 20 % 5), int(id div 100 % 7), int(id), int(id % 101), repeat('x', 1024) FROM range(${ROWS})`;
  written = await application(RING, sql(`INSERT INTO ${table('readings')} (site, day, kind, id, tag, pad) ${rows}`));
}, 120_000);

test('a write is counted by the node that took it', () => {
  const replicas = [...written.state.replicas.values()];
  expect(replicas.map(({ hostId, address }) => `${hostId} ${address}`).sort()).toEqual(
    keyspace.hosts.map(({ hostId, address }) => `${hostId} ${address.replace(/:\d+$/, '')}`).sort(),
  );
  const bytes = replicas.reduce((total, { writtenBytes }) => total + writtenBytes, 0);
  expect(bytes / (ROWS * 1024)).toBeCloseTo(1.1, 0);
  expect(written.findings).toEqual([]);
});

test.each([
  ['site = 3', 'found only by its whole key', 'Also give day with = or IN.', 'site = 3 AND day IN (0, 1, 2, 3, 4)'],
  ['site = 3 AND day < 2', 'whole key', 'Also give day', 'site = 3 AND day IN (0, 1)'],
  ['site < 2 AND day < 2', 'by the hash', 'values of site and day with IN', 'site IN (0, 1) AND day IN (0, 1)'],
  ['id < 50', 'sorted by kind first', 'Also give kind', 'kind IN (0, 1, 2, 3, 4, 5, 6) AND id < 50'],
  ['kind + 1 = 3', 'cannot apply a function', 'Compare kind itself', 'kind = 2'],
  [
    '(site = 1 AND day = 1) OR (site = 2 AND day = 2)',
    'CQL has no OR',
    'outside the OR',
    '((site = 1 AND day = 1) OR (site = 2 AND day = 2)) AND site IN (1, 2) AND day IN (1, 2)',
  ],
])('%s is not pushed down, and is once it is rewritten', async (condition, reason, advice, rewritten) => {
  const before = await application(RING, where(condition));
  expect(before.findings).toMatchObject([
    { rule: 'filter-not-pushed', problem: expect.stringContaining(reason), advice: expect.stringContaining(advice) },
  ]);
  expect(before.findings[0].problem).toContain('read 14,000 rows');

  const after = await application(RING, where(rewritten));
  expect(after.findings).toEqual([]);
  expect(after.state.totals.counts.rowsReturned).toBe(before.state.totals.counts.rowsReturned);
  expect(after.state.totals.counts.cassandraRowsRead).toBeLessThan(ROWS / 5);
});

test('pushdown that is off is named, and a range on a plain column is not', async () => {
  const [finding] = await findingsOf({ ...RING, 'spark.cassandra.sql.pushdown': 'false' }, where('kind = 2'));
  expect(finding.advice).toContain('spark.cassandra.sql.pushdown=true');
  expect(await findingsOf(RING, where('tag > 99'))).toEqual([]);
});

test('the index that is advised for a plain column serves its filter', async () => {
  const [{ advice }] = await findingsOf(RING, where('tag = 5'));
  await keyspace.client.execute(advice.slice(advice.indexOf('CREATE')));
  await until(() => keyspace.rows('SELECT id FROM readings WHERE tag = 5').catch(() => false));

  const { findings, state } = await application(RING, where('tag = 5'));
  expect([findings, state.totals.counts.cassandraRowsRead]).toEqual([[], Math.ceil((ROWS - 5) / 101)]);
});

slow(
  'remote reads, until each node has an executor',
  async () => {
    const hostIds = keyspace.hosts.map(({ hostId }) => hostId.toString());
    // As the operator would have it: executor N is on the node of replica N.
    const place = ({ dispatcher }: Driver) => {
      const add = dispatcher.addExecutor.bind(dispatcher);
      dispatcher.addExecutor = (link) => add({ ...link, node: `node-${link.id}` });
      const replicaNodes = Object.fromEntries(hostIds.map((hostId, index) => [hostId, `node-${index + 1}`]));
      dispatcher.place({ replicaNodes, incomingNodes: [] });
    };
    const scan = sql(`SELECT max(length(pad)) FROM ${table('readings')}`);
    const conf = { ...RING, 'spark.master': 'local-cluster[1,1,512]', 'spark.locality.wait': '0' };

    // Twice, so that the size is enough however the ring divides the rows.
    const before = await application(conf, async (spark) => [await scan(spark), await scan(spark)], place);
    expect(rulesOf(before.findings)).toEqual(['remote-reads']);
    const sides = hostIds.map((hostId) => before.state.replicas.get(hostId));
    expect(sides.map(({ localBytes, remoteBytes }) => [localBytes > 0, remoteBytes > 0])).toEqual([
      [true, false],
      [false, true],
      [false, true],
    ]);

    const after = await application({ ...conf, ...before.findings[0].conf }, scan, place);
    expect(after.findings).toEqual([]);
    expect(after.state.totals.counts.localBytes).toBeGreaterThan(ROWS * 1024);
  },
  120_000,
);

test('throttling is counted by replica', async () => {
  const { state } = await application({ ...RING, 'spark.cassandra.input.readsPerSec': '20' }, where('TRUE'));
  const byReplica = [...state.replicas.values()].reduce((total, { throttledMs }) => total + throttledMs, 0);
  expect(byReplica).toBeGreaterThan(0);
  expect(Math.abs(byReplica - state.totals.counts.throttledMs)).toBeLessThanOrEqual(3);
});

test('nulls that are written as tombstones, until they are ignored', async () => {
  const write = sql(`INSERT INTO ${table('sparse')} SELECT int(id), NULL, NULL, NULL, NULL, NULL FROM range(2000)`);
  const findings = await findingsOf(RING, write);
  expect(findings).toMatchObject([{ rule: 'tombstones', problem: expect.stringContaining('wrote 10,000 nulls') }]);
  expect(await findingsOf({ ...RING, ...findings[0].conf }, write)).toEqual([]);
});

test('tombstones that are read, until their grace is over', async () => {
  const marks = Array.from({ length: 12_000 }, (_unused, mark) => mark);
  await keyspace.rows('INSERT INTO buried (id) VALUES (1)');
  await keyspace.rows('UPDATE buried SET marks = marks - ? WHERE id = 1', [marks]);
  const read = sql(`SELECT * FROM ${table('buried')}`);
  expect(await findingsOf(RING, read)).toMatchObject([
    { rule: 'tombstones', problem: expect.stringContaining('12,000 tombstones for 1 row') },
  ]);

  await keyspace.client.execute('ALTER TABLE buried WITH gc_grace_seconds = 0');
  // Cassandra counts a tombstone's age in whole seconds.
  await until(async () => (await findingsOf(RING, read)).length === 0);
});
