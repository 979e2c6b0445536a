import { afterAll, beforeAll, expect, it } from '@jest/globals';

import type { Session } from '../../../engine/api/index.ts';
import { newSession, TestKeyspace } from './ring.fixture.ts';

const keyspace = new TestKeyspace(2, [
  'CREATE TABLE items (id int, seq int, "Name" text, big bigint, prices map<text, int>, PRIMARY KEY (id, seq))',
]);
let spark: Session;

beforeAll(async () => void (spark = await newSession()));
afterAll(() => spark.stop());

const records = (...given: unknown[]) => spark.sparkContext.parallelize(given, 2);
const save = (given: unknown[], options = {}) => records(...given).saveToCassandra(keyspace.name, 'items', options);
const select = async (columns: string, id: number) =>
  (await keyspace.rows(`SELECT ${columns} FROM items WHERE id = ?`, [id])).map(Object.values);

it('deletes a value for a null, and leaves one that a record lacks', async () => {
  const big = 2n ** 62n + 1n;
  await save([0, 1].map((seq) => ({ id: 1, seq, Name: 'old', big })));
  const before = spark.metrics().nullsWritten;
  await save([
    { id: 1, seq: 0, Name: null },
    { id: 1, seq: 1, Name: undefined, big: 5 },
  ]);

  expect(await select('"Name", big', 1)).toEqual([
    [null, big],
    ['old', 5n],
  ]);
  expect(spark.metrics().nullsWritten - before).toBe(1);
});

it("takes arrays in the order of columns, with each record's own TTL and write time", async () => {
  await save([[0, 2, 'a', 5000, 42n]], { columns: ['seq', 'id', 'Name'], ttl: 'left', writetime: 'at' });
  await save([{ id: 2, seq: 1, Name: 'b', at: 43, other: true }], { columns: ['id', 'seq', 'Name'], writetime: 'at' });
  expect(await select('"Name", ttl("Name"), writetime("Name")', 2)).toEqual([
    ['a', expect.closeTo(5000, -2.5), 42n],
    ['b', null, 43n],
  ]);
});

it('changes a collection', async () => {
  await save([{ id: 3, seq: 0, prices: new Map([['a', 1]]) }]);
  await save([{ id: 3, seq: 0, prices: new Map([['b', 2]]) }], { 'collection.prices': 'append' });
  await save([{ id: 3, seq: 0, prices: ['a'] }], { 'collection.prices': 'remove' });
  const [[prices] = []] = await select('prices', 3);
  expect([...(prices as Map<string, number>)]).toEqual([['b', 2]]);
});

it('deletes the rows that were read, some columns, and whole partitions', async () => {
  await save([4, 5].flatMap((id) => [0, 1, 2].map((seq) => ({ id, seq, big: 1 }))));
  const read = spark.sparkContext.cassandraTable(keyspace.name, 'items').where('id = 4 AND seq = 0');
  await read.deleteFromCassandra(keyspace.name, 'items');
  await records([4, 1]).deleteFromCassandra(keyspace.name, 'items', { deleteColumns: ['big'] });
  await records(5).deleteFromCassandra(keyspace.name, 'items', { keyColumns: ['id'] });

  expect(await select('seq, big', 4)).toEqual([
    [1, null],
    [2, 1n],
  ]);
  expect(await select('seq', 5)).toEqual([]);
});

it.each<[string, unknown, object]>([
  ['Did you mean "Name"?', { id: 6, seq: 0, name: 'x' }, {}],
  ['Did you mean "big"?', [6, 0, 1], { columns: ['id', 'seq', 'bug'] }],
  ['has 2 values, and not 3', [6, 0], { columns: ['id', 'seq', 'big'] }],
  ['column "seq"', { id: 6 }, {}],
  ['no option "colums"', { id: 6, seq: 0 }, { colums: ['id'] }],
])('refuses a record with: %s', async (message, record, options) => {
  await expect(save([record], options)).rejects.toThrow(message);
  expect(await select('seq', 6)).toEqual([]);
});
