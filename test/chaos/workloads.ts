/** Small programs whose answers are known by arithmetic. Each has every phase that it lists. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';

import { functions as F, type Session, TaskContext } from '@ringside/core';

import { byFirst, ids, KEYS, ROWS, totals } from './totals.ts';

export type Phase = 'map' | 'fetch' | 'cache fill' | 'cache read' | 'write' | 'Cassandra scan' | 'Cassandra write';

export interface Workload {
  readonly phases: readonly Phase[];
  readonly expected: unknown;
  /** The conditions with which any fault may fail it. */
  readonly mayFail?: readonly string[];
  run(spark: Session, folder: string): Promise<unknown>;
  /** For a write: what its folder holds, which until the commit is `before`. */
  readonly output?: { read(spark: Session, folder: string): Promise<unknown>; before: unknown };
  prepare?(spark: Session, folder: string): Promise<unknown>;
}

const MAPS = 4;
const KEPT = 2500;

const sorted = (values: unknown[]) => values.map(Number).sort((a, b) => a - b);
const rowsOf = async (spark: Session, sql: string) => (await spark.sql(sql)).collect({ arrays: true });
const firstColumn = async (frame) => (await frame.collect({ arrays: true })).map(([value]) => value);

const RANGE = `range(0, ${ROWS}, 1, ${MAPS})`;
const numbers = (spark: Session) => spark.sparkContext.range(0, ROWS, 1, MAPS);

const totalsOf = (rdd) =>
  rdd
    .map((id) => [id % KEYS, id])
    .groupByKey(4)
    .map(([key, values]) => [key, values.length, values.reduce((a, b) => a + b)]);

/**
 * Every id once, in an order that changes with each attempt. That is all that an aggregate promises, but one thread happens to
 * keep to one order, and a missing rollback would then go unseen.
 */
function unsteady(spark: Session) {
  return numbers(spark)
    .map((id) => [id, 1])
    .reduceByKey((a, b) => a + b, MAPS)
    .mapPartitions((pairs) => {
      const keys = [...pairs].map(([id]) => id);
      const turn = (TaskContext.get()!.taskAttemptId * 37) % keys.length;
      return [...keys.slice(turn), ...keys.slice(0, turn)];
    });
}

const unsteadyFrame = (spark: Session) =>
  unsteady(spark)
    .map((id) => [id])
    .toDF('id INT');

const SHUFFLING = ['map', 'fetch'] as const;
const CACHING = [...SHUFFLING, 'cache fill', 'cache read'] as const;
const WRITING = [...SHUFFLING, 'write'] as const;

async function readTwice(read: () => Promise<unknown>): Promise<unknown[]> {
  return [await read(), await read()];
}

const tableIn = (folder: string) => join(folder, 'table');
const readTable = async (spark: Session, folder: string) =>
  sorted(await firstColumn(await spark.read.parquet(tableIn(folder))));

async function readText(spark: Session, folder: string) {
  if (!existsSync(join(tableIn(folder), '_SUCCESS'))) return [];
  return sorted(await spark.sparkContext.textFile(tableIn(folder)).collect());
}

const scanOf = (keyspace: string) => async (spark: Session) =>
  byFirst(await rowsOf(spark, `SELECT key, count(*), sum(id) FROM cassandra.${keyspace}.source GROUP BY key`));

