import { setTimeout as sleep } from 'node:timers/promises';

import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';

import { Session } from '../../../engine/api/index.ts';
import { columnOf } from '../../../engine/arrow/values.ts';
import type { Call, Literal } from '../../../engine/plan/expressions.ts';
import { intLiteral } from '../../../engine/plan/expressions.ts';
import { INT } from '../../../engine/plan/types.ts';
import { splitFunction } from '../../../engine/sources/cassandra/pushdown/key-splits.ts';
import { type Sent, WatchedRequests } from './requests.fixture.ts';
import { contactPoints, settings, TestKeyspace } from './ring.fixture.ts';

const keyspace = new TestKeyspace(1, [
  'CREATE TABLE readings (sensor int, seq int, value int, PRIMARY KEY (sensor, seq))',
  'CREATE TABLE daily (site text, day int, total int, PRIMARY KEY ((site, day)))',
]);
const wider = new TestKeyspace(2, ['CREATE TABLE sensors (sensor int PRIMARY KEY, site text)']);
const requests = new WatchedRequests();

const SENSORS = 200;
const sensors = Array.from({ length: SENSORS }, (_, sensor) => sensor);

let spark: Session;
const named = (text: string) =>
  text.replaceAll('$sensors', `cassandra.${wider.name}.sensors`).replaceAll('$', `cassandra.${keyspace.name}.`);
const query = async (text: string) => (await spark.sql(named(text))).collect();
const planOf = async (text: string) => String((await query(`EXPLAIN ${text}`))[0]?.plan);
const view = async (name: string, options: object) => {
  const frame = await spark.read
    .format('cassandra')
    .options({ keyspace: keyspace.name, table: 'readings', ...options })
    .load();
  await frame.createOrReplaceTempView(name);
};
const start = (master: string) =>
  Session.builder().master(master).config('spark.cassandra.connection.host', contactPoints.join()).getOrCreate();

/** The sensors that a request asks for: one int, or a list of them. */
function sensorsIn({ cql, values: [bytes = Buffer.of()] }: Sent): number[] {
  if (!cql.includes('"sensor" IN')) return [bytes.readInt32BE()];
  return Array.from({ length: bytes.readInt32BE() }, (_, index) => bytes.readInt32BE(8 + 8 * index));
}

async function ownersOfSensors(): Promise<Map<number, string | undefined>> {
  const replicasOf = await keyspace.replicaFinder();
  const rows = await keyspace.rows('SELECT DISTINCT sensor, token(sensor) AS position FROM readings');
  return new Map(rows.map(({ sensor, position }) => [Number(sensor), replicasOf(position)[0]]));
}

beforeAll(async () => {
  const insert = 'INSERT INTO readings (sensor, seq, value) VALUES (?, ?, ?)';
  await Promise.all(
    sensors.flatMap((sensor) => [
      ...[0, 1, 2].map((seq) => keyspace.rows(insert, [sensor, seq, sensor * 10 + seq])),
      keyspace.rows('INSERT INTO daily (site, day, total) VALUES (?, ?, ?)', [
        `site ${sensor % 20}`,
        Math.floor(sensor / 20),
        sensor,
      ]),
      wider.rows('INSERT INTO sensors (sensor, site) VALUES (?, ?)', [sensor, `site ${sensor % 20}`]),
    ]),
  );
});

