/** Writes through a session, checked with the plain driver and by what the nodes are sent. */
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';

import type { Session } from '../../../engine/api/index.ts';
import { Relay } from './relay.fixture.ts';
import { newSession, TestKeyspace } from './ring.fixture.ts';

const keyspace = new TestKeyspace(2, [
  `CREATE TABLE items (id int, seq int, owner text static, v int, names list<text>, tags set<text>, prices map<text, int>,
     fixed frozen<list<int>>, PRIMARY KEY (id, seq))`,
  'CREATE TABLE hits (id int PRIMARY KEY, n counter, m counter)',
]);
afterAll(() => spark.stop());
const relay = new Relay();
let spark: Session;

beforeAll(async () => {
  spark = await newSession();
  spark.conf.set('spark.cassandra.connection.host', relay.host);
  // Each node learns the statements here, so that no later request is sent twice for want of that.
  await write('SELECT id + 9000 AS id, 0 AS seq, 0 AS v FROM range(60)');
  await write('SELECT id + 9000 AS id, 0 AS n FROM range(60)', { table: 'hits' });
});

async function write(query: string, options: Record<string, string | number | boolean> = {}, mode = 'append') {
  const writer = (await spark.sql(query)).write.format('cassandra').mode(mode as 'append');
  await writer.options({ keyspace: keyspace.name, table: 'items', ...options }).save();
}

const output = (settings: Record<string, string | number | boolean>) =>
  Object.fromEntries(Object.entries(settings).map(([key, value]) => [`spark.cassandra.output.${key}`, value]));

const select = async (columns: string, id: number) =>
  (await keyspace.rows(`SELECT ${columns} FROM items WHERE id = ?`, [id])).map(Object.values);

async function counted<Name extends keyof ReturnType<Session['metrics']>>(name: Name, work: () => Promise<unknown>) {
  const before = spark.metrics()[name];
  await work();
  return spark.metrics()[name] - before;
}

describe('batches', () => {
  /** One task, with rows of 12 bytes and a write time of 8. */
  const rows = (first: number, partitions: number) =>
    `SELECT ${first} + id % ${partitions} AS id, id AS seq, 1 AS v FROM range(0, 120, 1, 1)`;
  const sizes = () => relay.requests().map(({ statements }) => statements);
  const stored = async (first: number) =>
    (await keyspace.rows('SELECT id FROM items')).filter(({ id }) => Number(id) >= first && Number(id) < first + 200);

  it.each([
    [1000, {}, Array(3).fill(40)],
    [1200, { 'batch.size.bytes': 200 }, Array(12).fill(10)],
    [1400, { 'batch.size.bytes': 200, 'batch.size.rows': 20 }, Array(6).fill(20)],
    [1600, { 'batch.grouping.key': 'none' }, Array(120).fill(1)],
    [1800, { 'batch.grouping.buffer.size': 1 }, Array(120).fill(1)],
  ])('of three partitions from %d on follow %j', async (first, settings, expected) => {
    await write(rows(first, 3), output(settings));
    expect(sizes()).toEqual(expected);
    expect(await stored(first)).toHaveLength(120);
  });

  it('hold the partitions of one set of replicas when asked to', async () => {
    await write(rows(2000, 120), output({ 'batch.grouping.key': 'replica_set', 'batch.size.rows': 120 }));

    const replicasOf = await keyspace.replicaFinder();
    const tokens = await keyspace.rows('SELECT id, token(id) AS position FROM items');
    const written = tokens.filter(({ id }) => Number(id) >= 2000 && Number(id) < 2200);
    const sets = Map.groupBy(written, ({ position }) => replicasOf(position).join());
    expect(written).toHaveLength(120);
    expect(sizes().sort()).toEqual([...sets.values()].map(({ length }) => length).sort());
  });

  it('are in flight no more at once than concurrent.writes', async () => {
    relay.mischief = () => ({ delayMs: 10 });
    await write(rows(2200, 1), output({ 'batch.size.rows': 3, 'concurrent.writes': 1 }));
    expect(new Set(relay.requests().map(({ inFlight }) => inFlight))).toEqual(new Set([1]));
    const times = relay.requests().map(({ at }) => at);
    expect(Math.min(...times.slice(1).map((at, index) => at - times[index]!))).toBeGreaterThan(8);
  });

  it('go no faster than throughputMBPerSec, and the wait is counted', async () => {
    const limited = output({ 'batch.size.rows': 10, throughputMBPerSec: 2400 / 2 ** 20 });
    const started = performance.now();
    const throttledMs = await counted('throttledMs', () => write(rows(2400, 1), limited));
    // The twelfth batch waits for the eleven before it: 2,200 bytes.
    expect(relay.requests().at(-1)!.at - started).toBeGreaterThan(900);
    expect(throttledMs).toBeGreaterThan(0);
  });
});

