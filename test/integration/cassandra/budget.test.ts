/** The budget and backing off, as the nodes see them, with executors in processes of their own. */
import { afterAll, afterEach, beforeAll, expect, it } from '@jest/globals';

import { Session } from '../../../engine/api/index.ts';
import { executorPids } from '../executor-processes.ts';
import { scratchFolder } from '../scratch.ts';
import { Relay } from './relay.fixture.ts';
import { TestKeyspace } from './ring.fixture.ts';

const keyspace = new TestKeyspace(2, [
  'CREATE TABLE pages (id int PRIMARY KEY, body text)',
  'CREATE TABLE copies (id int PRIMARY KEY, body text)',
  'CREATE TABLE hits (id int PRIMARY KEY, n counter)',
]);
afterAll(() => spark.stop());
const relay = new Relay();
const { root } = scratchFolder();
const catalog = `cassandra.${keyspace.name}`;
const ROWS = 300;
let spark: Session;

const rows = `SELECT id, repeat('x', 1000) FROM range(0, ${ROWS}, 1, 4)`;
const sum = async (query: string) => Object.values((await (await spark.sql(query)).first())!)[0];
const work = {
  scan: async () => expect(await sum(`SELECT sum(length(body)) FROM ${catalog}.pages`)).toBe(BigInt(1000 * ROWS)),
  join: async () => {
    const keys = `SELECT CAST(id AS INT) AS id FROM range(0, ${ROWS}, 1, 4)`;
    expect(await sum(`SELECT sum(length(body)) FROM (${keys}) JOIN ${catalog}.pages USING (id)`)).toBe(
      BigInt(1000 * ROWS),
    );
  },
  write: () => spark.sql(`INSERT INTO ${catalog}.copies ${rows}`),
};

const changed: string[] = [];
function set(settings: Record<string, string | number>): void {
  for (const [key, value] of Object.entries(settings)) {
    changed.push(`spark.cassandra.${key}`);
    spark.conf.set(`spark.cassandra.${key}`, String(value));
  }
}

const busiest = (requests = relay.requests()) => Math.max(...requests.map(({ inFlight }) => inFlight));

beforeAll(async () => {
  spark = await Session.builder()
    .master('local-cluster[2,2,1024]')
    .config('spark.local.dir', root)
    .config('spark.cassandra.connection.host', relay.host)
    .config('spark.cassandra.input.fetch.sizeInRows', 10)
    .config('directJoinSetting', 'on')
    .getOrCreate();
  await spark.sql(`INSERT INTO ${catalog}.pages ${rows}`);
  await work.scan();
});
afterEach(() => changed.splice(0).forEach((key) => spark.conf.unset(key)));

it.each(Object.entries(work))('holds all executors of a %s to the requests in flight', async (_name, run) => {
  relay.mischief = () => ({ delayMs: 10 });
  await run();
  expect(busiest()).toBeGreaterThan(2);

  relay.seen = [];
  const before = spark.metrics().throttledMs;
  set({ 'budget.requestsInFlight': 2 });
  await run();
  expect(busiest()).toBe(2);
  expect(spark.metrics().throttledMs).toBeGreaterThan(before);
});

it.each(Object.entries(work))('holds all executors of a %s to the bytes per second', async (_name, run) => {
  set({ 'budget.bytesPerSecond': 100_000 });
  await run();

  // A request is paid for after it is made, and a node's last ones may still be owed.
  for (const node of relay.nodes) {
    const requests = relay.requests(node);
    const seconds = (requests.at(-1)!.at - requests[0]!.at) / 1000;
    expect(requests.reduce((total, { bytes }) => total + bytes, 0)).toBeLessThan(120_000 * seconds + 40_000);
  }
});

it('holds a scan to readsPerSec', async () => {
  set({ 'input.readsPerSec': 10 });
  const [started, before] = [performance.now(), spark.metrics()];
  await work.scan();

  // Each task's first page is free, and four tasks run at once.
  const paced = relay.requests().length - (spark.metrics().tasksSucceeded - before.tasksSucceeded);
  expect(performance.now() - started).toBeGreaterThan((paced / 4) * 90);
  expect(spark.metrics().throttledMs).toBeGreaterThan(before.throttledMs);
});

it('slows a load that outruns a node, and loses no row to it', async () => {
  const [weak] = relay.nodes;
  const refused = () => relay.requests(weak).filter(({ inFlight }) => inFlight > 2).length;
  relay.mischief = ({ node, inFlight }) => (node === weak && inFlight > 2 ? 'overloaded' : { delayMs: 15 });
  set({ 'output.concurrent.writes': 16 });
  await spark.sql(`INSERT INTO ${catalog}.copies SELECT id + 1000, 'y' FROM range(0, 600, 1, 4)`);

  expect((await keyspace.rows('SELECT body FROM copies')).filter(({ body }) => body === 'y')).toHaveLength(600);
  expect(refused()).toBeGreaterThan(0);
  expect(refused()).toBeLessThan(relay.requests(weak).length / 2);
  expect(spark.metrics().requestsRetried).toBeGreaterThanOrEqual(refused());
});

it('backs off from a node whose latency is over the target, and recovers afterwards', async () => {
  const slow = relay.nodes[1];
  // Probes overlap, so a quick one could be answered between the first slow ones, and break their trend.
  let slowProbes = 10;
  relay.mischief = ({ node, kind }) => ({ delayMs: node === slow && kind === 'probe' && slowProbes-- > 0 ? 420 : 40 });
  set({ 'budget.requestsInFlight': 4, 'budget.latencyTarget': '400ms', 'output.concurrent.writes': 64 });
  await spark.sql(`INSERT INTO ${catalog}.copies SELECT id, 'z' FROM range(0, 1200, 1, 4)`);

  const inFlight = relay.requests(slow).map((request) => request.inFlight);
  expect(inFlight.join('')).toMatch(/^[1-4]*4[1-4]*[12]{10}[1-4]*4[1-4]*$/);
});

it('adds to no counter twice when the executors die in the middle of the write', async () => {
  set({ 'output.batch.grouping.key': 'none' });
  relay.mischief = () => {
    if (relay.requests().length === 40) for (const pid of executorPids(root)) process.kill(pid, 'SIGKILL');
    return undefined;
  };
  await expect(spark.sql(`INSERT INTO ${catalog}.hits SELECT id, 1 FROM range(0, 400, 1, 4)`)).rejects.toThrow(
    /CASSANDRA_WRITE_NOT_REPEATABLE.*again is not safe/,
  );
  expect(new Set((await keyspace.rows('SELECT n FROM hits')).map(({ n }) => n))).toEqual(new Set([1n]));
});
