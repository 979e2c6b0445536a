/** What holds on every store: for the interface, for the commit protocol, and for a job. */
import { randomBytes } from 'node:crypto';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';

import { expect, test } from '@jest/globals';

import { Settings } from '../../../engine/config/settings.ts';
import { listLogs, readLog } from '../../../engine/events/log/reader.ts';
import { deathAtEachStep } from '../../../engine/sources/folders/commit/commit.fixture.ts';
import { nameOf, readText, storeOf } from '../../../engine/stores/index.ts';
import { isFullRun } from '../../sampling.ts';
import { builderWith } from '../builder.ts';
import { counted } from '../metrics.ts';

export async function sessionWith(conf: Record<string, string>, master = 'local[2]') {
  const spark = await builderWith(conf).master(master).getOrCreate();

  const run = async (...statements: string[]) => {
    let result;
    for (const statement of statements) result = await spark.sql(statement);
    return result.columns.length > 0 ? result.collect({ arrays: true }) : undefined;
  };
  return { spark, run, [Symbol.asyncDispose]: () => spark.stop() };
}

export function testStore(place: () => { url: string; conf: Record<string, string> }): void {
  const at = (name: string) => `${place().url}/${name}`;
  const open = () => storeOf(place().url, Settings.defaults.with(place().conf));

  test('keeps an event log', async () => {
    const conf = { ...place().conf, 'spark.eventLog.enabled': 'true', 'spark.eventLog.dir': at('events') };
    {
      await using session = await sessionWith(conf);
      await session.run('SELECT * FROM range(3)');
    }

    const settings = Settings.defaults.with(place().conf);
    const logs = await listLogs(at('events'), settings);
    expect(logs).toMatchObject([{ application: { endedAt: expect.any(Number) } }]);
    expect((await readLog(logs[0].url, settings)).state.totals.counts.rowsReturned).toBe(3);
  });

  test('lists more files than one page holds, whatever their names', async () => {
    const store = await open();
    const names = [
      ...Array.from({ length: 22 }, (_unused, index) => `f${index}`),
      'a b+c',
      '100%25',
      'ø?#&=;',
      "it's",
    ].sort();
    await Promise.all(names.map((name) => store.write(at(`paged/${name}`), name)));
    await store.write(at('paged/deep/er/file'), 'x');
    await store.write(at('paged-beside/file'), 'x');

    const entries = await store.list(at('paged'));
    expect(entries.filter(({ kind }) => kind === 'folder').map(({ url }) => url)).toEqual([at('paged/deep')]);
    const files = entries.filter(({ kind }) => kind === 'file');
    expect(files.map(({ url }) => nameOf(url))).toEqual(names);
    expect(await Promise.all(files.map(({ url }) => readText(store, url)))).toEqual(names);
    expect([
      (await store.walk(at('paged'))).length,
      (await store.walk(at('paged'), (name) => name !== 'er')).length,
    ]).toEqual([27, 26]);

    await store.delete(at('paged'));
    expect([await store.stat(at('paged')), (await store.stat(at('paged-beside')))?.kind]).toEqual([
      undefined,
      'folder',
    ]);
  });

  test('gives any range of a large file that was streamed to it', async () => {
    const [store, content] = [await open(), randomBytes(11 * 2 ** 20)];
    await store.write(at('large'), Readable.from([content.subarray(0, 999), content.subarray(999)]));

    const size = content.length;
    for (const range of [
      [0, size],
      [5, 6],
      [size - 3, size + 100],
      [size, size + 1],
      [7, 7],
    ] as const) {
      expect((await buffer(store.read(at('large'), { range }))).equals(content.subarray(...range))).toBe(true);
    }
    await expect(buffer(store.read(at('absent')))).rejects.toThrow('FILE_NOT_EXIST');
  });

  test('creates a name only once', async () => {
    const store = await open();
    expect([await store.create(at('once/x'), 'first'), await store.create(at('once/x'), 'second')]).toEqual([
      true,
      false,
    ]);
    expect([await readText(store, at('once/x')), (await store.list(at('once'))).length]).toEqual(['first', 1]);
  });

  test('shows the old files or the new wherever a commit dies, and the next write clears up', async () => {
    const runs = await deathAtEachStep(await open(), at('deaths'), isFullRun ? 1 : 2);
    expect([...new Set(runs.map(({ seen }) => seen))]).toEqual(['old,old | old', 'new,new | new']);
    expect([...new Set(runs.map(({ afterwards }) => afterwards))]).toEqual(['1,next']);
  });

  test("keeps a warehouse, in which a later job finds an earlier job's table", async () => {
    const conf = { ...place().conf, 'spark.sql.warehouse.dir': at('warehouse') };
    {
      await using first = await sessionWith(conf, 'local-cluster[2,1,512]');
      await first.run(
        "CREATE TABLE t PARTITIONED BY (p) AS SELECT id, concat('a/', id % 3) AS p FROM range(30)",
        "INSERT OVERWRITE t PARTITION (p = 'a/1') VALUES (100)",
        `INSERT OVERWRITE DIRECTORY '${at('text')}' USING csv OPTIONS (compression 'gzip') SELECT id FROM t`,
      );
    }

    await using later = await sessionWith(conf);
    const query = () => later.run("SELECT p, sum(id) FROM t WHERE p > 'a/0' GROUP BY p ORDER BY p");
    expect(await counted(later.spark, query)).toMatchObject({
      result: [
        ['a/1', 100n],
        ['a/2', 155n],
      ],
      filesRead: 2,
      filesSkipped: 1,
    });
    expect(await later.run(`SELECT count(*) FROM csv.\`${at('te*/*.gz')}\``)).toEqual([[21n]]);

    await later.run('DROP TABLE t');
    expect(await (await open()).walk(at('warehouse'))).toEqual([]);
  });

  test('has a file replaced by a folder', async () => {
    await (await open()).write(at('lone'), '7\n');
    await using session = await sessionWith(place().conf);
    await session.run(`INSERT OVERWRITE DIRECTORY '${at('lone')}' USING csv SELECT 8`);
    expect(await session.run(`SELECT * FROM csv.\`${at('lone')}\``)).toEqual([['8']]);
  });
}

export function testCache(place: () => { url: string; conf: Record<string, string> }): void {
  test('is read from the cache the second time, until the file changes', async () => {
    const url = `${place().url}/cached.csv`;
    const store = await storeOf(url, Settings.defaults.with(place().conf));
    await using session = await sessionWith(place().conf, 'local-cluster[1,1,512]');
    const { spark } = session;
    const load = () => spark.read.schema('n INT').csv(url);
    const sum = () => counted(spark, async () => (await (await load()).selectExpr('int(sum(n)) AS n').first()).n);

    await store.write(url, '1\n'.repeat(100_000));
    expect(await sum()).toMatchObject({ result: 100_000, storeBytesFetched: 200_000, storeBytesCached: 0 });
    expect(await sum()).toMatchObject({ result: 100_000, storeBytesFetched: 0, storeBytesCached: 200_000 });
    await store.write(url, '2\n'.repeat(100_000));
    expect(await sum()).toMatchObject({ result: 200_000, storeBytesFetched: 200_000 });

    await store.write(url, '3\n');
    const stale = await load();
    await store.write(url, '4\n');
    await expect(stale.collect()).rejects.toThrow('FILE_CHANGED');
  });
}