const JOINS = [
  ['SELECT count(*) AS n, sum(value) AS sum FROM range(10, 13) JOIN $readings ON sensor = id', 9, 999],
  ['SELECT count(*) AS n, sum(value) AS sum FROM range(40) JOIN $readings ON sensor = id % 2 AND seq = 1', 40, 240],
  [
    'SELECT count(*) AS n, sum(value) AS sum FROM range(6) JOIN $readings ON sensor = 7 + id DIV 4 AND seq = id % 4',
    5,
    374,
  ],
  [
    'SELECT count(*) AS n, sum(value) AS sum FROM range(198, 203) LEFT JOIN $readings ON sensor = id AND seq > 1',
    5,
    3974,
  ],
  ['SELECT count(*) AS n, sum(id) AS sum FROM range(195, 205) LEFT ANTI JOIN $readings ON sensor = id', 5, 1010],
  ['SELECT count(*) AS n, sum(id) AS sum FROM range(195, 205) WHERE id IN (SELECT sensor FROM $readings)', 5, 985],
  [
    'SELECT count(*) AS n, sum(value) AS sum FROM VALUES (1L), (NULL), (4294967297L) AS v(id) LEFT JOIN $readings ON sensor = id',
    5,
    33,
  ],
  [
    "SELECT count(*) AS n, sum(total) AS sum FROM range(3) JOIN $daily ON day = id WHERE site IN ('site 1', 'site 2')",
    6,
    129,
  ],
] as const;

describe('on one executor', () => {
  beforeAll(async () => void (spark = await start('local[2]')));
  afterAll(() => spark.stop());

  it.each(JOINS)('looks up the keys of %s', async (text, n, sum) => {
    expect(await query(text)).toEqual([{ n: BigInt(n), sum: BigInt(sum) }]);
    expect(requests.sent.filter(({ cql }) => cql.includes('token('))).toEqual([]);
    expect(await planOf(text)).toContain('Look up cassandra.');
  });

  it.each([
    ['a join', 'SELECT value FROM range(200) JOIN $readings ON sensor = id'],
    [
      'a long IN',
      `SELECT value FROM $readings WHERE sensor IN (${Array.from({ length: 3000 }, (_, id) => id).join()})`,
    ],
  ])('asks each node only for the keys that it holds, several at a time, in %s', async (_kind, text) => {
    expect(await query(text)).toHaveLength(3 * SENSORS);
    const owners = await ownersOfSensors();
    const asked = requests.sent.flatMap((request) =>
      sensorsIn(request).map((sensor) => [sensor, String(request.options.host?.hostId)] as const),
    );

    expect(new Map(asked.filter(([sensor]) => sensor < SENSORS))).toEqual(owners);
    expect(requests.sent.length).toBeLessThan(asked.length / 10);
  });

  it('chooses by the real number of keys, and obeys directJoinSetting', async () => {
    const scans = async (options: object, keys: number) => {
      await view('sized', { 'spark.cassandra.table.size.in.bytes': '1m', ...options });
      requests.sent = [];
      const rows = await query(
        `SELECT value FROM range(5000) JOIN sized ON sensor = id WHERE sqrt(id) < sqrt(${keys})`,
      );
      expect(rows).toHaveLength(3 * Math.min(keys, SENSORS));
      return requests.sent.some(({ cql }) => cql.includes('token('));
    };

    expect(await scans({}, 10)).toBe(false);
    expect(await scans({}, 5000)).toBe(true);
    expect(await scans({ directJoinSizeRatio: 5 }, 5000)).toBe(false);
    expect(await scans({ directJoinSetting: 'on' }, 5000)).toBe(false);
    expect(await scans({ directJoinSetting: 'off' }, 10)).toBe(true);
  });

  it('looks keys up although the other side was guessed to be the larger', async () => {
    await view('large', { 'spark.cassandra.table.size.in.bytes': '100m' });
    const few = spark.sparkContext.parallelize([5, 6]).toDF('sensor INT');
    expect(await few.join(await spark.table('large'), 'sensor').count()).toBe(6);
    expect(requests.rows).toBe(6);
  });

  it('has no more keys in flight than concurrent.reads', async () => {
    let [inFlight, most] = [0, 0];
    requests.intercept = async (request, send) => {
      most = Math.max(most, (inFlight += sensorsIn(request).length));
      await sleep(5);
      return send().finally(() => (inFlight -= sensorsIn(request).length));
    };
    await view('narrow', { 'spark.cassandra.concurrent.reads': 45 });

    expect(await query('SELECT value FROM range(200) JOIN narrow ON sensor = id')).toHaveLength(3 * SENSORS);
    expect(most).toBe(40);
  });

  it('counts each key towards readsPerSec', async () => {
    await view('paced', { 'spark.cassandra.input.readsPerSec': 40 });
    const before = (await spark.metrics()).throttledMs;
    expect(await query('SELECT value FROM range(60) JOIN paced ON sensor = id')).toHaveLength(180);
    expect(requests.sent).toHaveLength(60);
    expect((await spark.metrics()).throttledMs - before).toBeGreaterThan(200);
  });
});

