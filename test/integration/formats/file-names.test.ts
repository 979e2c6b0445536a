import { beforeAll, describe, expect, test } from '@jest/globals';

import { functions as F } from '../../../engine/api/index.ts';
import { scratchFolder } from '../scratch.ts';
import { arrays, formatSession, textIn } from './session.fixture.ts';

const { root, path, file } = scratchFolder();
const state = formatSession('local[2]', { 'spark.sql.warehouse.dir': path('warehouse') });
const run = (statement) => arrays(state.spark.sql(statement));

describe('input_file_name', () => {
  const [first, second] = [`file://${root}/logs/day=1/a%20b.csv`, `file://${root}/logs/day=1/c.csv`];

  beforeAll(async () => {
    file('logs/day=1/a b.csv', '1\n2\n');
    file('logs/day=1/c.csv', '3\n');
    await run(`CREATE TEMP VIEW logs (id INT, day INT) USING csv OPTIONS (path '${path('logs')}')`);
  });

  test.each([
    [
      'SELECT id, day, input_file_name() FROM logs',
      [
        [1, 1, first],
        [2, 1, first],
        [3, 1, second],
      ],
    ],
    [
      'SELECT input_file_name(), count(*) FROM logs GROUP BY input_file_name() ORDER BY 2',
      [
        [second, 1n],
        [first, 2n],
      ],
    ],
    ["SELECT * FROM (SELECT id + 1 FROM logs) WHERE input_file_name() LIKE '%c.csv'", [[4]]],
    ['SELECT input_file_name() FROM range(3, 5) r LEFT JOIN logs USING (id) ORDER BY id', [[second], ['']]],
    [
      'SELECT input_file_name() FROM (SELECT id FROM logs UNION ALL SELECT 4) WHERE id > 2 ORDER BY id',
      [[second], ['']],
    ],
    ['SELECT input_file_name()', [['']]],
  ])('%s', async (statement, rows) => {
    expect(await run(statement)).toEqual(rows);
  });

  test('is refused above a join of two tables of files', async () => {
    await expect(run('SELECT input_file_name() FROM logs a, logs b')).rejects.toThrow('MULTI_SOURCES');
  });

  test('names the files of a table in the catalog', async () => {
    await run(`CREATE TABLE named USING parquet LOCATION '${path('named')}' AS SELECT 1 id`);
    const names = (await state.spark.table('named')).select(F.input_file_name());
    expect(await arrays(names)).toEqual([[expect.stringMatching(/^file:.*\/named\/part-.*\.parquet$/)]]);
  });
});

test("a table's options for reading and for writing are each used in their turn", async () => {
  const options = "delimiter '|', quoteAll true, mode 'FAILFAST'";
  await run(`CREATE TABLE piped USING csv OPTIONS (${options}) AS SELECT 1 a, 2 b`);
  expect([textIn(path('warehouse/piped')), await run('TABLE piped')]).toEqual(['"1"|"2"\n', [[1, 2]]]);
});
