/** Each storage level, told apart by where its bytes are and by what is computed again. */
import { appendFileSync, globSync, readFileSync, writeFileSync } from 'node:fs';

import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';

import { StorageLevel, TaskContext } from '../../../engine/api/index.ts';
import { collectGarbage } from '../../../engine/memory/collector.ts';
import { executorPids } from '../executor-processes.ts';
import { scratchFolder } from '../scratch.ts';
import { failureOf, growthOf, sessionWith, until } from './session.fixture.ts';

const { root, path } = scratchFolder();
const MEBIBYTE = 2 ** 20;
let spark;
let sc;

function useSession(master, settings = {}) {
  beforeAll(async () => {
    spark = await sessionWith(master, { 'spark.local.dir': `${path('disk1')},${path('disk2')}`, ...settings });
    sc = spark.sparkContext;
  });
  afterAll(() => spark.stop());
}

const filesNamed = (pattern) => globSync(`**/${pattern}`, { cwd: root });
const forms = (rdd) => rdd.getStorageInfo().map(({ form }) => form);

/** Partitions of about this many megabytes. `computed()` gives those that have been computed since it was last called. */
function tracked(partitions, megabytes = 0) {
  const log = path(`computed-${Math.random()}`);
  writeFileSync(log, '');
  const rdd = sc.range(0, partitions, 1, partitions).flatMap((partition) => {
    appendFileSync(log, `${partition} `);
    return Array.from({ length: 1 + megabytes * 100 }, (_unused, index) => ({ index, text: 'x'.repeat(10_400) }));
  });
  const computed = () => {
    const text = readFileSync(log, 'utf8');
    writeFileSync(log, '');
    return text.split(' ').filter(Boolean).map(Number).sort();
  };
  return { rdd, computed };
}

