import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  symlinkSync,
  utimesSync,
} from 'node:fs';
import { dirname, join } from 'node:path';

import { afterAll, afterEach, beforeAll, describe, expect, test } from '@jest/globals';
import * as fc from 'fast-check';

import { Session } from '../../../engine/api/index.ts';
import { seeded } from '../../../engine/seeded.fixture.ts';
import { counted } from '../metrics.ts';
import { scratchFolder } from '../scratch.ts';

const { path, file } = scratchFolder();
let spark;

beforeAll(async () => {
  spark = await Session.builder()
    .master('local-cluster[2,1,512]')
    .config('spark.sql.warehouse.dir', path('warehouse'))
    .config('spark.sql.session.timeZone', 'Europe/Oslo')
    .config('spark.sql.adaptive.coalescePartitions.minPartitionSize', 1)
    .getOrCreate();
});
afterEach(() => spark.sql('RESET'));
afterAll(() => spark.stop());

async function run(...statements) {
  let result;
  for (const statement of statements) result = await spark.sql(statement);
  return result.columns.length > 0 ? result.collect({ arrays: true }) : undefined;
}

const filesIn = (name) =>
  readdirSync(path(name), { recursive: true, encoding: 'utf8' })
    .filter((entry) => /part-[^/]*$/.test(entry))
    .sort();
const foldersIn = (name) => [...new Set(filesIn(name).map(dirname))];
const sorted = async (df) => (await df).orderBy('id').collect({ arrays: true });
const numbers = (count, ...columns) => spark.range(0, count, 1, 6).selectExpr('CAST(id AS INT) AS id', ...columns);

