import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { types } from 'cassandra-driver';
import * as fc from 'fast-check';

import { functions as F, type Session } from '../../../engine/api/index.ts';
import { isFullRun } from '../../sampling.ts';
import { WatchedRequests } from './requests.fixture.ts';
import { newSession, TestKeyspace } from './ring.fixture.ts';

const keyspace = new TestKeyspace(2, [
  `CREATE TABLE events ("Site" text, day int, kind text, at timestamp, id int, score double, tag text, "Name" text,
     plain int, note text STATIC, PRIMARY KEY (("Site", day), kind, at)) WITH CLUSTERING ORDER BY (kind ASC, at DESC)`,
  'CREATE INDEX by_tag ON events (tag)',
  "CREATE INDEX by_score ON events (score) USING 'sai'",
  `CREATE INDEX by_name ON events ("Name") USING 'sai' WITH OPTIONS = {'case_sensitive': 'false'}`,
  'CREATE TABLE keyed (a int, b int, c int, d int, s int STATIC, PRIMARY KEY ((a, b), c, d))',
  'CREATE INDEX ON keyed (b)',
  ...['a', 'd', 's'].map((column) => `CREATE INDEX ON keyed (${column}) USING 'sai'`),
  `CREATE TABLE cells (id uuid, at timeuuid, value text, tags set<text>, pair frozen<list<int>>, amount decimal,
     huge varint, moment timestamp, PRIMARY KEY (id, at))`,
]);
const requests = new WatchedRequests();

const START = Date.UTC(2026, 0, 1);
const SITES = ['a', "o'b", 'é', ''];
const events = Array.from({ length: 480 }, (_, id) => ({
  Site: SITES[id % 4],
  day: (id >> 2) % 5,
  kind: ['', 'x', 'y'][Math.floor(id / 20) % 3],
  at: new Date(START + Math.floor(id / 60)),
  id,
  score: [0, -0, NaN, -1.5, 2.5, 7, null][id % 7],
  tag: `tag ${id % 11}`,
  Name: ['Ann', 'ann', 'Bo'][id % 3],
  plain: id % 13,
}));
/** A partition that has only a static value gives a row too. */
const ROWS = events.length + 1;

const ID = 'abcdef00-0000-4000-8000-000000000001';
/** As text, the later of these is the smaller. */
const [EARLY, LATE] = ['ffffffff-0000-1000-8000-000000000000', '00000000-0001-1000-8000-000000000000'];

let spark: Session;
const load = (table: string, options = {}) =>
  spark.read
    .format('cassandra')
    .options({ keyspace: keyspace.name, table, ...options })
    .load();
const query = async (text: string) => (await spark.sql(text.replaceAll('$', `cassandra.${keyspace.name}.`))).collect();
const planOf = async (text: string) => String((await query(`EXPLAIN ${text}`))[0]?.plan);
const idsOf = (rows: Record<string, unknown>[]) => rows.map(({ id }) => Number(id ?? -1)).sort((a, b) => a - b);

beforeAll(async () => {
  const insert =
    'INSERT INTO events ("Site", day, kind, at, id, score, tag, "Name", plain) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)';
  await Promise.all(events.map((event) => keyspace.rows(insert, Object.values(event))));
  await keyspace.rows(`INSERT INTO events ("Site", day, note) VALUES ('a', 1, 'shared')`);
  await keyspace.rows(`INSERT INTO events ("Site", day, note) VALUES ('a', 9, 'alone')`);
  await keyspace.rows(
    `INSERT INTO cells (id, at, value, tags, pair) VALUES (${ID}, ${EARLY}, 'early', {'p', 'q'}, [1, 2])
     USING TTL 5000 AND TIMESTAMP 77`,
  );
  await keyspace.rows(
    `INSERT INTO cells (id, at, value, amount, huge, moment)
     VALUES (${ID}, ${LATE}, 'late', 1.0000000000000000000000500, -${'9'.repeat(45)}, ${2n ** 63n - 1n}) USING TIMESTAMP 88`,
  );
  spark = await newSession();
  await (await load('events', { pushdown: false })).createOrReplaceTempView('unpushed');
});

