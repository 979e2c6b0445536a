/** Which writes a driver holds back until the operator knows that the Job must not run again. */
import { expect, it, jest } from '@jest/globals';

import { Session } from '../../../engine/api/index.ts';
import { Driver } from '../../../engine/driver/driver.ts';
import { terminalLog } from '../../../engine/driver/log.ts';
import { parseMaster } from '../../../engine/driver/master.ts';
import { SessionState } from '../../../engine/session/state.ts';
import { settings, TestKeyspace } from './ring.fixture.ts';

const keyspace = new TestKeyspace(2, [
  'CREATE TABLE items (id int PRIMARY KEY, v int, names list<text>)',
  'CREATE TABLE hits (id int PRIMARY KEY, n counter)',
]);

it.each([
  { id: 1, table: 'items', query: 'SELECT 1 AS id, 5 AS v', announced: undefined },
  { id: 2, table: 'hits', query: 'SELECT 2 AS id, 5 AS n', announced: 'add to counters of' },
  {
    id: 3,
    table: 'items',
    query: "SELECT 3 AS id, array('a') AS names",
    options: { 'collection.names': 'append' },
    announced: 'add to lists of',
  },
  {
    id: 4,
    table: 'items',
    query: 'SELECT 4 AS id, int(count(*)) AS v FROM ITEMS',
    announced: 'by what it reads there',
  },
])('announces "$announced" before any row of: $query', async ({ id, table, query, options, announced }) => {
  const driver = await Driver.start(parseMaster('local[1]'), settings, terminalLog);
  await using spark = new Session(new SessionState(driver, settings), () => driver.stop());
  const written = async () => (await keyspace.rows(`SELECT id FROM ${table} WHERE id = ?`, [id])).length;

  const seen = [];
  jest.spyOn(driver.appends, 'begin').mockImplementation(async (what) => void seen.push([what, await written()]));
  const rows = await spark.sql(query.replace('ITEMS', `cassandra.${keyspace.name}.items`));
  await rows.write
    .format('cassandra')
    .mode('append')
    .options({ keyspace: keyspace.name, table, ...options })
    .save();

  expect(seen[0]).toEqual(announced && [expect.stringContaining(announced), 0]);
  expect(await written()).toBe(1);
});