describe('partitions', () => {
  test('keep odd values, and stay inside the folder', async () => {
    const odd = ['a/b', '../up', 'x=y', '100%', '%41', ' padded ', 'ø😀', 'two\nlines', 'a:b*?[c]{d}\\"\'', '.', null];
    const rows = odd.map((value, id) => ({ id, '_k/ey': value }));
    await spark.createDataFrame(rows).write.partitionBy('_k/ey').parquet(path('odd'));

    expect(await (await spark.read.parquet(path('odd'))).orderBy('id').collect()).toEqual(rows);
    expect(foldersIn('odd')).toEqual(expect.arrayContaining(['_k%2Fey=..%2Fup', '_k%2Fey=__HIVE_DEFAULT_PARTITION__']));
  });

  test('of every type keep their values in a table', async () => {
    const values = `true AS a, -1Y AS b, 9007199254740993L AS c, 1.0E-7D AS d, 0.1F AS e, -0.50 AS f, DATE '0001-01-01' AS g,
      TIMESTAMP '2025-06-01 12:00:00.000001' AS h, TIMESTAMP_NTZ '2025-03-30 02:30:00' AS i, '007' AS j`;
    await run(`CREATE TABLE typed PARTITIONED BY (a, b, c, d, e, f, g, h, i, j) AS SELECT 1 AS id, ${values}`);
    expect(await run(`SELECT count(*) FROM (SELECT * FROM typed INTERSECT SELECT 1, ${values})`)).toEqual([[1n]]);
  });

  describe('are skipped', () => {
    beforeAll(async () => {
      const days = numbers(
        1200,
        "date_add(DATE '2025-01-29', CAST(id % 6 AS INT)) AS day",
        "if(id % 12 < 6, 'x', 'y') AS site",
      );
      await days.write.partitionBy('day', 'site').saveAsTable('readings');
    });

    test.each([
      ['TRUE', 12],
      ["day = '2025-01-30' AND site = 'y'", 1],
      ["day > '2025-02-01' OR site IS NULL", 4],
      ['month(day) = 1 AND id >= 0', 6],
      ["upper(site) LIKE 'X%'", 6],
      ["day = '2030-01-01'", 0],
    ])('for %s', async (condition, partitions) => {
      const { result, ...counts } = await counted(spark, () =>
        run(`SELECT count(id) FROM readings WHERE ${condition}`),
      );
      expect(result).toEqual([[BigInt(partitions * 100)]]);
      expect(counts).toMatchObject({
        partitionsRead: partitions,
        partitionsSkipped: 12 - partitions,
        filesRead: partitions,
        fileRowsRead: partitions * 100,
        filesSkipped: 12 - partitions,
      });
    });

    test('by the keys of the other side of a join', async () => {
      const holidays =
        "(SELECT date_add(DATE '2025-01-01', CAST(id AS INT)) AS day FROM range(365) WHERE id * id = 900)";
      const query = () => run(`SELECT count(*) FROM readings JOIN ${holidays} USING (day)`);
      expect(await counted(spark, query)).toMatchObject({ result: [[200n]], partitionsRead: 2, partitionsSkipped: 10 });
    });

    test('but not for a condition that another one guards', async () => {
      const guarded = 'id % 6 <> 3 AND 1 / (day(day) - 1) > 0';
      expect(await run(`SELECT count(*) FROM readings WHERE ${guarded}`)).toEqual([[1000n]]);
    });

    test('and are listed', async () => {
      expect(await run("SHOW PARTITIONS readings PARTITION (day = '2025-2-3')")).toEqual([
        ['day=2025-02-03/site=x'],
        ['day=2025-02-03/site=y'],
      ]);
    });
  });

  test('are found by a table that adopts a folder, and by an insert into a path', async () => {
    await numbers(2, 'id AS p').write.partitionBy('p').parquet(path('adopted'));
    await run(`CREATE TABLE adopted USING parquet LOCATION '${path('adopted')}'`, 'INSERT INTO adopted VALUES (2, 5)');
    await run(`INSERT INTO parquet.\`${path('adopted')}\` VALUES (3, 6)`);
    expect(foldersIn('adopted')).toEqual(['p=0', 'p=1', 'p=5', 'p=6']);
    expect(await sorted(spark.table('adopted'))).toEqual([
      [0, 0],
      [1, 1],
      [2, 5],
      [3, 6],
    ]);
  });

  test('are replaced by their value, however another writer spelled it', async () => {
    await numbers(2, 'id AS month').write.partitionBy('month').parquet(path('spelled'));
    renameSync(path('spelled/month=1'), path('spelled/month=01'));
    const again = numbers(1, '1 AS month').write.mode('overwrite').option('partitionOverwriteMode', 'dynamic');
    await again.partitionBy('month').parquet(path('spelled'));
    expect(readdirSync(path('spelled'))).toEqual(['_SUCCESS', 'month=0', 'month=1']);
  });

  test('are all replaced with their table, whatever the mode', async () => {
    await numbers(3, 'id AS p').write.partitionBy('p').saveAsTable('replaced');
    await run('SET spark.sql.sources.partitionOverwriteMode=dynamic');
    await numbers(1, '7 AS q').write.mode('overwrite').partitionBy('q').saveAsTable('replaced');
    expect(foldersIn('warehouse/replaced')).toEqual(['q=7']);

    const failing = numbers(2, 'id div 0 AS r').write.mode('overwrite').partitionBy('r');
    await expect(failing.saveAsTable('replaced')).rejects.toThrow('DIVIDE_BY_ZERO');
    expect(await (await spark.table('replaced')).collect()).toEqual([{ id: 0, q: 7 }]);
  });

  test('keep the order of their rows', async () => {
    const inOrder = numbers(300_000, 'id % 2 AS p').repartition(1).sortWithinPartitions('id');
    await inOrder.write.partitionBy('p').csv(path('ordered'));
    const lines = readFileSync(join(path('ordered'), filesIn('ordered')[0]), 'utf8')
      .trim()
      .split('\n');
    expect(lines.findIndex((line, index) => line !== String(2 * index))).toBe(-1);
  });

  test('are whole and in order when a task has too many rows to sort at once', async () => {
    const wide = spark.range(0, 280_000, 1, 1).selectExpr('id', 'repeat(md5(string(id)), 8) AS text', 'id % 7 AS p');
    await wide.write.partitionBy('p').parquet(path('lots'));
    const rows = await (await spark.read.parquet(path('lots'))).select('id', 'p').collect();
    expect([filesIn('lots').length, rows.length]).toEqual([7, 280_000]);
    expect(
      rows.findIndex(({ id, p }, index) => p !== Math.floor(index / 40_000) || Number(id) !== (index % 40_000) * 7 + p),
    ).toBe(-1);
  });

  test.each([
    ['COLUMN_NOT_DEFINED_IN_TABLE', () => numbers(1, '1 AS day').write.partitionBy('dya')],
    ['COLUMN_ALREADY_EXISTS', () => numbers(1, '1 AS day').write.partitionBy('day', 'DAY')],
    ['ALL_PARTITION_COLUMNS_NOT_ALLOWED', () => numbers(1).write.partitionBy('id')],
    ['INVALID_PARTITION_COLUMN_DATA_TYPE', () => numbers(1, 'array(1) AS a').write.partitionBy('a')],
    ['PARTITION_NAME_TOO_LONG', () => numbers(9, "repeat('é', id * 20) AS a").write.partitionBy('a')],
    ['BUCKETS_NEED_A_TABLE', () => numbers(1).write.bucketBy(2, 'id')],
    ['SORT_BY_WITHOUT_BUCKETING', () => numbers(1).write.sortBy('id')],
    ['INVALID_OPTION', () => numbers(1).write.option('maxRecordsPerFile', 'few')],
  ])('are refused with %s, and nothing is made', async (condition, writer) => {
    await expect(writer().parquet(path('refused'))).rejects.toMatchObject({ condition });
    expect(existsSync(path('refused'))).toBe(false);
  });

  test('of another layout are not added to a folder', async () => {
    await numbers(2, 'id AS p').write.partitionBy('p').parquet(path('one-layout'));
    await expect(numbers(1, 'id AS p').write.mode('append').parquet(path('one-layout'))).rejects.toThrow(
      'is partitioned by p, but this write is not partitioned',
    );
  });
});

