import { beforeAll, expect, it } from '@jest/globals';
import type * as arrow from 'apache-arrow';
import * as fc from 'fast-check';

import { typeName } from '../../../engine/plan/types.ts';
import { parseCqlType } from '../../../engine/sources/cassandra/types/parse.ts';
import {
  driverValues,
  plainFromArrow,
  plainFromDriver,
} from '../../../engine/sources/cassandra/types/values.fixture.ts';
import { newSession, TestKeyspace } from './ring.fixture.ts';

const PLACE = 'struct<Street:string,floors:array<int>>';

/** Each CQL type, with the SQL type that spark-cassandra-connector documents for it. */
const TYPES = Object.entries({
  ascii: 'string',
  bigint: 'bigint',
  blob: 'binary',
  boolean: 'boolean',
  date: 'date',
  decimal: 'decimal(38,18)',
  double: 'double',
  duration: 'string',
  float: 'float',
  inet: 'string',
  int: 'int',
  smallint: 'smallint',
  text: 'string',
  time: 'bigint',
  timestamp: 'timestamp',
  timeuuid: 'string',
  tinyint: 'tinyint',
  uuid: 'string',
  varint: 'decimal(38,0)',
  'list<text>': 'array<string>',
  'set<uuid>': 'array<string>',
  'map<int, timestamp>': 'map<int,timestamp>',
  'map<text, frozen<list<decimal>>>': 'map<string,array<decimal(38,18)>>',
  'tuple<int, text, boolean>': 'struct<0:int,1:string,2:boolean>',
  'frozen<"Place">': PLACE,
  'list<frozen<"Place">>': `array<${PLACE}>`,
  'vector<float, 3>': 'array<float>',
  'vector<text, 2>': 'array<string>',
  'vector<smallint, 2>': 'array<smallint>',
  'vector<date, 2>': 'array<date>',
  'vector<time, 2>': 'array<bigint>',
  'vector<uuid, 2>': 'array<string>',
});

const userTypes = new Map([['Place', { names: ['Street', 'floors'], types: ['text', 'list<int>'] }]]);
const columns = TYPES.map(([cql, sql], index) => ({
  name: `c${10 + index}`,
  cql,
  sql,
  type: parseCqlType(cql, userTypes),
}));
const definition = `(id int PRIMARY KEY, ${columns.map(({ name, cql }) => `${name} ${cql}`).join(', ')})`;

const keyspace = new TestKeyspace(2, [
  'CREATE TYPE "Place" ("Street" text, floors frozen<list<int>>)',
  `CREATE TABLE original ${definition}`,
  `CREATE TABLE copy ${definition}`,
  'CREATE TABLE hits (id int PRIMARY KEY, total counter)',
]);

const ROWS = 60;

async function readByDriver(table: string): Promise<unknown[][]> {
  const rows = await keyspace.rows(`SELECT * FROM ${table} WHERE id IN ?`, [
    Array.from({ length: ROWS }, (_, id) => id),
  ]);
  expect(rows).toHaveLength(ROWS);
  return rows.map((row) => columns.map(({ name, type }) => plainFromDriver(type, row[name])));
}

beforeAll(async () => {
  // Cassandra takes an element of no bytes in a vector for a null, and refuses it.
  const storable = ({ cql, type }: (typeof columns)[number]) =>
    driverValues(type).filter((value) => cql !== 'vector<text, 2>' || !Array.from(value as string[]).includes(''));
  const samples = await fc.sample(fc.tuple(...columns.map((column) => fc.option(storable(column)))), {
    seed: 7,
    numRuns: ROWS,
  });
  const insert = `INSERT INTO original (id, ${columns.map(({ name }) => name).join(', ')}) VALUES (?${', ?'.repeat(columns.length)})`;
  await Promise.all(samples.map((values, id) => keyspace.rows(insert, [id, ...values])));
});

it("gives each column the connector's type", async () => {
  const { fields } = await keyspace.open('original');
  expect(fields.map(({ type }) => typeName(type))).toEqual(['int', ...columns.map(({ sql }) => sql)]);
});

it('reads every type as the plain driver does', async () => {
  const rows: unknown[][] = [];
  for await (const batch of keyspace.batches(await keyspace.plan('original'))) {
    const [ids, ...data] = batch.data.children;
    for (let row = 0; row < batch.numRows; row++) {
      rows[ids?.values[row]] = columns.map(({ type }, index) => plainFromArrow(type, data[index] as arrow.Data, row));
    }
  }
  expect(rows).toEqual(await readByDriver('original'));
});

it('writes every type so that the plain driver reads the same values', async () => {
  const plan = await keyspace.plan('original');
  await keyspace.write('copy', { fields: plan.fields }, keyspace.batches(plan));
  expect(await readByDriver('copy')).toEqual(await readByDriver('original'));
});

it('carries every type through the engine unchanged', async () => {
  const spark = await newSession();
  try {
    const options = { keyspace: keyspace.name, table: 'copy', 'confirm.truncate': 'true' };
    const original = await spark.table(`cassandra.${keyspace.name}.original`);
    await original.write.format('cassandra').options(options).mode('overwrite').save();
  } finally {
    await spark.stop();
  }
  expect(await readByDriver('copy')).toEqual(await readByDriver('original'));
});

it('spells durations and addresses as CQL does', async () => {
  const names = ['duration', 'inet'].map((cql) => columns.find((column) => column.cql === cql)?.name ?? '');
  await keyspace.rows(`INSERT INTO copy (id, ${names.join(', ')}) VALUES (-1, -18mo90m, '2001:db8:0:0:0:0:0:1')`);

  const batches = await Array.fromAsync(keyspace.batches(await keyspace.plan('copy', { columns: ['id', ...names] })));
  const rows = batches.flatMap((batch) => batch.toArray().map((row) => row.toArray()));
  expect(rows).toContainEqual([-1, '-1y6mo1h30m', '2001:db8::1']);
});

it('fails by name on a varint of 39 digits, and still reads the other columns', async () => {
  const name = columns.find(({ cql }) => cql === 'varint')?.name ?? '';
  await keyspace.rows(`INSERT INTO copy (id, ${name}) VALUES (-2, ${10n ** 38n})`);
  const read = async (column: string) =>
    Array.fromAsync(keyspace.batches(await keyspace.plan('copy', { columns: [column] })));

  await expect(read(name)).rejects.toMatchObject({
    condition: 'CASSANDRA_VALUE_NOT_READABLE',
    message: expect.stringContaining(`column "${name}"`),
    transient: false,
  });
  expect((await read('id')).flatMap((batch) => [...(batch.getChild('id') ?? [])])).toContain(-2);
});

it('reads counters, and adds to them, with every digit', async () => {
  await keyspace.rows('UPDATE hits SET total = total + 9007199254740993 WHERE id = 1');
  const plan = await keyspace.plan('hits');

  const [batch] = await Array.fromAsync(keyspace.batches(plan));
  expect(batch?.get(0)?.toArray()).toEqual([1, 9_007_199_254_740_993n]);

  await keyspace.write('hits', { fields: plan.fields }, [batch!]);
  expect(await keyspace.rows('SELECT total FROM hits')).toEqual([{ total: 18_014_398_509_481_986n }]);
});