export const workloads: Record<string, Workload> = {
  'sql-join': {
    phases: SHUFFLING,
    expected: totals,
    run: async (spark) =>
      byFirst(
        await rowsOf(
          spark,
          `SELECT /*+ MERGE(b) */ a.id % ${KEYS}, count(*), sum(b.id)
           FROM ${RANGE} a JOIN ${RANGE} b ON a.id = b.id GROUP BY 1`,
        ),
      ),
  },

  'sql-broadcast-sort': {
    phases: SHUFFLING,
    expected: ids.filter((id) => id % KEYS < 30).reverse(),
    run: async (spark) => {
      const sql = `SELECT /*+ BROADCAST(b) */ a.id FROM ${RANGE} a JOIN range(0, 30, 1, 3) b ON a.id % ${KEYS} = b.id`;
      return (await rowsOf(spark, `${sql} ORDER BY 1 DESC`)).map(Number);
    },
  },

  'sql-cache': {
    phases: CACHING,
    expected: [totals, totals],
    run: (spark) => {
      const cached = spark.range(0, ROWS, 1, MAPS).repartition(5, 'id').persist('DISK_ONLY');
      const grouped = cached.selectExpr(`id % ${KEYS} AS key`, 'id').groupBy('key');
      return readTwice(async () => byFirst(await grouped.agg(F.count('id'), F.sum('id')).collect({ arrays: true })));
    },
  },

  'sql-round-robin': {
    phases: SHUFFLING,
    expected: ids,
    run: async (spark) => sorted(await firstColumn(unsteadyFrame(spark).repartition(5))),
  },

  'sql-rand': {
    phases: SHUFFLING,
    expected: ids,
    run: async (spark) => {
      const salted = unsteadyFrame(spark).selectExpr('id', 'floor(rand() * 50) AS salt');
      return sorted(await firstColumn(salted.repartition(5, 'salt').repartition(4, 'id')));
    },
  },

  'sql-limit': {
    phases: SHUFFLING,
    expected: [KEPT, KEPT],
    run: async (spark) => {
      const kept = await firstColumn(unsteadyFrame(spark).limit(KEPT).repartition(5, 'id'));
      return [kept.length, new Set(kept).size];
    },
  },

  'sql-cached-round-robin': {
    phases: CACHING,
    expected: [ids, ids],
    run: async (spark) => {
      const cached = unsteadyFrame(spark).repartition(5).persist('DISK_ONLY');
      return readTwice(async () => sorted(await firstColumn(cached)));
    },
  },

  'sql-streamed-round-robin': {
    phases: SHUFFLING,
    expected: ids,
    // Rows that have been handed out cannot be rolled back.
    mayFail: ['INDETERMINATE_STAGE_LOST'],
    run: async (spark) => sorted(await Array.fromAsync(unsteadyFrame(spark).repartition(5), ({ id }) => id)),
  },

  'sql-overwrite': {
    phases: WRITING,
    expected: ids,
    prepare: (spark, folder) => spark.range(-3, 0).write.parquet(tableIn(folder)),
    output: { read: readTable, before: [-3, -2, -1] },
    run: async (spark, folder) => {
      const rows = spark.range(0, ROWS, 1, MAPS).repartition(4, 'id').repartition(5);
      await rows.write.mode('overwrite').parquet(tableIn(folder));
    },
  },

  'rdd-group': {
    phases: SHUFFLING,
    expected: totals,
    run: async (spark) => byFirst(await totalsOf(numbers(spark).repartition(5)).collect()),
  },

  'rdd-cache': {
    phases: CACHING,
    expected: [totals, totals],
    run: (spark) => {
      const cached = numbers(spark).repartition(5).persist('DISK_ONLY');
      return readTwice(async () => byFirst(await totalsOf(cached).collect()));
    },
  },

  'rdd-replicated-cache': {
    phases: [...SHUFFLING, 'cache fill'],
    expected: [ids, ids],
    run: (spark) => {
      const cached = numbers(spark).repartition(5).persist('MEMORY_ONLY_2');
      return readTwice(async () => sorted(await cached.collect()));
    },
  },

  'rdd-round-robin': {
    phases: SHUFFLING,
    expected: totals,
    run: async (spark) => byFirst(await totalsOf(unsteady(spark).repartition(5)).collect()),
  },

  'rdd-random-keys': {
    phases: SHUFFLING,
    expected: ids,
    run: async (spark) => {
      const salted = numbers(spark).map((id) => [Math.floor(Math.random() * 50), id]);
      const groups = await salted.groupByKey(5).values().collect();
      return sorted(groups.flat());
    },
  },

  'rdd-cached-round-robin': {
    phases: CACHING,
    expected: [ids, ids],
    run: async (spark) => {
      const cached = unsteady(spark).repartition(5).persist('DISK_ONLY');
      return readTwice(async () => sorted(await cached.collect()));
    },
  },

  'rdd-save': {
    phases: WRITING,
    expected: ids,
    output: { read: readText, before: [] },
    run: async (spark, folder) => unsteady(spark).repartition(5).saveAsTextFile(tableIn(folder)),
  },

  'sql-cassandra-scan': { phases: ['Cassandra scan'], expected: totals, run: scanOf('chaos') },

  'sql-cassandra-unreplicated': {
    phases: ['Cassandra scan'],
    expected: totals,
    mayFail: ['CASSANDRA_REQUEST_FAILED'],
    run: scanOf('chaos_unreplicated'),
  },

  'rdd-cassandra-scan': {
    phases: ['Cassandra scan'],
    expected: totals,
    run: async (spark) =>
      byFirst(await totalsOf(spark.sparkContext.cassandraTable('chaos', 'source').map(({ id }) => id)).collect()),
  },

  'sql-cassandra-insert': {
    phases: ['Cassandra write'],
    expected: ids,
    run: async (spark, folder) => {
      const rows = spark
        .range(0, ROWS, 1, MAPS)
        .selectExpr(`id % ${KEYS} AS key`, 'id')
        .withColumn('trial', F.lit(folder));
      const target = { keyspace: 'chaos', table: 'target' };
      await rows.write.format('cassandra').options(target).mode('append').save();

      spark.conf.set('spark.cassandra.input.consistency.level', 'LOCAL_QUORUM');
      const written = await spark.read.format('cassandra').options(target).load();
      return sorted(await firstColumn(written.where(F.col('trial').equalTo(folder)).select('id')));
    },
  },
};