describe('listing', () => {
  const read = (name, options = {}) => sorted(spark.read.schema('id INT').options(options).csv(path(name)));

  beforeAll(() => {
    file('tree/year=2024/a.csv', '1\n');
    file('tree/year=2024/b.txt', '2\n');
    file('tree/year=2025/c.csv', '3\n');
    for (const hidden of ['_tmp/d.csv', '.e.csv', 'year=2025/_f.csv']) file(`tree/${hidden}`, '9\n');
    utimesSync(path('tree/year=2024/a.csv'), 0, new Date('2020-01-01'));
  });

  test.each([
    [
      'tree',
      {},
      [
        [1, 2024],
        [2, 2024],
        [3, 2025],
      ],
    ],
    ['tree/year=2025', {}, [[3]]],
    ['tree/*/*.csv', {}, [[1], [3]]],
    ['tree/{year=2024/b*,year=202[5-9]}', {}, [[2], [3]]],
    ['tree/*5', { basePath: path('tree') }, [[3, 2025]]],
    ['tree', { recursiveFileLookup: true, pathGlobFilter: '*.csv' }, [[1], [3]]],
    ['tree', { modifiedBefore: '2021-01-01T00:00:00' }, [[1, 2024]]],
    [
      'tree',
      { modifiedAfter: '2021-01-01T00:00:00' },
      [
        [2, 2024],
        [3, 2025],
      ],
    ],
  ])('%s with %j', async (name, options, rows) => {
    expect(await read(name, options)).toEqual(rows);
  });

  test('names the files whose folders disagree, and a value that is not of its type', async () => {
    file('mixed/a=1/x.csv', '1\n');
    file('mixed/b=two/x.csv', '2\n');
    await expect(read('mixed')).rejects.toThrow(/b=two.x.csv is partitioned by b, but .*a=1.x.csv is partitioned by a/);
    const typed = spark.read.schema('id INT, b INT').option('basePath', path('mixed'));
    await expect(typed.csv(path('mixed/b=two'))).rejects.toThrow("'two' is not a valid INT");
  });

  test('reads hundreds of small partitions in one task, in order', async () => {
    for (let id = 0; id < 150; id++) file(`many/p=${1000 + id}/x.csv`, `${id}\n`);
    const rows = await (await spark.read.schema('id INT').csv(path('many'))).coalesce(1).collect({ arrays: true });
    expect(rows).toEqual(Array.from({ length: 150 }, (_unused, id) => [id, 1000 + id]));
  });
});