describe('the splits of keys', () => {
  it('name the replica of each key of a join, and take keys evenly', async () => {
    const table = await keyspace.open('readings');
    const plan = await table.lookUpBy(['sensor'], [], settings)?.plan({ fields: table.fields, parallelism: 3 }, 6000);
    const [map] = (plan?.splitOf([intLiteral(0)]) as Call).args as Literal[];
    const numbers = [
      ...(splitFunction(map?.value as string).overColumns([columnOf(sensors, INT)], SENSORS).values as Int32Array),
    ];

    expect(new Map(sensors.map((sensor) => [sensor, plan?.splits[numbers[sensor] ?? -1]?.replicas.join()]))).toEqual(
      await ownersOfSensors(),
    );
    expect(new Set(numbers).size).toBe(plan?.splits.length);
    expect(plan?.splits.length).toBeGreaterThanOrEqual(6);
  });

  it('spread an IN list over tasks beside its replicas', async () => {
    const table = await keyspace.open('readings');
    const filters = [{ kind: 'in', column: 'sensor', values: sensors } as const];
    const { splits } = await table.planScan({ fields: table.fields, parallelism: 2, filters }, settings);
    const placed = splits.flatMap(({ part, replicas }) =>
      (part.keys ?? []).map(([key = '']) => [Number.parseInt(key, 16), replicas.join()] as const),
    );
    expect([placed.length, new Map(placed)]).toEqual([SENSORS, await ownersOfSensors()]);
  });
});

describe('on two executors', () => {
  beforeAll(async () => {
    spark = await start('local-cluster[2,1,512]');
    await spark.sql('SET spark.sql.autoBroadcastJoinThreshold = -1');
  });
  afterAll(() => spark.stop());

  async function withoutShuffle(text: string) {
    const before = await spark.metrics();
    const rows = await query(text);
    const after = await spark.metrics();
    expect(after.shuffleBytes).toBe(before.shuffleBytes);
    expect(after.tasksSucceeded - before.tasksSucceeded).toBeGreaterThan(2);
    return rows.sort((a, b) => Number(a.sensor) - Number(b.sensor));
  }

  it('sends keys to their splits, and gives the same answers', async () => {
    for (const [text, n, sum] of JOINS) expect(await query(text)).toEqual([{ n: BigInt(n), sum: BigInt(sum) }]);
    expect(await planOf(JOINS[0][0])).toContain('shuffled by cassandra_split(');
  });

  it('groups by the partition key with no shuffle', async () => {
    expect(await withoutShuffle('SELECT sensor, sum(value) AS sum FROM $readings GROUP BY sensor')).toEqual(
      sensors.map((sensor) => ({ sensor, sum: BigInt(sensor * 30 + 3) })),
    );
  });

  it('joins two tables on their partition keys with no shuffle, although they are replicated differently', async () => {
    const text = 'SELECT sensor, site, value FROM $readings LEFT JOIN $sensors USING (sensor) WHERE seq = 2';
    expect(await withoutShuffle(text)).toEqual(
      sensors.map((sensor) => ({ sensor, site: `site ${sensor % 20}`, value: sensor * 10 + 2 })),
    );
  });

  it('shuffles for a part of the partition key', async () => {
    expect(await query('SELECT site, count(*) FROM $daily GROUP BY site HAVING count(*) = 10')).toHaveLength(20);
  });
});
