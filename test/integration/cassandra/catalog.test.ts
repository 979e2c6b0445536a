import { afterAll, beforeAll, expect, it } from '@jest/globals';

import { Session } from '../../../engine/api/index.ts';
import { contactPoints, TestKeyspace } from './ring.fixture.ts';

const keyspace = new TestKeyspace(2, ['CREATE TABLE "Sites" (id int PRIMARY KEY, tags set<text>)']);
const NOWHERE = '127.0.0.1:1';

let spark: Session;
const sql = async (text: string) => (await spark.sql(text.replaceAll('$', keyspace.name))).collect();
const values = async (text: string) => (await sql(text)).map((row) => Object.values(row));
const tables = async () =>
  (await keyspace.rows('SELECT table_name FROM system_schema.tables WHERE keyspace_name = ?', [keyspace.name])).map(
    (row) => row.table_name,
  );

/** The session's own ring is not there, so whatever works has used the settings of `hot`. */
beforeAll(async () => {
  await keyspace.rows(`INSERT INTO "Sites" (id, tags) VALUES (1, {'a'})`);
  spark = await Session.builder()
    .master('local[2]')
    .config('spark.cassandra.connection.host', NOWHERE)
    .config('spark.sql.extensions', 'com.datastax.spark.connector.CassandraSparkExtensions')
    .config('spark.sql.catalog.hot', 'com.datastax.spark.connector.datasource.CassandraCatalog')
    .config('spark.sql.catalog.hot.spark.cassandra.connection.host', contactPoints.join())
    .config('cold/spark.cassandra.connection.host', NOWHERE)
    .config(`cold:${keyspace.name}/spark.cassandra.connection.host`, contactPoints[1] ?? '')
    .getOrCreate();
});

afterAll(async () => {
  await sql('DROP DATABASE IF EXISTS hot.$_new').finally(() => spark.stop());
});

it('gives each ring, and each keyspace in it, its own settings', async () => {
  const read = (cluster: string, name = keyspace.name) => spark.read.cassandraFormat('sites', name, cluster);
  const cold = await read('cold').load();
  await cold.createOrReplaceTempView('cold');

  expect(await values('SELECT id, cold.tags FROM hot.$.sites JOIN cold USING (id)')).toEqual([[1, ['a']]]);
  expect(await values('SHOW CATALOGS')).toEqual([['cassandra'], ['hot'], ['spark_catalog']]);
  await expect(sql('SELECT * FROM cassandra.$.sites')).rejects.toThrow(NOWHERE);
  await expect(read('cold', 'other').load()).rejects.toThrow(NOWHERE);
  await expect(read('hot').option('spark.cassandra.connection.host', NOWHERE).load()).rejects.toThrow(NOWHERE);
  await expect(read('colt').load()).rejects.toThrow('Did you mean "cold"?');
  await expect(sql('SET spark.sql.catalog.hot.spark.cassandra.connection.hots = x')).rejects.toThrow('Did you mean');
});

it('creates, shows and drops a keyspace', async () => {
  await expect(sql('CREATE DATABASE hot.$_new')).rejects.toThrow('needs its replication');
  await sql(
    "CREATE DATABASE hot.$_new WITH DBPROPERTIES (class = 'SimpleStrategy', replication_factor = 2, durable_writes = false)",
  );
  await sql('CREATE DATABASE IF NOT EXISTS hot.$_new');

  expect(await values("SHOW NAMESPACES IN hot LIKE '$*'")).toEqual([[keyspace.name], [`${keyspace.name}_new`]]);
  expect((await values('DESCRIBE DATABASE EXTENDED hot.$_new')).at(-1)?.[1]).toContain(
    '(durable_writes,false), (replication_factor,2)',
  );
  await expect(sql('DROP DATABASE hot.$')).rejects.toMatchObject({ condition: 'SCHEMA_NOT_EMPTY' });
  await sql('DROP DATABASE hot.$_new');
  await expect(sql('SHOW TABLES IN hot.$_new')).rejects.toMatchObject({ condition: 'SCHEMA_NOT_FOUND' });
});