describe('buckets', () => {
  beforeAll(async () => {
    await numbers(4000, 'int(id % 1000) AS k').write.bucketBy(8, 'k').sortBy('id').saveAsTable('orders');
    await numbers(1000, 'int(id) AS k').write.bucketBy(8, 'k').saveAsTable('people');
    await numbers(1000, 'int(id) AS k').select('k').write.bucketBy(16, 'k').saveAsTable('finer');
    await numbers(1000, 'int(id) AS k').write.bucketBy(3, 'k').saveAsTable('other');
  });

  test.each([
    ['k = 17', 4n, 1],
    ['k IN (17, 17) AND id > 1000', 3n, 1],
    ['k IS NULL', 0n, 1],
    ['k = 17 OR id = 1', 5n, 8],
  ])('are skipped for %s', async (condition, rows, most) => {
    const { result, filesRead, filesSkipped } = await counted(spark, () =>
      run(`SELECT count(*) FROM orders WHERE ${condition}`),
    );
    expect([result, filesRead + filesSkipped]).toEqual([[[rows]], 8]);
    expect(filesRead).toBeLessThanOrEqual(most);
  });

  test.each([
    ['orders JOIN people USING (k)', false],
    ['finer JOIN orders USING (k)', false],
    ['orders JOIN finer USING (k)', false],
    ['orders JOIN other USING (k)', true],
  ])('join as %s', async (join, shuffles) => {
    await run('SET spark.sql.autoBroadcastJoinThreshold=-1');
    const { result, shuffleBytes } = await counted(spark, () => run(`SELECT k, orders.id FROM ${join}`));
    expect(result.sort((a, b) => a[1] - b[1])).toEqual(Array.from({ length: 4000 }, (_unused, id) => [id % 1000, id]));
    expect(shuffleBytes > 0).toBe(shuffles);
  });

  test('hold their rows in the order of sortBy, after an insert too', async () => {
    await run('CREATE TABLE sorted (id INT, k INT) USING csv CLUSTERED BY (k) SORTED BY (id) INTO 2 BUCKETS');
    await run('INSERT INTO sorted SELECT CAST(id * 7 % 100 AS INT), CAST(id AS INT) FROM range(0, 100, 1, 4)');
    const ids = filesIn('warehouse/sorted').map((name) =>
      readFileSync(path(`warehouse/sorted/${name}`), 'utf8')
        .match(/^\d+/gm)
        .map(Number),
    );
    expect([ids.length, ids.flat().length]).toEqual([2, 100]);
    expect(ids).toEqual(ids.map((own) => own.toSorted((a, b) => a - b)));
  });

  test('refuse a file that names no bucket, and a writer that wants others', async () => {
    await expect(numbers(1, 'int(id) AS k').write.mode('append').bucketBy(5, 'k').saveAsTable('other')).rejects.toThrow(
      'are fixed',
    );
    await numbers(1, 'int(id) AS k').write.mode('append').parquet(path('warehouse/other'));
    await expect(run('SELECT * FROM other WHERE k = 0')).rejects.toThrow('INVALID_BUCKET_FILE');
  });
});

test('no filter gives other rows for the partitions and buckets that it skips', async () => {
  const domains = {
    n: ['NULL', '-1', '0', '7', '2147483647'],
    s: ['NULL', "'7'", "'a'", "'A '", "'é'"],
    f: ['NULL', '0.0D', '-0.0D', '1.5D', "double('NaN')"],
    d: ['NULL', '0.50', '-7.00', '7.00', '0.00'],
  };
  const picks = Object.entries(domains).map(
    ([name, values], at) => `array(${values})[int(hash(id, ${at}) & 1023) % 5] AS ${name}`,
  );
  await run(
    `CREATE TABLE plain AS SELECT id, ${picks} FROM range(300)`,
    'CREATE TABLE by_nf PARTITIONED BY (n) CLUSTERED BY (f) INTO 3 BUCKETS AS TABLE plain',
    'CREATE TABLE by_sd PARTITIONED BY (d) CLUSTERED BY (s, n) INTO 3 BUCKETS AS TABLE plain',
    'CREATE TABLE by_fs PARTITIONED BY (f, s) AS TABLE plain',
  );

  const comparison = fc.constantFrom(...Object.entries(domains)).chain(([name, values]) => {
    const value = fc.constantFrom(...values, ...(name === 's' ? [] : ['7L', '0.5', '3000000000']));
    const operator = fc.constantFrom('=', '=', '<=>', '<>', '<', '>=');
    return fc.oneof(
      fc.tuple(operator, value).map((parts) => `${name} ${parts.join(' ')}`),
      fc.tuple(value, value).map((list) => `${name} IN (${list})`),
      fc.constantFrom(`${name} IS NULL`, `length(string(${name})) > 1`),
    );
  });
  const negated = fc.tuple(fc.constantFrom('', '', 'NOT '), comparison).map((parts) => parts.join(''));
  const condition = fc.tuple(negated, fc.constantFrom('AND', 'AND', 'OR'), negated).map((parts) => parts.join(' '));

  const property = fc.asyncProperty(condition, async (where) => {
    const tables = ['plain', 'by_nf', 'by_sd', 'by_fs'];
    const [expected, ...others] = await run(
      tables.map((name) => `SELECT count(*), sum(id) FROM ${name} WHERE ${where}`).join(' UNION ALL '),
    );
    expect(others).toEqual([expected, expected, expected]);
  });
  await fc.assert(property, seeded(10));
}, 600_000);

