/** What the optimizer and the adaptive planner do, as EXPLAIN and the stages that really run show it. */
import { afterAll, beforeAll, beforeEach, describe, expect, jest, test } from '@jest/globals';

import { Settings } from '../../../engine/config/settings.ts';
import { Driver } from '../../../engine/driver/driver.ts';
import { parseMaster } from '../../../engine/driver/master.ts';
import { nodesOf } from '../../../engine/plan/traversal.ts';
import { decodeStage } from '../../../engine/plan/stages/code.ts';
import { SessionState } from '../../../engine/session/state.ts';
import { execute } from '../../../engine/session/statements.ts';
import { parseStatement } from '../../../engine/sql/parse.ts';
import { scratchFolder } from '../scratch.ts';

const { root: dir } = scratchFolder();
const FACTS = 400_000;

let driver, session, stages, warnings;

const run = async (text) => {
  const rows = await session.allRows(await execute(session, parseStatement(text)));
  return rows.map((row) => row.map((value) => (typeof value === 'bigint' ? Number(value) : value)));
};
const explain = async (query, mode = '') => (await run(`EXPLAIN ${mode} ${query}`))[0][0].replace(/#\d+/g, '');
const optimized = async (query) => (await explain(query, 'EXTENDED')).split(/== .* ==\n/)[2];
const joins = () => stages.flatMap(({ nodes }) => nodes.filter(({ kind }) => kind === 'join'));
const methods = () => joins().flatMap(({ method, runtimeFilter }) => (runtimeFilter ? [] : [method]));

function newSession() {
  session = new SessionState(driver, Settings.defaults.with({ 'spark.sql.warehouse.dir': dir }));
}

beforeAll(async () => {
  const log = { info: () => undefined, warn: (_details, message) => warnings.push(message) };
  driver = await Driver.start(parseMaster('local-cluster[2,1,1024]'), Settings.defaults, log);
  const submit = driver.dispatcher.submit.bind(driver.dispatcher);
  driver.dispatcher.submit = (stage, admitted) => {
    const { plan, inputs } = decodeStage(stage.work.describe(0, () => []).code);
    const tables = [...inputs.values()].flatMap(({ table }) => table?.split('.').at(-1) ?? []);
    stages?.push({ nodes: nodesOf(plan), tables, tasks: stage.taskCount });
    submit(stage, admitted);
  };

  newSession();
  session.configure({ 'spark.ringside.files.rebalanceWrites': 'false' });
  await run(`CREATE TABLE facts AS SELECT id, id % 50000 AS item, id % 20 AS shop, IF(id % 10 = 0, id, 7) AS hot, md5(string(id)) AS note
    FROM range(0, ${FACTS}, 1, 8)`);
  await run(
    'CREATE TABLE items AS SELECT id AS item, id % 1000 AS kind, md5(string(id)) AS name FROM range(0, 50000, 1, 4)',
  );
  await run("CREATE TABLE shops AS SELECT id AS shop, concat('region', id % 4) AS region FROM range(20)");
}, 120_000);

beforeEach(() => {
  newSession();
  [stages, warnings] = [[], []];
});
afterAll(() => driver.stop());

describe('rules', () => {
  test('constants are folded, and filters and columns go down to the scans', async () => {
    const plan = await optimized(
      'SELECT name FROM facts JOIN items USING (item) WHERE kind = 1 + 2 AND (TRUE OR shop = 1)',
    );
    expect(plan).toMatch(/Filter \(kind = 3\)\n\s+Scan .*items.* \[item, kind, name\]/);
    expect(plan).toMatch(/Scan .*facts.* \[item\]/);
  });

  test("a filter on one side's key is inferred for the other's", async () => {
    const plan = await optimized('SELECT note FROM facts f LEFT JOIN items i ON f.item = i.item WHERE f.item < 5');
    expect(plan.match(/Filter \(item < 5\)/g)).toHaveLength(2);
  });

  test('an equality in every branch of an OR becomes the key of the join', async () => {
    const condition = '(f.item = i.item AND shop = 1 AND kind = 2) OR (f.item = i.item AND shop = 3 AND kind = 4)';
    const plan = await optimized(`SELECT note FROM facts f, items i WHERE ${condition}`);
    expect(plan).toMatch(/Join inner on \(\(item = item\) and/);
    expect(plan).toContain('Filter ((kind = 2) or (kind = 4))');
  });

  test('an outer join whose padding is filtered away becomes an inner one', async () => {
    expect(await optimized('SELECT note FROM facts LEFT JOIN items USING (item) WHERE kind > 5')).toContain(
      'Join inner',
    );
  });

  test('a branch that compares with NULL is not read at all', async () => {
    expect(
      await run('SELECT shop FROM shops WHERE shop = 3 UNION ALL SELECT id FROM facts WHERE id + NULL > 0'),
    ).toEqual([[3]]);
    expect(stages.flatMap(({ tables }) => tables)).not.toContain('facts');
  });

  test('a rule can be switched off by its name here or in Spark, and a wrong name is refused', async () => {
    await run('SET spark.sql.optimizer.excludedRules=org.apache.spark.sql.catalyst.optimizer.ConstantFolding');
    expect(await optimized('SELECT 1 + 2 FROM shops')).toContain('(1 + 2) AS');
    await expect(run('SET spark.sql.optimizer.excludedRules=push-filter')).rejects.toThrow(/push-filters/);
  });
});

describe('by cost', () => {
  test('tables that are written in an order that needs a cross product are joined in one that does not', async () => {
    const plan = await optimized(
      'SELECT count(*) FROM items i, shops s, facts f WHERE f.item = i.item AND f.shop = s.shop',
    );
    expect(plan.match(/Join inner on .*/g)).toEqual([expect.stringContaining('='), expect.stringContaining('=')]);
  });

  test('footers give the number of rows, and ANALYZE TABLE that of distinct values', async () => {
    const rowsOf = async (query) => Number(/rowCount=(\d+)/.exec(await explain(query, 'COST'))[1]);
    expect(await rowsOf('SELECT * FROM facts')).toBe(FACTS);
    expect(await rowsOf("SELECT * FROM items WHERE name = 'x'")).toBeGreaterThan(1000);

    await run('ANALYZE TABLE items COMPUTE STATISTICS FOR COLUMNS name');
    expect(await rowsOf("SELECT * FROM items WHERE name = 'x'")).toBe(1);
  });
});

describe('joins', () => {
  const join = (hint = '') => `SELECT ${hint} count(name) FROM facts JOIN items USING (item)`;

  test.each([
    ['a small side is broadcast', {}, '', /^broadcast hash/],
    [
      'past the threshold both sides are shuffled',
      { 'spark.sql.autoBroadcastJoinThreshold': '-1' },
      '',
      /^shuffled hash$/,
    ],
    [
      'a hint wins over the threshold',
      { 'spark.sql.autoBroadcastJoinThreshold': '-1' },
      '/*+ BROADCAST(items) */',
      /^broadcast hash,/,
    ],
    ['the plan says what a MERGE hint got', {}, '/*+ MERGE(items) */', /^shuffled hash, .*no sort-merge join/],
    [
      'a side too large to broadcast at once goes in passes',
      { 'spark.sql.maxBroadcastTableSize': '600k' },
      '/*+ BROADCAST(items) */',
      /in \d passes/,
    ],
  ])('%s', async (_title, settings, hint, method) => {
    session.configure(settings);
    expect(await run(join(hint))).toEqual([[FACTS]]);
    expect(methods()).toEqual([expect.stringMatching(method)]);
  });

  test('a hint that is misspelt, or names no table, gets a warning', async () => {
    await run(join('/*+ BRODCAST(items), MERGE(itmes) */'));
    expect(warnings).toEqual([expect.stringContaining('itmes'), expect.stringContaining('BRODCAST')]);
  });

  test('a side that looked large but is small is broadcast after all', async () => {
    session.configure({ 'spark.sql.autoBroadcastJoinThreshold': '10k' });
    const query = 'SELECT count(name) FROM facts JOIN items USING (item) WHERE kind * kind = 0';
    expect(await explain(query)).toContain('(shuffled hash)');
    expect(await run(query)).toEqual([[400]]);
    expect(methods()).toEqual([expect.stringMatching(/^broadcast hash/)]);
  });

  test('a side above the default threshold is broadcast if the other is far larger, and not if they are alike', async () => {
    const joinedTo = (rows) =>
      run(`SELECT count(*), max(a.v + b.v) FROM (SELECT id, id AS v FROM range(0, ${rows}, 1, 2)) a
        JOIN (SELECT id, -id AS v FROM range(0, 800000, 1, 2)) b USING (id)`);
    expect([await joinedTo(4_000_000), await joinedTo(900_000)]).toEqual([[[800_000, 0]], [[800_000, 0]]]);
    expect(methods()).toEqual([expect.stringMatching(/^broadcast hash/), 'shuffled hash']);
  });

  test('when one side turns out to be empty, the other is not read', async () => {
    expect(await run('SELECT count(*) FROM facts JOIN items USING (item) WHERE kind * kind < 0')).toEqual([[0]]);
    expect(stages.flatMap(({ tables }) => tables)).toEqual(['items']);
  });

  test('the keys of a small side filter the large side before it is aggregated', async () => {
    session.configure({ 'spark.sql.autoBroadcastJoinThreshold': '1m' });
    const totals = 'SELECT item, count(*) AS n FROM facts GROUP BY item';
    expect(await run(`SELECT sum(n) FROM (${totals}) JOIN items USING (item) WHERE kind = 3`)).toEqual([[400]]);
    const { nodes } = stages.find(({ tables }) => tables.includes('facts'));
    expect(nodes.map(({ kind, runtimeFilter }) => (runtimeFilter ? 'runtime filter' : kind)).join()).toMatch(
      /aggregate.*runtime filter/,
    );
  });

  test('they do so for a correlated subquery too, and on one executor, where the kernel would not by itself', async () => {
    const one = await Driver.start(parseMaster('local[1]'), Settings.defaults, driver.log);
    session = new SessionState(one, session.settings.with({ 'spark.sql.autoBroadcastJoinThreshold': '1m' }));
    const submitted = jest.spyOn(one.dispatcher, 'submit');
    const query =
      'SELECT count(*) FROM items i WHERE kind = 3 AND (SELECT sum(shop) FROM facts f WHERE f.item = i.item) = 24';
    expect(await run(query).finally(() => one.stop())).toEqual([[50]]);

    const nodes = nodesOf(decodeStage(submitted.mock.lastCall[0].work.describe(0, () => []).code).plan);
    expect(nodes.map(({ kind, runtimeFilter }) => (runtimeFilter ? 'runtime filter' : kind)).join()).toMatch(
      /aggregate.*aggregate.*runtime filter/,
    );
  });

  test('sides that are partitioned alike are not shuffled again, and a stage that both have runs once', async () => {
    session.configure({ 'spark.sql.autoBroadcastJoinThreshold': '-1', 'spark.sql.shuffle.partitions': '4' });
    const query =
      'WITH t AS (SELECT item, count(*) AS n FROM facts GROUP BY item) SELECT a.n, b.n FROM t a JOIN t b USING (item)';
    expect(await run(query)).toHaveLength(50_000);
    expect(stages.map(({ tables }) => tables)).toEqual([['facts'], []]);
  });

  test('a hot key is spread over several tasks', async () => {
    session.configure({
      'spark.sql.autoBroadcastJoinThreshold': '-1',
      'spark.sql.shuffle.partitions': '4',
      'spark.sql.files.maxPartitionBytes': '2m',
      'spark.sql.adaptive.skewJoin.skewedPartitionThresholdInBytes': '1m',
    });
    const query = 'SELECT count(note), count(name) FROM facts LEFT JOIN items ON hot = items.item';
    expect(await run(query)).toEqual([[FACTS, FACTS * 0.9 + 5000]]);
    expect(methods()).toEqual([expect.stringContaining('splitting 1 skewed partition')]);
  });
});

describe('no one task gets all the rows', () => {
  test.each([
    ['a global sort', 'SELECT note FROM facts ORDER BY note', 'sort'],
    ['a window with keys', 'SELECT rank() OVER (PARTITION BY shop ORDER BY note) FROM facts', 'window'],
  ])('of %s', async (_title, query, kind) => {
    expect(await run(query)).toHaveLength(FACTS);
    expect(stages.find(({ nodes }) => nodes.some((node) => node.kind === kind)).tasks).toBeGreaterThan(1);
  });

  test('of an aggregate whose groups hold their values, which gets more tasks than there are cores', async () => {
    expect(await run('SELECT max(m) FROM (SELECT median(id) AS m FROM range(8000000) GROUP BY id div 5)')).toEqual([
      [7_999_997],
    ]);
    expect(Math.min(...stages.slice(0, 2).map(({ tasks }) => tasks))).toBeGreaterThan(2);
  });

  test('of several distinct counts with one key', async () => {
    expect(await run('SELECT count(DISTINCT note), count(DISTINCT item), count(*) FROM facts')).toEqual([
      [FACTS, 50_000, FACTS],
    ]);
    expect(stages.map(({ tasks }) => tasks > 1)).toEqual([true, true, false]);
  });
});

test.each([
  ['in one task', 1],
  ['in several', 4],
])('a sum of products is exact %s, whether or not they fit in 64 bits', async (_title, splits) => {
  const count = 300_000n;
  const total = async (last) => {
    const rows = `SELECT CAST(IF(id = ${count - 1n}, ${last}, id) AS DECIMAL(15,2)) AS a FROM range(0, ${count}, 1, ${splits})`;
    return run(`SELECT string(sum(s)) FROM (SELECT sum(a * a + a) AS s FROM (${rows}) GROUP BY a % 3)`);
  };
  const n = count - 2n;
  const expected = (last) => [[`${(n * (n + 1n) * (n + 2n)) / 3n + last * last + last}.0000`]];
  for (const last of [5n, 9_999_999n, 10_000_000n, 9_999_999_999_999n])
    expect(await total(last)).toEqual(expected(last));
});

test('a sample is the same rows under a union, a coalesce or neither', async () => {
  await run('CREATE TEMP VIEW half AS SELECT id FROM range(0, 2000, 1, 4) TABLESAMPLE (50 PERCENT) REPEATABLE (1)');
  const alone = await run('SELECT id FROM half ORDER BY id');
  expect(await run('SELECT /*+ COALESCE(1) */ id FROM half ORDER BY id')).toEqual(alone);
  expect(await run('SELECT id FROM range(0, 5, 1, 3) WHERE id < 0 UNION ALL SELECT id FROM half ORDER BY id')).toEqual(
    alone,
  );
});

test('aliases that each use the one before twice are computed, and common tables that do so are refused in time', async () => {
  const steps = (step) => Array.from({ length: 40 }, (_unused, index) => step(index, index + 1)).join(', ');
  const [row] = await run(
    `SELECT id AS a0, ${steps((last, next) => `a${last} + a${last} AS a${next}`)} FROM range(1, 2)`,
  );
  expect(row.at(-1)).toBe(2 ** 40);

  const tables = steps((last, next) => `t${next} AS (SELECT id FROM t${last} JOIN t${last} AS again USING (id))`);
  await expect(run(`WITH t0 AS (SELECT 1 AS id), ${tables} SELECT * FROM t40`)).rejects.toMatchObject({
    condition: 'PLAN_TOO_LARGE',
  });
});

test('a mistake that is found after the names are still has its line and column', async () => {
  await expect(
    run('SELECT * FROM (\n  SELECT a, count(*) FROM VALUES (1, 2) AS t(a, b) GROUP BY b)'),
  ).rejects.toMatchObject({
    condition: 'MISSING_AGGREGATION',
    detail: expect.stringContaining('`a`'),
    position: { line: 2, column: 2 },
  });
});