it('creates, describes, alters, empties and drops a table, whose names and texts stay as they are', async () => {
  await sql(`CREATE TABLE hot.$.Made (\`a "b\` STRING, day DATE, seq INT, parts ARRAY<ARRAY<INT>>) USING cassandra
             PARTITIONED BY (\`a "b\`, day) COMMENT "it's; {x}"
             TBLPROPERTIES (clustering_key = 'seq.desc', default_time_to_live = 900, compaction = '{class=LeveledCompactionStrategy}')`);
  await sql('ALTER TABLE hot.$.made ADD COLUMNS (price DECIMAL(5, 2))');
  await sql("INSERT INTO hot.$.made VALUES ('x', DATE '2026-01-02', 3, array(array(4)), 5.25)");

  expect(
    await keyspace.rows(
      `SELECT comment, default_time_to_live AS ttl FROM system_schema.tables WHERE keyspace_name = ? AND table_name = 'Made'`,
      [keyspace.name],
    ),
  ).toEqual([{ comment: "it's; {x}", ttl: 900 }]);
  expect(await values('SHOW TABLES IN hot.$')).toEqual(['Made', 'Sites'].map((name) => [keyspace.name, name, false]));
  expect((await values('DESCRIBE hot.$.made')).map((row) => row.join(' ').trim()).filter(Boolean)).toEqual([
    'a "b string text',
    'day date date',
    'seq int int',
    'parts array<array<int>> list<frozen<list<int>>>',
    'price decimal(38,18) decimal',
    '# Partitioning',
    'Part 0 a "b',
    'Part 1 day',
    '# Clustering',
    'seq DESC',
  ]);
  expect((await values('SHOW TBLPROPERTIES hot.$.made (compaction)'))[0]?.[1]).toContain('LeveledCompactionStrategy');
  expect((await values('SHOW CREATE TABLE hot.$.made'))[0]?.[0]).toContain('PRIMARY KEY (("a ""b", day), seq)');

  expect(await keyspace.rows('SELECT seq FROM "Made"')).toEqual([{ seq: 3 }]);
  await sql('TRUNCATE TABLE hot.$.made');
  expect(await keyspace.rows('SELECT seq FROM "Made"')).toEqual([]);
  await sql('DROP TABLE hot.$.made');
  await sql('DROP TABLE IF EXISTS hot.$.made');
  expect(await tables()).toEqual(['Sites']);
});

it.each([
  ['hot.$.t (id INT)', 'needs a partition key'],
  ['hot.$.t (id INT) PARTITIONED BY (ids)', 'Did you mean "id"?'],
  ['hot.$.t (id INT, at TIMESTAMP_NTZ) PARTITIONED BY (id)', 'TIMESTAMP_NTZ of column "at"'],
  ['hot.$.t (id INT) USING parquet PARTITIONED BY (id)', 'USING parquet for a Cassandra table'],
  ["hot.$.t (id INT) PARTITIONED BY (id) TBLPROPERTIES ('x = 1 AND comment' = 'y')", 'has no option'],
  ['hot.$.sites (id INT) PARTITIONED BY (id)', 'already exists'],
])('refuses CREATE TABLE %s', (text, reason) => expect(sql(`CREATE TABLE ${text}`)).rejects.toThrow(reason));

it('creates a table from a query, and leaves none if that fails', async () => {
  await sql('CREATE TABLE hot.$.squares PARTITIONED BY (id) AS SELECT id, id * id AS square FROM range(4)');
  await (
    await spark.table(`hot.${keyspace.name}.squares`)
  ).write
    .partitionBy('square')
    .option('clustering_key', 'id')
    .saveAsTable(`hot.${keyspace.name}.roots`);
  await (
    await spark.sql('SELECT 9L AS square, -3L AS id')
  ).write
    .mode('append')
    .saveAsTable(`hot.${keyspace.name}.roots`);
  expect(await keyspace.rows('SELECT id FROM roots WHERE square = 9')).toEqual([{ id: -3n }, { id: 3n }]);

  await expect(
    sql('CREATE TABLE hot.$.broken PARTITIONED BY (id) AS SELECT id, 1 / id AS x FROM range(4)'),
  ).rejects.toMatchObject({ condition: 'DIVIDE_BY_ZERO' });
  expect(await tables()).not.toContain('broken');
});

it('reads short names in the ring after USE, and a view goes on doing so', async () => {
  await sql('USE hot');
  expect(await values('SELECT id FROM $.sites')).toEqual([[1]]);
  await sql('USE $');
  await sql('CREATE TEMP VIEW ids AS SELECT id FROM sites');
  expect(await values("SHOW TABLES LIKE 's*s'")).toContainEqual([keyspace.name, 'Sites', false]);
  expect(await spark.catalog.listTables(undefined, 'sites|ids')).toMatchObject([
    { name: 'Sites', database: keyspace.name, isTemporary: false },
    { name: 'ids', database: null, isTemporary: true },
  ]);
  expect(await values('SELECT current_catalog(), current_database()')).toEqual([['hot', keyspace.name]]);

  await sql('USE spark_catalog');
  expect(await values('SELECT id FROM ids')).toEqual([[1]]);
  await expect(sql('SELECT id FROM sites')).rejects.toMatchObject({ condition: 'TABLE_OR_VIEW_NOT_FOUND' });
});