test('the metrics count the rows that are read, and those of skipped row groups', async () => {
  await spark.range(0, 200_000, 1, 1).write.parquet(path('counted'));
  const parquet = await counted(spark, () => run(`SELECT * FROM parquet.\`${path('counted')}\` WHERE id = 5`));
  expect([parquet.fileRowsRead + parquet.fileRowsSkipped, parquet.fileRowsSkipped > 0]).toEqual([200_000, true]);

  file('counted-text/small.csv', '1\n2\n');
  file('counted-text/large.csv', '3\n'.repeat(50_000));
  const text = await spark.read.schema('n INT').csv(path('counted-text'));
  expect(await counted(spark, () => text.where('n = 1').count())).toMatchObject({ result: 1, fileRowsRead: 50_002 });
});

describe('the size of files', () => {
  const sizesIn = (name) => filesIn(name).map((entry) => statSync(join(path(name), entry)).size);

  test('is not that of many small tasks', async () => {
    await spark.range(0, 3000, 1, 30).where('id % 2 = 0').write.parquet(path('joined'));
    expect(filesIn('joined')).toHaveLength(1);
    expect(await (await spark.read.parquet(path('joined'))).collect({ arrays: true })).toEqual(
      Array.from({ length: 1500 }, (_unused, index) => [BigInt(2 * index)]),
    );
  });

  test('is near the target when one task has many rows', async () => {
    await run('SET spark.ringside.files.targetSize=1m');
    await spark.range(0, 200_000, 1, 1).selectExpr('id', 'md5(string(id)) AS text').write.parquet(path('cut'));
    expect(sizesIn('cut').filter((bytes) => bytes < 0.7 * 2 ** 20 || bytes > 1.5 * 2 ** 20)).toEqual([]);
    expect(await run(`SELECT count(DISTINCT id), count(*) FROM parquet.\`${path('cut')}\``)).toEqual([
      [200_000n, 200_000n],
    ]);
  });

  test('is left to a user who chose the partitions', async () => {
    await run('SET spark.ringside.files.targetSize=1k');
    await numbers(100_000).repartition(3).write.parquet(path('chosen'));
    expect(filesIn('chosen')).toHaveLength(3);
  });

  test('obeys maxRecordsPerFile', async () => {
    await numbers(50, 'id % 2 AS p').write.option('maxRecordsPerFile', 10).partitionBy('p').csv(path('capped'));
    const lines = filesIn('capped').map((name) => readFileSync(path(`capped/${name}`), 'utf8').split('\n').length - 1);
    expect(lines).toEqual([10, 10, 5, 10, 10, 5]);
  });
});

describe('an overwrite', () => {
  test('replaces a file with a folder, and leaves the file if it fails', async () => {
    const target = file('lone.csv', '7\n');
    await expect(numbers(2, 'id div 0').write.mode('overwrite').csv(target)).rejects.toThrow('DIVIDE_BY_ZERO');
    expect(readFileSync(target, 'utf8')).toBe('7\n');

    await spark.range(2).write.mode('overwrite').csv(target);
    expect(await sorted(spark.read.schema('id INT').csv(target))).toEqual([[0], [1]]);
  });

  test('deletes nothing through a link', async () => {
    const precious = file('elsewhere/precious.csv', '1\n');
    mkdirSync(path('linked'));
    symlinkSync(path('elsewhere'), path('linked/p=1'));
    await expect(numbers(1).write.mode('overwrite').csv(path('linked'))).rejects.toThrow('reached through a link');
    expect([existsSync(precious), readdirSync(path('linked'))]).toEqual([true, ['p=1']]);
  });
});