describe('with 16 MB for execution and storage', () => {
  useSession('local[1]', { 'spark.memory.fraction': '0.000001' });

  test.each([
    ['NONE', [], []],
    ['MEMORY_ONLY', ['objects'], []],
    ['MEMORY_ONLY_SER', ['bytes'], []],
    ['MEMORY_AND_DISK', ['objects'], ['disk']],
    ['MEMORY_AND_DISK_SER', ['bytes'], ['disk']],
    ['OFF_HEAP', ['bytes'], ['disk']],
    ['DISK_ONLY', ['disk'], ['disk']],
  ])('%s is %j, and %j after eviction', async (level, before, after) => {
    const { rdd, computed } = tracked(1, 7);
    await rdd.persist(StorageLevel[level]).count();
    await rdd.count();
    expect([forms(rdd), computed().length]).toEqual([before, level === 'NONE' ? 2 : 1]);
    expect(filesNamed('block-*')).toHaveLength(level === 'DISK_ONLY' ? 1 : 0);

    const rival = tracked(1, 11).rdd.cache();
    await rival.count();
    expect([forms(rdd), filesNamed('block-*').length]).toEqual([after, after.length]);
    expect([await rdd.count(), computed()]).toEqual([701, after.length > 0 ? [] : [0]]);

    await Promise.all([rdd.unpersist(), rival.unpersist()]);
    await until(() => filesNamed('block-*').length === 0);
  });

  test.each([
    ['MEMORY_ONLY', 2],
    ['MEMORY_ONLY_SER', 1],
  ])('a change to a record of %s is seen %i times over', async (level, seen) => {
    const counters = sc.parallelize([{ n: 0 }], 1).persist(level);
    const bump = counters.map((counter) => ++counter.n);
    expect([await bump.first(), await bump.first()]).toEqual([1, seen]);
    await counters.unpersist();
  });

  test('caching is lazy and by whole partition, and a level cannot be changed', async () => {
    const { rdd, computed } = tracked(3, 1);
    expect([forms(rdd.cache()), rdd.getStorageLevel()]).toEqual([[], StorageLevel.MEMORY_ONLY]);
    await rdd.take(1);
    expect([computed(), forms(rdd)]).toEqual([[0], ['objects']]);
    expect([await rdd.count(), computed()]).toEqual([303, [1, 2]]);
    expect((await failureOf(() => rdd.persist('DISK_ONLY'))).condition).toBe('CANNOT_CHANGE_STORAGE_LEVEL');
    await rdd.unpersist();
  });

  test('the block that was used longest ago goes first', async () => {
    const [a, b, c] = [0, 1, 2].map(() => tracked(1, 6).rdd.cache());
    for (const rdd of [a, b, a, c]) await rdd.count();
    expect([a, b, c].map(forms)).toEqual([['objects'], [], ['objects']]);
    await Promise.all([a, b, c].map((rdd) => rdd.unpersist()));
  });

  test('an RDD that does not fit keeps its first partitions, and computes only the others again', async () => {
    const { rdd, computed } = tracked(4, 6);
    await rdd.cache().count();
    computed();
    expect([await rdd.count(), computed()]).toEqual([4 * 601, [2, 3]]);
    await rdd.unpersist();
  });

  test('execution evicts storage down to its share, and no further', async () => {
    const cached = tracked(7, 2).rdd.cache();
    await cached.count();
    expect(forms(cached)).toHaveLength(7);

    await tracked(1, 20)
      .rdd.sortBy(({ index }) => -index)
      .count();
    const bytes = cached.getStorageInfo().reduce((total, block) => total + block.bytes, 0);
    expect([bytes > 6 * MEBIBYTE, bytes < 11 * MEBIBYTE]).toEqual([true, true]);
    await cached.unpersist();
  });

  test('spark.rdd.compress compresses serialized blocks', async () => {
    spark.conf.set('spark.rdd.compress', true);
    const rdd = tracked(1, 2).rdd.persist('MEMORY_ONLY_SER');
    expect([await rdd.count(), rdd.getStorageInfo()[0].bytes < MEBIBYTE / 10]).toEqual([201, true]);
    spark.conf.unset('spark.rdd.compress');
    await rdd.unpersist();
  });

  test.each([
    ['MEMORY_ONLY', []],
    ['MEMORY_AND_DISK', ['disk']],
  ])('a DataFrame at %s shares the budget, and is %j after eviction', async (level, after) => {
    const rows = spark.range(0, 1_000_000, 1, 1).persist(level);
    await rows.count();
    const rival = tracked(1, 11).rdd.cache();
    await rival.count();
    expect([forms(rows), await rows.count()]).toEqual([after, 1_000_000]);
    await Promise.all([rows.unpersist(), rival.unpersist()]);
  });

  const COUNT = 30_000;
  const KEYS = 5000;
  const large = () => sc.range(0, COUNT, 1, 2).map((x) => [(x * 7919) % KEYS, String(x).padEnd(1000)]);
  const spilling = {
    groupByKey: [
      () =>
        large()
          .groupByKey(1)
          .map(([, texts]) => texts.length),
      Array(KEYS).fill(COUNT / KEYS),
    ],
    reduceByKey: [
      () =>
        large()
          .reduceByKey((a, b) => a + b, 1)
          .map(([, text]) => text.length),
      Array(KEYS).fill(6000),
    ],
    sortByKey: [
      () => large().sortByKey(false, 1).keys(),
      Array.from({ length: COUNT }, (_unused, at) => KEYS - 1 - Math.floor(at / 6)),
    ],
    join: [
      () =>
        large()
          .join(
            sc.range(KEYS).map((key) => [key, key]),
            1,
          )
          .map(([key, [, same]]) => key - same),
      Array(COUNT).fill(0),
    ],
    'an async mapPartitions': [
      () =>
        large()
          .coalesce(1)
          .mapPartitions(async function* (pairs) {
            yield* pairs;
          })
          .map(([, text]) => Number(text)),
      [...Array(COUNT).keys()],
    ],
  };

  test.each(Object.keys(spilling))('%s spills, and gives the same answer', async (name) => {
    const [make, expected] = spilling[name];
    expect(
      await growthOf(spark, 'spilledBytes', async () => expect(await make().collect()).toEqual(expected)),
    ).toBeGreaterThan(0);
    expect(filesNamed('spill-*')).toEqual([]);
  });
});