afterAll(() => spark.stop());

describe('a filter', () => {
  const at = (milliseconds: string) => `TIMESTAMP '2026-01-01 00:00:00.${milliseconds}Z'`;

  it.each([
    ["Site = 'o\\'b' AND day = 3", "Keys: [Site, day], PushedFilters: [Site = o'b, day = 3]", 24],
    ["Site IN ('a', '', 'none') AND day IN (0, 2, 2)", 'Site IN (a, , none), day IN (0, 2, 2)', 96],
    [`Site = 'a' AND day = 0 AND kind = 'x' AND at >= ${at('002')} AND at < ${at('0045')}`, 'kind = x, at >=', 3],
    ["kind IN ('x', 'y') AND at > " + at('0065'), 'PushedFilters: [kind IN (x, y), at > 2026', 40],
    ["kind > 'a' AND kind > 'x'", 'PushedFilters: [kind > x]', 160],
    ["tag = 'tag 3'", 'PushedFilters: [tag = tag 3], Indexes: [by_tag]', 44],
    ['score > 1 AND score <= 2.5', 'Indexes: [by_score]', 68],
  ])('has Cassandra give only the rows where %s', async (condition, explained, count) => {
    const text = `SELECT id FROM $events WHERE ${condition}`;
    expect([(await query(text)).length, requests.rows]).toEqual([count, count]);
    expect(await planOf(text)).toContain(explained);
    expect(requests.sent.filter(({ cql }) => /['\d]/.test(cql.replace(keyspace.name, '')))).toEqual([]);
  });

  it('tests again what an index that ignores case has found', async () => {
    const rows = await query("SELECT id FROM $events WHERE name = 'ann'");
    expect(idsOf(rows)).toEqual(idsOf(events.filter(({ Name }) => Name === 'ann')));
    expect(requests.rows).toBe(320);
  });

  it('stays in the engine when CQL cannot say it, or pushdown is off', async () => {
    expect(await planOf("SELECT id FROM $events WHERE day = 1 AND (plain = 2 OR kind = 'x')")).not.toContain('Pushed');
    expect(await query("SELECT id FROM unpushed WHERE Site = 'a' AND day = 0")).toHaveLength(24);
    expect(requests.rows).toBe(ROWS);
  });

  it('can restrict clustering columns while only a static one is read', async () => {
    const rows = await query("SELECT note FROM $events WHERE Site = 'a' AND day = 1 AND kind = 'x'");
    expect(rows).toEqual(Array(8).fill({ note: 'shared' }));
  });

  it('gives the same rows pushed or not', async () => {
    const constants = {
      Site: ["'a'", "'é'", "''", 'NULL'],
      day: ['0', '1', '9', '3000000000', '1.5'],
      kind: ["''", "'x'", "'y'", "'xx'"],
      at: ['000', '002', '0025', '007'].map(at),
      score: ['0D', '-1.5D', '2.5D', "double('NaN')"],
      tag: ["'tag 1'", "''"],
      Name: ["'Ann'", "'BO'"],
    };
    const tests = Object.entries(constants).map(([column, values]) =>
      fc.oneof(
        { weight: 3, arbitrary: fc.constantFrom(...values).map((value) => `${column} = ${value}`) },
        fc.subarray(values, { minLength: 1 }).map((some) => `${column} IN (${some.join(', ')})`),
        fc
          .tuple(fc.constantFrom('<', '<=', '>', '>='), fc.constantFrom(...values))
          .map((pair) => `${column} ${pair.join(' ')}`),
        fc.constant(`${column} IS NOT NULL`),
      ),
    );
    const conditions = fc.tuple(...tests.map((test, index) => fc.option(test, { freq: index < 3 ? 4 : 2 })));
    const stored = await (await spark.table('unpushed')).toArrow();
    await spark.createDataFrame(stored).createOrReplaceTempView('copy');

    const property = fc.asyncProperty(conditions, async (parts) => {
      const where = ['TRUE', ...parts.filter(Boolean)].join(' AND ');
      const expected = idsOf(await query(`SELECT id FROM copy WHERE ${where}`));
      expect(idsOf(await query(`SELECT id FROM $events WHERE ${where}`))).toEqual(expected);
    });
    await fc.assert(property, { seed: 20_261_224, numRuns: isFullRun ? 600 : 40 });
  }, 600_000);

  it('uses indexes on key and static columns', async () => {
    const all = Array.from({ length: 81 }, (_, id) => [27, 9, 3, 1].map((unit) => Math.floor(id / unit) % 3));
    const insert = 'INSERT INTO keyed (a, b, c, d, s) VALUES (?, ?, ?, ?, ?)';
    await Promise.all(all.map((key) => keyspace.rows(insert, [...key, key[0]])));

    const counts = {
      'b = 1': 27,
      'a > 0': 54,
      'a >= 1 AND b = 1': 18,
      'd = 2': 27,
      'd > 0 AND c > 1': 18,
      's = 1 AND c = 0': 9,
      'a = 1 AND b = 1 AND d < 2': 6,
      'a = 1 AND b = 1 AND s = 0': 0,
      'a IN (0, 1) AND b = 1 AND c = 1 AND d = 2': 2,
    };
    for (const [where, count] of Object.entries(counts)) {
      requests.sent = [];
      const rows = await query(`SELECT a, s FROM $keyed WHERE ${where}`);
      expect([where, rows.length, requests.rows]).toEqual([where, count, count]);
      expect(await query(`SELECT count(*) AS n FROM $keyed WHERE ${where}`)).toEqual([{ n: BigInt(count) }]);
    }
  });

  it('finds a UUID only by the text that it is read as', async () => {
    expect(await query(`SELECT value FROM $cells WHERE id IN ('${ID}', '${ID.toUpperCase()}', 'no')`)).toHaveLength(2);
    expect(await query(`SELECT value FROM $cells WHERE id = '${ID.toUpperCase()}'`)).toEqual([]);
  });

  it('compares a timeuuid by time, or refuses to', async () => {
    expect(await query(`SELECT value FROM $cells WHERE at > '${EARLY}'`)).toEqual([{ value: 'late' }]);
    await expect(query(`SELECT value FROM $cells WHERE at > '${EARLY}' OR value = 'x'`)).rejects.toMatchObject({
      condition: 'CASSANDRA_TIMEUUID_RANGE',
    });
  });

  it("takes CQL's functions of a timeuuid in the where of an RDD", async () => {
    const cells = spark.sparkContext.cassandraTable(keyspace.name, 'cells').select('value');
    const since = (date: Date) => cells.where('id = ? AND at > minTimeuuid(?)', ID, date).count();
    expect([await since(new Date('1582-10-15T00:00:01Z')), await since(new Date('2000-01-01'))]).toEqual([2, 0]);
  });

  it('looks up a long list of clustering values as keys, and scans for too many keys', async () => {
    const condition = "Site = 'a' AND day IN (0, 1) AND kind IN ('x', 'y', 'z')";
    const read = async (options: object) => idsOf(await (await load('events', options)).where(condition).collect());
    const expected = idsOf(events.filter(({ Site, day, kind }) => Site === 'a' && day < 2 && kind !== ''));

    expect(await read({ 'spark.cassandra.sql.inClauseToJoinConversionThreshold': 3 })).toEqual(expected);
    expect(requests.sent.map(({ cql }) => cql.split('WHERE ')[1])).toContain(
      '"Site" = ? AND "day" = ? AND "kind" IN ?',
    );
    expect(await read({ 'spark.sql.dse.inClauseToFullScanConversionThreshold': 2 })).toEqual(expected);
    expect(requests.sent.at(-1)?.cql).toContain('token(');
  });
});

describe('a count or a limit', () => {
  it('is counted by Cassandra, a row for each range', async () => {
    expect(await (await load('events')).count()).toBe(ROWS);
    expect(requests.rows).toBe(requests.sent.length);
    expect(await query("SELECT count(*) AS n FROM $events WHERE kind = 'x'")).toEqual([{ n: 160n }]);
    expect(await query("SELECT count(*) AS n FROM $events WHERE Site = 'a' AND day = 0")).toEqual([{ n: 24n }]);
    expect(await planOf('SELECT count(*) FROM $events')).toContain(
      'PushedAggregates: [count(*)], Consistency: LOCAL_ONE',
    );
  });

  it('stops the scan early, but not before a filter in the engine has had its rows', async () => {
    expect(await query("SELECT id FROM $events WHERE kind = 'x' LIMIT 2")).toHaveLength(2);
    expect(requests.rows).toBeLessThan(30);
    expect(await planOf('SELECT id FROM $events LIMIT 2')).toContain('PushedLimit: 2');
    expect(await query('SELECT id FROM $events WHERE plain = 1 LIMIT 30')).toHaveLength(30);
  });
});

describe('ttl and writetime', () => {
  it('are functions, wherever the column is still as it was stored', async () => {
    expect(
      await query(`SELECT v, writetime(v) AS written, ttl(v) BETWEEN 4000 AND 5000 AS expires, writetime(pair) AS frozen
                   FROM (SELECT value AS v, pair FROM $cells) JOIN range(1) ORDER BY writetime(v)`),
    ).toEqual([
      { v: 'early', written: 77n, expires: true, frozen: 77n },
      { v: 'late', written: 88n, expires: null, frozen: null },
    ]);
    expect(await query('SELECT max(writetime(value)) AS last FROM $cells')).toEqual([{ last: 88n }]);
    const newer = (await load('cells')).where(F.writetime('value').gt(80)).select('value');
    expect(await newer.collect()).toEqual([{ value: 'late' }]);
  });

  it('are options, which give a list for a collection that is not frozen', async () => {
    const options = { 'writetime.tags': 'written', 'ttl.gone': 'unused', ignoreMissingMetaColumns: true };
    const frame = await load('cells', options);
    expect(await frame.where("value = 'early'").select('written').collect()).toEqual([{ written: [77n, 77n] }]);
    await expect(load('cells', { 'ttl.valeu': 'left' })).rejects.toThrow('Did you mean "value"?');
  });

  it.each([
    ['ttl(id) FROM $cells', 'is part of the primary key'],
    ['ttl(tags) FROM $cells', 'with the option ttl.tags=NAME'],
    ['ttl(upper(value)) FROM $cells', 'must be a column'],
    ['ttl(value) FROM (SELECT DISTINCT value FROM $cells)', 'before any grouping'],
    ['ttl(id) FROM range(3)', 'a column of a Cassandra table'],
  ])('refuse SELECT %s', (text, reason) => expect(query(`SELECT ${text}`)).rejects.toThrow(reason));
});

describe('a value that its usual SQL type cannot hold', () => {
  it.each(['amount', 'huge', 'moment'])('fails by the name of %s', (column) =>
    expect(query(`SELECT ${column} FROM $cells`)).rejects.toThrow(`Cannot read column "${column}"`),
  );

  it('is read and written exactly under exactTypes', async () => {
    const options = { exactTypes: 'decimal, varint, timestamp' };
    const late = (await load('cells', options)).where("value = 'late'").select('id', 'at', 'amount', 'huge', 'moment');
    expect(await late.collect()).toMatchObject([
      { amount: '1.0000000000000000000000500', huge: `-${'9'.repeat(45)}`, moment: 2n ** 63n - 1n },
    ]);

    const copyId = String(types.Uuid.random());
    const target = { keyspace: keyspace.name, table: 'cells', ...options };
    await late.withColumn('id', F.lit(copyId)).write.format('cassandra').options(target).mode('append').save();
    const bytes =
      'SELECT decimalAsBlob(amount), varintAsBlob(huge), timestampAsBlob(moment) FROM cells WHERE id = ? AND at = ?';
    expect(await keyspace.rows(bytes, [copyId, LATE])).toEqual(await keyspace.rows(bytes, [ID, LATE]));
  });
});
