/** The driver that driver-memory.ts watches. It runs queries in turn, no two alike, and prints what it holds now and then. */
import { deepStrictEqual, rejects } from 'node:assert';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

import { functions as F, Session } from '@ringside/core';

import { collectGarbage } from '../engine/memory/collector.ts';
import { residentBytes } from './process-tree.ts';

export interface Orders {
  readonly master: string;
  readonly settings: Record<string, number>;
  /** After how many queries to look. */
  readonly looks: readonly number[];
}

export type Look = Awaited<ReturnType<typeof look>>;

const { master, settings, looks }: Orders = JSON.parse(process.argv[2]);
const scratch = join(process.cwd(), 'scratch');

// Small as the data is, it is to be shuffled wherever there is more than one executor.
const shuffling = { 'spark.sql.shuffle.partitions': 2, 'spark.sql.adaptive.coalescePartitions.minPartitionSize': 1 };
const builder = Session.builder().master(master).config('spark.local.dir', scratch);
for (const [key, value] of Object.entries({ ...shuffling, ...settings })) builder.config(key, value);
const spark = await builder.getOrCreate();
const sc = spark.sparkContext;

const sql = async (text: string) => (await spark.sql(text)).count();
const rows = (n: number) => spark.range(0, n, 1, 2);
const numbers = (n: number) => sc.range(0, n, 1, 2);

/** Each gives `n`. */
const queries: ((n: number) => Promise<number>)[] = [
  (n) => sql(`SELECT id % ${n} AS key${n}, sum(id) FROM range(0, ${3 * n}, 1, 2) GROUP BY 1`),
  (n) => sql(`SELECT /*+ BROADCAST(b) */ * FROM range(0, ${2 * n}, 1, 2) a JOIN range(0, ${n}, 1, 2) b USING (id)`),
  async (n) => (await rows(n).selectExpr(`concat('${n}-', id) AS name`).orderBy('name').collect()).length,
  async (n) => {
    const cached = rows(n).cache();
    return cached.count().finally(() => cached.unpersist());
  },
  async (n) => {
    await rows(n).write.mode('overwrite').parquet('written');
    return (await spark.read.parquet('written')).count();
  },
  (n) =>
    rows(2 * n)
      .where(F.udf((id) => id < n, 'boolean')(F.col('id')))
      .count(),
  (n) => rejects(sql(`SELECT * FROM range(0, ${n}, 1, 2) WHERE 1 / (id - 1) > 0`), /DIVIDE_BY_ZERO/).then(() => n),
  (n) =>
    numbers(3 * n)
      .map((x) => [x % n, 1])
      .reduceByKey((a, b) => a + b)
      .count(),
  (n) => {
    const [weights, total] = [sc.broadcast(Array(10_000).fill(1)), sc.accumulator(0)];
    return numbers(n)
      .foreach((x) => total.add(weights.value[x]))
      .then(() => total.value);
  },
  (n) => {
    const names = Array.from({ length: n }, (_unused, index) => `name ${index}`);
    class Named {
      name = (index: number) => names[index];
    }
    return numbers(n)
      .map((x) => new Named().name(x))
      .distinct()
      .count();
  },
  // The program just lets go of it.
  (n) =>
    numbers(n)
      .map((x) => `${x} of ${n}`)
      .cache()
      .count(),
];

/** What the program can no longer reach is freed only after a collection, and then by messages. */
async function look() {
  for (let round = 0; round < 2; round++) {
    collectGarbage();
    await sleep(200);
  }
  const { heapUsed, external, rss } = process.memoryUsage();
  return {
    heapBytes: heapUsed + external,
    residentBytes: rss,
    executorBytes: Math.max(0, residentBytes(String(process.pid)) - rss),
    scratchFiles: readdirSync(scratch, { recursive: true }).length,
    openFiles: readdirSync('/proc/self/fd').length,
  };
}

const seen: Look[] = [];
for (let count = 1; count <= looks.at(-1); count++) {
  const query = () => queries[count % queries.length](100 + count);
  deepStrictEqual(await sc.withJobs({ group: `request ${count}` }, query), 100 + count);
  if (looks.includes(count)) seen.push(await look());
}
await spark.stop();
console.log(JSON.stringify(seen));
