import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';

import { afterEach, beforeEach, describe, expect, test } from '@jest/globals';

import { Session } from '../../../engine/api/index.ts';
import { Warehouse } from '../../../engine/catalog/warehouse.ts';
import { Settings } from '../../../engine/config/settings.ts';
import { scratchFolder } from '../scratch.ts';

const { path, file } = scratchFolder();
let spark;
let warehouse;
let warehouses = 0;

async function restart(folder = warehouse) {
  await spark?.stop();
  spark = await Session.builder()
    .master('local[2]')
    .config('spark.sql.warehouse.dir', path(folder))
    .config('spark.sql.session.timeZone', 'UTC')
    .getOrCreate();
}

async function run(...statements) {
  let result;
  for (const statement of statements) result = await spark.sql(statement);
  return result.columns.length > 0 ? result.collect({ arrays: true }) : undefined;
}

const entryPath = (name) => `${warehouse}/_ringside.catalog/${name}.json`;
const warehouseWith = (conf) =>
  new Warehouse(() => Settings.defaults.with({ 'spark.sql.warehouse.dir': path(warehouse), ...conf }));

beforeEach(() => restart((warehouse = `it's [${warehouses++}]`)));
afterEach(() => spark.stop());

describe('the warehouse', () => {
  test('is not made by a session that stores nothing', async () => {
    await run('CREATE TEMP VIEW v AS SELECT 1 AS one', 'DROP TABLE IF EXISTS t', 'SHOW TABLES', 'SELECT * FROM v');
    expect(existsSync(path(warehouse))).toBe(false);
  });

  test("shows a later job an earlier job's tables and views, even once it has been moved", async () => {
    await run(
      'CREATE DATABASE iot',
      'USE iot',
      'CREATE TABLE Sites (id INT, `a "b".c` STRUCT<`x y`: VARCHAR(2)>)',
      "INSERT INTO sites VALUES (0, struct('é'))",
      'SET spark.sql.ansi.enabled=false',
      'CREATE VIEW ratios AS SELECT 1 / id AS ratio, `a "b".c`.* FROM sites',
    );
    cpSync(path(warehouse), path('moved'), { recursive: true });
    await restart('moved');
    expect(await run('SELECT * FROM iot.ratios')).toEqual([[null, 'é']]);
  });

  test('reads entries of version 1, and keeps the keys that it does not know', async () => {
    const remarks = { version: 1, properties: {}, createdAt: '2025-01-31T12:00:00.000Z' };
    const columns = [{ name: 'code', type: 'char(3)', default: "'x'" }];
    const view = { kind: 'view', columns, text: 'SELECT code FROM t', queryColumns: ['code'], database: 'old' };
    file(entryPath('old'), JSON.stringify({ kind: 'database', ...remarks }));
    file(
      entryPath('old/t'),
      JSON.stringify({ kind: 'table', columns, format: 'csv', options: {}, owner: 'me', ...remarks }),
    );
    file(entryPath('old/v'), JSON.stringify({ ...view, settings: {}, schemaMode: 'BINDING', ...remarks }));

    expect(await run('INSERT INTO old.t VALUES (DEFAULT)', "COMMENT ON TABLE old.t IS 'new'", 'TABLE old.v')).toEqual([
      ['x  '],
    ]);
    expect(JSON.parse(readFileSync(path(entryPath('old/t')), 'utf8'))).toMatchObject({
      owner: 'me',
      comment: 'new',
      columns,
    });
  });

  test.each([
    ['{"version": 3, "kind": "table"}', 'UNSUPPORTED_CATALOG_VERSION'],
    ['{"version": 1, "kind": "table"}', 'CORRUPTED_CATALOG_ENTRY'],
    ['{"vers', 'CORRUPTED_CATALOG_ENTRY'],
  ])('refuses the entry %s by its path, and serves the others', async (text, condition) => {
    const entry = file(entryPath('default/bad'), text);
    await expect(run('TABLE bad')).rejects.toMatchObject({ condition, message: expect.stringContaining(entry) });
    expect(await run('CREATE TABLE good AS SELECT 1 AS one', 'TABLE good')).toEqual([[1]]);
  });

  test.each(['`../up`', '`a/b`', '`a.db`', '``', '`é`', 'x'.repeat(129)])('takes no table named %s', async (name) => {
    await expect(run(`CREATE TABLE ${name} (id INT)`)).rejects.toThrow('INVALID_SCHEMA_OR_RELATION_NAME');
    await expect(run(`DROP TABLE ${name}`)).rejects.toThrow('TABLE_OR_VIEW_NOT_FOUND');
    expect(existsSync(path(warehouse))).toBe(false);
  });

  test('lets just one of several jobs create a name', async () => {
    const entry = { kind: 'database', properties: {}, createdAt: new Date().toISOString() } as const;
    const created = await Promise.all([1, 2, 3, 4].map(() => warehouseWith({}).create(['db'], entry)));
    expect(created.filter(Boolean)).toHaveLength(1);
    expect(readdirSync(path(`${warehouse}/_ringside.catalog`))).toEqual(['db.json']);
  });

  test('is not written where the pods do not share it', async () => {
    await expect(warehouseWith({ 'spark.master': 'kubernetes' }).makeFolder(['default', 't'])).rejects.toThrow(
      'PATH_NOT_SHARED',
    );
  });
});

