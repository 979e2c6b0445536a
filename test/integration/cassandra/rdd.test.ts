import { afterAll, beforeAll, expect, it } from '@jest/globals';

import { functions as F, type Row, type Session, type SparkContext } from '../../../engine/api/index.ts';
import { node } from '../../../engine/api/rdd/stored-methods.ts';
import { WatchedRequests } from './requests.fixture.ts';
import { newSession, TestKeyspace } from './ring.fixture.ts';

const keyspace = new TestKeyspace(2, [
  `CREATE TABLE readings (sensor int, ts timestamp, "a.b" text, value bigint, PRIMARY KEY (sensor, ts))
     WITH CLUSTERING ORDER BY (ts DESC)`,
]);
const requests = new WatchedRequests();

const [SENSORS, EACH] = [60, 12];
const upTo = (count: number) => Array.from({ length: count }, (_, index) => index);
const at = (second: number) => new Date(Date.UTC(2026, 0, 1, 0, 0, second));
const valueOf = (sensor: number, second: number) => 2n ** 60n + BigInt(sensor * 100 + second);

let spark: Session;
let sc: SparkContext;
const readings = (options = {}) => sc.cassandraTable(keyspace.name, 'readings', options);
const byText = <Item>(items: Item[]) => items.toSorted((a, b) => String(a).localeCompare(String(b)));

beforeAll(async () => {
  const query = `INSERT INTO readings (sensor, ts, "a.b", value) VALUES (?, ?, 'it''s', ?) USING TIMESTAMP 5`;
  const rowsOf = (sensor: number) =>
    upTo(EACH).map((second) => ({ query, params: [sensor, at(second), valueOf(sensor, second)] }));
  await Promise.all(
    upTo(SENSORS).map((sensor) => keyspace.client.batch(rowsOf(sensor), { prepare: true, logged: false })),
  );
  spark = await newSession();
  sc = spark.sparkContext;
});

afterAll(() => spark.stop());

it('selects columns, and has Cassandra apply where with its values bound', async () => {
  const rows = await readings()
    .select('a.b', 'value', F.writetime('value').as('written'))
    .where('sensor IN ? AND ts > ?', [3, 999], at(9))
    .where(`"a.b" = 'it''s' AND value < ?`, valueOf(3, 11))
    .collect();

  expect(rows).toEqual([{ 'a.b': "it's", value: valueOf(3, 10), written: 5n }]);
  expect(requests.rows).toBe(1);
  expect(await readings().where('"a.b" = ?', "x' OR 'a' = 'a").count()).toBe(0);
});

it('refuses a value that its column cannot hold, a missing value, and a table that is not there', async () => {
  await expect(readings().where('sensor = ?', 1.9).count()).rejects.toThrow('1.9');
  expect(() => readings().where("sensor = ? AND x = '?' AND ts > ?", 1)).toThrow('has 2 ? and was given 1 values');
  await expect(sc.cassandraTable(keyspace.name, 'reading').count()).rejects.toThrow('Did you mean "readings"?');
});

it('limits and counts', async () => {
  expect(await readings().where('ts < ?', at(2)).cassandraCount()).toBe(2 * SENSORS);
  expect(requests.sent.filter(({ cql }) => !cql.includes('count(*)'))).toEqual([]);
  expect(await readings().limit(7).collect()).toHaveLength(7);
  expect(await readings().perPartitionLimit(1).cassandraCount()).toBe(SENSORS);
  const latest = await readings().perPartitionLimit(1).select('ts').collect();
  expect(latest).toEqual(Array(SENSORS).fill({ ts: at(EACH - 1) }));
});

it('spans whole partitions in clustering order with no shuffle, however small the pages', async () => {
  const before = (await spark.metrics()).shuffleBytes;
  const spans = readings({ 'spark.cassandra.input.fetch.sizeInRows': 5 }).spanBy((row) => row.sensor);
  const found = (await spans.collect()).map(([sensor, rows]) => [sensor, rows.map((row) => row.value)] as const);

  expect(found.toSorted(([a], [b]) => Number(a) - Number(b))).toEqual(
    upTo(SENSORS).map((sensor) => [
      sensor,
      upTo(EACH)
        .reverse()
        .map((second) => valueOf(sensor, second)),
    ]),
  );
  expect((await spark.metrics()).shuffleBytes).toBe(before);
  expect(await spans.getNumPartitions()).toBeGreaterThan(2);
});

it('joins records with the rows of their keys, by look-ups', async () => {
  const alarms = [1, 1, 2, 999].map((sensor, index) => ({ sensor, ts: at(index), tags: new Set([index]) }));
  const pairs = await sc
    .parallelize(alarms, 2)
    .joinWithCassandraTable(keyspace.name, 'readings')
    .on('sensor', 'ts')
    .select<[object, Row]>('value')
    .collect();

  expect(pairs.sort((a, b) => Number((a[1].value as bigint) - (b[1].value as bigint)))).toEqual(
    alarms.slice(0, 3).map((alarm, index) => [alarm, { value: valueOf(alarm.sensor, index) }]),
  );
  expect([requests.rows, requests.sent.some(({ cql }) => cql.includes('token('))]).toEqual([3, false]);
});

it('keeps the records that have no row in a left join', async () => {
  const joined = sc
    .parallelize([4, 4, 999, null])
    .leftJoinWithCassandraTable(keyspace.name, 'readings')
    .where('ts >= ?', at(11));
  const pairs = (await joined.collect()).map(([sensor, row]) => [sensor, row && row.value]);
  expect(byText(pairs)).toEqual(
    byText([
      [4, valueOf(4, 11)],
      [4, valueOf(4, 11)],
      [999, null],
      [null, null],
    ]),
  );
});

it('refuses a join that lacks the partition key', async () => {
  const join = <Item extends object>(record: Item) =>
    sc.parallelize([record]).joinWithCassandraTable(keyspace.name, 'readings');
  await expect(
    join({ ts: at(0) })
      .on('ts')
      .count(),
  ).rejects.toThrow('on its whole partition key');
  await expect(join({ sensr: 1 }).count()).rejects.toThrow('no value for the key column "sensor"');
});

it('repartitions by replica: every partition has keys of its one node, and about as many as the others', async () => {
  const placed = sc
    .range(1200)
    .map((sensor) => [sensor, 'kept'])
    .repartitionByCassandraReplica(keyspace.name, 'readings', 4);
  const partitions = (await placed.glom().collect()) as [number, string][][];
  const replicasOf = await keyspace.replicaFinder();
  const tokens = await keyspace.rows('SELECT DISTINCT sensor, token(sensor) AS position FROM readings');

  for (const { sensor, position } of tokens) {
    const partition = partitions.findIndex((records) => records.some(([key]) => key === sensor));
    expect(replicasOf(position)).toContain(placed[node].replicas(partition).join());
  }
  expect([partitions.length, partitions.flat().length, partitions[0]?.[0]?.[1]]).toEqual([12, 1200, 'kept']);
  expect(Math.min(...partitions.map(({ length }) => length))).toBeGreaterThan(40);
});