describe('a TTL and a write time', () => {
  const stamps = (id: number, column = 'v') => select(`ttl(${column}), writetime(${column})`, id);
  const about = (seconds: number) => expect.closeTo(seconds, -2.5);

  it('can be constant, as options or as settings', async () => {
    await write('SELECT 1 AS id, 0 AS seq, 1 AS v', { ttl: 5000, writetime: 77 });
    await write('SELECT 1 AS id, 1 AS seq, 1 AS v', output({ ttl: 9000, timestamp: 1_700_000_000_000_001 }));
    expect(await stamps(1)).toEqual([
      [about(5000), 77n],
      [about(9000), 1_700_000_000_000_001n],
    ]);
  });

  it('can come from each row, so that a copy of a frozen collection keeps them', async () => {
    const started = BigInt(Date.now()) * 1000n;
    const rows = 'VALUES (2, 0, array(1), 4000, 123), (2, 1, array(2), NULL, NULL) AS t (id, seq, fixed, Left, at)';
    await write(rows, { ttl: 'left', writetime: 'at' });
    const [first, [ttl, writetime] = []] = await stamps(2, 'fixed');
    expect([first, ttl]).toEqual([[about(4000), 123n], null]);
    expect(writetime).toBeGreaterThanOrEqual(started);
  });

  it('take a TIMESTAMP to the microsecond, a column of the table, and an append', async () => {
    const rows = "SELECT 3 AS id, 0 AS seq, 6000 AS v, array('a') AS tags, timestamp_micros(1000001) AS at";
    await write(rows, { ttl: 'v', writetime: 'at', 'collection.tags': 'append' });
    expect(await select('v, ttl(v), writetime(v)', 3)).toEqual([[6000, about(6000), 1_000_001n]]);
  });

  it('fail by name when one is out of range', async () => {
    await expect(write('SELECT 4 AS id, 0 AS seq, -1 AS left', { ttl: 'left' })).rejects.toThrow(
      /column "left" .* -1 is not a TTL/,
    );
  });
});

it('counts the nulls that leave tombstones, and writes none with ignoreNulls', async () => {
  const rows = 'SELECT 5 AS id, id AS seq, CAST(NULL AS INT) AS v FROM range(7)';
  expect(await counted('nullsWritten', () => write(rows))).toBe(7);
  expect(await counted('nullsWritten', () => write(rows, output({ ignoreNulls: true })))).toBe(0);
});

it('with ifNotExists, adds the new rows of a partition and keeps the old', async () => {
  await write('SELECT 6 AS id, 1 AS seq, 1 AS v');
  const rows = 'SELECT 6 AS id, id AS seq, 2 AS v FROM range(0, 3, 1, 1)';
  expect(await counted('rowsWritten', () => write(rows, output({ ifNotExists: true, ttl: 9000 })))).toBe(2);
  expect((await select('v', 6)).flat()).toEqual([2, 1, 2]);
});

it('appends to, prepends to and removes from collections', async () => {
  const change = (how: string, values: string) =>
    write(
      `VALUES (7, 0, ${values}) AS t (id, seq, names, tags, prices)`,
      Object.fromEntries(['names', 'tags', 'PRICES'].map((name) => [`collection.${name}`, how])),
    );
  await change('overwrite', "array('b', 'x'), array('b', 'x'), map('b', 1, 'x', 0)");
  await change('append', "array('c', 'b'), array('c', 'b'), map('c', 3, 'b', 2)");
  await change('append', 'NULL, NULL, NULL');
  await write('SELECT 7 AS id, 0 AS seq, NULL AS names, NULL AS tags, NULL AS prices', output({ ignoreNulls: true }));
  await change('remove', "array('x'), array('x'), array('x')");
  await write("SELECT 7 AS id, 0 AS seq, array('a') AS names", { 'collection.names': 'prepend' });

  const [[names, tags, prices] = []] = await select('names, tags, prices', 7);
  expect(names).toEqual(['a', 'b', 'c', 'b']);
  expect([...(tags as string[])]).toEqual(['b', 'c']);
  expect(Object.fromEntries(prices as Map<string, number>)).toEqual({ b: 2, c: 3 });
});

it('takes the options of a view in SQL, which can still be read', async () => {
  const options = `keyspace '${keyspace.name}', table 'items', \`collection.tags\` 'append', ttl '9000'`;
  await spark.sql(`CREATE TEMP VIEW tagging USING cassandra OPTIONS (${options})`);
  for (const tag of ['a', 'b']) await spark.sql(`INSERT INTO tagging (id, seq, tags) VALUES (9, 0, array('${tag}'))`);
  expect(await (await spark.sql('SELECT tags FROM tagging WHERE id = 9')).collect()).toEqual([{ tags: ['a', 'b'] }]);
});

it('writes a static column with the partition key alone', async () => {
  await write("SELECT 8 AS id, 'ann' AS owner");
  expect(await select('seq, owner', 8)).toEqual([[null, 'ann']]);
});