describe('on three executors', () => {
  useSession('local-cluster[3,1,512]');
  const stillThere = (rdd, lost) => rdd.getStorageInfo().every(({ executor }) => executor !== lost);

  /** Kills the executor that has the first block. */
  async function killHolderOf(rdd) {
    const [{ executor }] = rdd.getStorageInfo();
    const pid = executorPids(root).find((each) =>
      readFileSync(`/proc/${each}/cmdline`, 'utf8').includes(`--id=${executor}\0`),
    );
    const held = rdd.getStorageInfo().filter((block) => block.executor === executor);
    process.kill(pid, 'SIGKILL');
    await until(() => stillThere(rdd, executor));
    return held.map(({ partition }) => partition);
  }

  beforeAll(() =>
    until(
      async () =>
        (
          await sc
            .range(0, 9, 1, 9)
            .map(() => TaskContext.get().executorId)
            .countByValue()
        ).size === 3,
    ),
  );

  test('tasks go to the executor that has their block', async () => {
    const rdd = tracked(6).rdd.cache();
    await rdd.count();
    const where = await rdd.map(() => TaskContext.get().executorId).collect();
    expect(where).toEqual(rdd.getStorageInfo().map(({ executor }) => executor));
  });

  test('a block is fetched from another executor, and not computed again', async () => {
    const { rdd, computed } = tracked(6);
    await rdd.cache().count();
    computed();
    expect([await rdd.coalesce(1).count(), computed()]).toEqual([6, []]);
  });

  test('after a kill, only what had no second copy is computed again', async () => {
    const twice = [
      'MEMORY_ONLY_2',
      'MEMORY_ONLY_SER_2',
      'MEMORY_AND_DISK_2',
      'MEMORY_AND_DISK_SER_2',
      'DISK_ONLY_2',
    ].map((level) => {
      const made = tracked(3);
      return { ...made, level, rdd: made.rdd.persist(level) };
    });
    const [once, local] = [tracked(3), tracked(3)];
    for (const { rdd, level } of twice) {
      await rdd.count();
      expect(new Set(rdd.getStorageInfo().map(({ partition, executor }) => `${partition} ${executor}`)).size).toBe(6);
      expect(forms(rdd).filter((form) => form === 'disk')).toHaveLength(level === 'DISK_ONLY_2' ? 6 : 0);
    }
    await once.rdd.persist('DISK_ONLY').count();
    await local.rdd.localCheckpoint();
    for (const { computed } of [...twice, once]) computed();

    const victim = local.rdd.getStorageInfo()[0].executor;
    const lost = once.rdd
      .getStorageInfo()
      .flatMap(({ executor, partition }) => (executor === victim ? [partition] : []));
    await killHolderOf(local.rdd);
    for (const { rdd, computed } of twice) expect([await rdd.count(), computed()]).toEqual([3, []]);
    expect([await once.rdd.count(), once.computed()]).toEqual([3, lost]);
    expect((await failureOf(local.rdd.count())).condition).toBe('CHECKPOINT_RDD_BLOCK_ID_NOT_FOUND');
  });

  test('a lost block is made again through the shuffle behind it, and accumulators count once', async () => {
    const calls = sc.longAccumulator();
    const sums = sc
      .range(0, 60, 1, 6)
      .map((x) => (calls.add(1), [x % 3, x]))
      .reduceByKey((a, b) => a + b, 3)
      .cache();
    const frame = spark.range(0, 60, 1, 6).repartition(6).cache();
    await Promise.all([sums.count(), frame.count()]);
    await killHolderOf(sums);
    expect([await sums.values().collect(), calls.value]).toEqual([[570, 590, 610], 60]);
    expect(await frame.groupBy().sum('id').collect({ arrays: true })).toEqual([[1770n]]);
  });

  test('a checkpoint cuts the lineage, and keeps the partitioner', async () => {
    sc.setCheckpointDir(path('checkpoints'));
    const { rdd, computed } = tracked(2);
    const keyed = await rdd
      .keyBy(() => new Date(0))
      .partitionBy(2)
      .checkpoint();
    computed();
    expect([await keyed.keys().collect(), computed()]).toEqual([[new Date(0), new Date(0)], []]);
    expect([(await keyed.toDebugString()).split('\n').length, (await keyed.partitioner).numPartitions]).toEqual([1, 2]);

    writeFileSync(`${keyed.getCheckpointFile()}/part-00000`, 'other bytes');
    expect((await failureOf(keyed.count())).condition).toBe('CORRUPT_CHECKPOINT');
  });

  test('a shuffle file that fails its checksum is made again', async () => {
    const before = new Set(filesNamed('shuffle-*.data'));
    const words = sc.parallelize(['needle', 'hay'], 1).repartition(1);
    await words.count();
    const data = path(filesNamed('shuffle-*.data').find((name) => !before.has(name)));
    writeFileSync(data, readFileSync(data, 'latin1').replace('needle', 'noodle'), 'latin1');
    expect(await words.collect()).toEqual(['needle', 'hay']);
  });
});

describe('what the program cannot reach', () => {
  useSession('local[2]');

  test('is freed from every disk, and what it can reach stays', async () => {
    const kept = sc.range(0, 4, 1, 1).repartition(1);
    await kept.count();
    await (() => sc.range(0, 8, 1, 4).repartition(4).persist('DISK_ONLY').count())();
    const disks = (pattern) => new Set(filesNamed(pattern).map((name) => name.split('/')[0])).size;
    expect([disks('shuffle-*.data'), filesNamed('shuffle-*.data').length, filesNamed('block-*').length]).toEqual([
      2, 5, 4,
    ]);

    await until(
      () => (collectGarbage(), filesNamed('shuffle-*.data').length === 1 && filesNamed('block-*').length === 0),
    );
    expect(await growthOf(spark, 'tasksSucceeded', () => kept.count())).toBe(1);
  });
});