describe('a table', () => {
  test('is not made by a query that fails, nor changed by an insert that does', async () => {
    await expect(run('CREATE TABLE t AS SELECT 1 / id AS x FROM range(2)')).rejects.toThrow('DIVIDE_BY_ZERO');
    await run('CREATE TABLE t (x VARCHAR(1))', "INSERT INTO t VALUES ('a')");
    await expect(run('INSERT OVERWRITE t SELECT id FROM range(11)')).rejects.toThrow('EXCEED_LIMIT_LENGTH');
    expect(await run('TABLE t')).toEqual([['a']]);
  });

  test('has the rows of just one of two statements that create it at once', async () => {
    const create = () => run('CREATE TABLE t AS SELECT * FROM range(3)');
    const outcomes = await Promise.allSettled([create(), create()]);
    expect(outcomes.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
    expect(await run('SELECT count(*) FROM t')).toEqual([[3n]]);
  });

  test('does not adopt files that were left in its folder', async () => {
    file(`${warehouse}/t/old.csv`, '1\n');
    await expect(run('CREATE TABLE t (id INT) USING csv')).rejects.toThrow('LOCATION_ALREADY_EXISTS');
  });

  test('takes its files with it when it is renamed or dropped, unless it is external', async () => {
    const external = file('external.csv', 'id;name\n1;a\n');
    await run(`CREATE TABLE e USING csv OPTIONS (header true, inferSchema true) LOCATION '${external}'`);
    expect(await run('CREATE TABLE t AS TABLE e', 'ALTER TABLE t RENAME TO u', 'TABLE u')).toEqual([[1, 'a']]);
    await run('DROP TABLE e', 'DROP TABLE u');
    expect([existsSync(external), readdirSync(path(warehouse))]).toEqual([true, ['_ringside.catalog']]);
  });

  test.each(['PARTITIONED BY (days(id))', 'CLUSTER BY (id)', 'USING orc'])('is refused with %s', async (clause) => {
    await expect(run(`CREATE TABLE t (id INT) ${clause}`)).rejects.toMatchObject({
      condition: 'UNSUPPORTED_FEATURE',
    });
  });

  test('has statistics until it is written to', async () => {
    const facts = async () => Object.fromEntries(await run('DESCRIBE EXTENDED t id'));
    await run(
      'CREATE TABLE t AS SELECT nullif(id, 0) AS id FROM range(4)',
      'ANALYZE TABLE t COMPUTE STATISTICS FOR ALL COLUMNS',
    );
    await restart();
    expect(await facts()).toMatchObject({ min: '1', max: '3', num_nulls: '1', distinct_count: '3' });
    await run('INSERT INTO t VALUES (9)');
    expect(await facts()).toMatchObject({ min: 'NULL', distinct_count: 'NULL' });
  });
});

describe('a view', () => {
  test('is refused in another time zone only if its rows depend on the zone', async () => {
    await run(
      'CREATE TABLE t AS SELECT timestamp_seconds(0) AS at',
      'CREATE VIEW instants AS SELECT at, upper(typeof(at)) AS type FROM t WHERE at < now()',
      'CREATE VIEW days AS SELECT CAST(at AS DATE) AS day FROM t',
      "SET TIME ZONE 'America/Lima'",
    );
    expect(await run('SELECT count(*) FROM instants')).toEqual([[1n]]);
    await expect(run('TABLE days')).rejects.toThrow('converts times in the zone UTC');
  });

  test('cannot be made to read itself through another', async () => {
    await run('CREATE VIEW a AS SELECT 1 AS one', 'CREATE VIEW b AS TABLE a');
    await expect(run('CREATE OR REPLACE VIEW a AS TABLE b')).rejects.toThrow('RECURSIVE_VIEW');
  });
});

describe('a program', () => {
  test("saves tables in Spark's modes, and a DataFrame sees the later rows", async () => {
    const rows = (id) => spark.createDataFrame([[id, id * 10]], 'a INT, b INT');
    await rows(1).write.saveAsTable('t');
    const table = await spark.table('t');
    await expect(rows(2).write.saveAsTable('t')).rejects.toThrow('TABLE_OR_VIEW_ALREADY_EXISTS');
    await rows(3).write.mode('ignore').saveAsTable('t');
    await rows(4).select('b', 'a').write.mode('append').saveAsTable('t');
    await rows(5).select('b', 'a').write.insertInto('t');
    await expect(rows(6).write.format('csv').insertInto('t')).rejects.toThrow('INVALID_OPTION');
    expect((await table.orderBy('a').collect({ arrays: true })).join(' ')).toBe('1,10 4,40 50,5');

    await table.where('a = 4').select('b').write.format('csv').mode('overwrite').saveAsTable('t');
    expect(await run('TABLE t')).toEqual([[40]]);
  });

  test('lists what the catalog holds', async () => {
    const { catalog } = spark;
    await run('CREATE DATABASE db', "CREATE TABLE db.t (code CHAR(2) COMMENT 'why') COMMENT 'what'");
    spark.range(1).createTempView('v');
    await catalog.setCurrentDatabase('db');

    expect(await catalog.listTables()).toEqual([
      { name: 't', database: 'db', description: 'what', tableType: 'MANAGED', isTemporary: false },
      { name: 'v', database: null, description: null, tableType: 'TEMPORARY', isTemporary: true },
    ]);
    expect(await catalog.listColumns('t')).toEqual([{ name: 'code', description: 'why', dataType: 'char(2)' }]);
    expect((await catalog.listDatabases()).map(({ name }) => name)).toEqual(['db', 'default']);
    expect([catalog.dropTempView('V'), await catalog.tableExists('v'), await catalog.tableExists('db.T')]).toEqual([
      true,
      false,
      true,
    ]);
  });

  test('can read, change and reset its settings', async () => {
    const { conf } = spark;
    const ZONE = 'spark.sql.session.timeZone';
    conf.set(ZONE, 'Asia/Tokyo');
    conf.set('mine', 1);
    expect(conf.getAll()).toMatchObject({ [ZONE]: 'Asia/Tokyo', mine: '1' });
    conf.unset('mine');
    await run(`RESET ${ZONE}`);
    expect([conf.get(ZONE), conf.get('mine', 'none'), conf.get('spark.unknown', 'none')]).toEqual([
      'UTC',
      'none',
      'none',
    ]);
    expect([ZONE, 'spark.sql.warehouse.dir', 'spark.serializer'].map(conf.isModifiable)).toEqual([true, false, false]);
  });

  test('is stopped when a statement executes its own text', async () => {
    await expect(run("DECLARE again = 'EXECUTE IMMEDIATE again'", 'EXECUTE IMMEDIATE again')).rejects.toThrow(
      'STATEMENT_TOO_DEEP',
    );
  });
});