it('deletes columns, rows and partitions, and spares what is newer than its write time', async () => {
  await write('SELECT 10 + id % 2 AS id, id DIV 2 AS seq, 1 AS v FROM range(8)', { writetime: 100 });
  await write('SELECT 10 AS id, 0 AS seq', { 'delete.columns': 'v, tags' });
  await write('SELECT 10 AS id, 1 AS seq', { delete: true });
  await write('SELECT 10 AS id, 2 AS seq', { delete: true, writetime: 99 });
  await write('SELECT 11 AS id', { delete: true });

  expect(await select('seq, v', 10)).toEqual([
    [0, null],
    [2, 1],
    [3, 1],
  ]);
  expect(await select('seq', 11)).toEqual([]);
  await expect(write('SELECT 10 AS id', { delete: true }, 'overwrite')).rejects.toThrow('takes the mode append');
});

it('counts rows that share a key, and refuses them when asked to check', async () => {
  const rows = 'SELECT 12 AS id, least(id, 3) AS seq FROM range(6)';
  await expect(write(rows, { checkDuplicateKeys: true })).rejects.toThrow(
    '[DUPLICATE_KEY] 3 rows have the key (id, seq) = (12, 3). Nothing was written.',
  );
  expect(await select('seq', 12)).toEqual([]);

  expect(await counted('rowsWritten', () => write(rows))).toBe(6);
  await write('SELECT 12 AS id, id AS seq FROM range(5)', { checkDuplicateKeys: true });
  expect(await select('seq', 12)).toHaveLength(5);
});

it('lets Cassandra refuse a statement before it truncates', async () => {
  await write('SELECT 13 AS id, 0 AS seq');
  const options = { 'collection.fixed': 'append', 'confirm.truncate': true };
  const refusal = write('SELECT 13 AS id, 1 AS seq, array(1) AS fixed', options, 'overwrite');
  await expect(refusal).rejects.toThrow(/frozen collection column fixed\)\.$/);
  expect(await select('seq', 13)).toEqual([[0]]);
});

it('says after any failure that rows may be there, and whether a rerun is safe', async () => {
  await expect(write('SELECT 14 AS id, 1 DIV id AS seq FROM range(3)')).rejects.toMatchObject({
    condition: 'DIVIDE_BY_ZERO',
    message: expect.stringMatching(/Some rows may already be in the table\. Running the write again is safe\.$/),
  });
  await expect(write(`SELECT id, seq, 1 DIV (v - v) AS v FROM cassandra.${keyspace.name}.items`)).rejects.toThrow(
    'it reads the table',
  );
});

it('tries another replica after a pause, and gives a ring that stays down up at the deadline', async () => {
  relay.mischief = () => 'bootstrapping';
  const options = { ...output({ 'retry.deadline': '300ms' }), 'spark.cassandra.query.retry.count': -1 };
  await expect(write('SELECT 15 AS id, 0 AS seq, 0 AS v', options)).rejects.toThrow(
    /bootstrapping, after [2-4] attempts/,
  );

  const [first, second] = relay.requests();
  expect(second?.node).not.toBe(first?.node);
  expect(second!.at - first!.at).toBeGreaterThan(45);
});

describe('a request whose answer is lost', () => {
  const loseFirst = () => (relay.mischief = () => (relay.requests().length === 0 ? 'lose-answer' : undefined));
  const hits = async (id: number) => (await keyspace.rows('SELECT n, m FROM hits WHERE id = ?', [id]))[0];

  it('is sent again if that is harmless', async () => {
    loseFirst();
    await write('SELECT 20 AS id, 0 AS seq, 1 AS v');
    expect(relay.requests()).toHaveLength(2);
    expect(await select('v', 20)).toEqual([[1]]);
  });

  it('is sent again with later write times if it overwrites lists, which would otherwise double', async () => {
    loseFirst();
    await write("SELECT 24 AS id, id AS seq, array('a', 'b') AS names, NULL AS v FROM range(0, 2, 1, 1)");
    expect(await select('names', 24)).toEqual([[['a', 'b']], [['a', 'b']]]);
    expect(relay.requests().length).toBeGreaterThan(1);
  });

  it('is not sent again, by the task or by another, if it adds to a counter', async () => {
    loseFirst();
    await expect(write('SELECT 21 AS id, 5 AS n', { table: 'hits' })).rejects.toThrow(
      /may have been applied.*again is not safe: it would add to counters twice/,
    );
    expect(await hits(21)).toEqual({ n: 5n, m: null });
  });

  it('is not sent again if it appends to a list', async () => {
    relay.mischief = () => 'lose-answer';
    await expect(
      write("SELECT 22 AS id, 0 AS seq, array('a') AS names", { 'collection.names': 'append' }),
    ).rejects.toThrow('it would add to lists twice');
    expect(await select('names', 22)).toEqual([[['a']]]);
  });

  it('differs from one that was turned away, which adds to counters when it is sent again', async () => {
    relay.mischief = () => (relay.requests().length === 0 ? 'bootstrapping' : undefined);
    await write('SELECT 23 AS id, id AS n, if(id = 2, -7, NULL) AS m FROM range(0, 5, 1, 1)', { table: 'hits' });
    expect(relay.requests().length).toBeGreaterThan(1);
    expect(await hits(23)).toEqual({ n: 10n, m: -7n });
  });
});
