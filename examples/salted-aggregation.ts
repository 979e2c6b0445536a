// Nine in ten sales are of one product. Three ways to total them, and what each asks of its busiest task and of the network.
import { type RDD, Session } from '@ringside/core';

const SALTS = 16;
const PARTITIONS = 8;

const spark = await Session.builder().appName('salted-aggregation').getOrCreate();
const sales = spark.sparkContext.range(0, 200_000, 1, PARTITIONS).map((sale) => ({
  sale,
  product: sale % 10 === 0 ? `rare-${sale % 7}` : 'hot',
  amount: sale % 5,
}));

const total = (amounts: number[]) => amounts.reduce((a, b) => a + b, 0);

async function report(name: string, totals: RDD<[string, number]>, groups?: RDD<[unknown, number[]]>): Promise<void> {
  const { shuffleBytes } = spark.metrics();
  const [hot] = await totals.lookup('hot');
  const shuffled = spark.metrics().shuffleBytes - shuffleBytes;
  const largest = (await groups?.map(([, amounts]) => amounts.length).max()) ?? PARTITIONS;
  console.log(`${name}: hot ${hot ?? 0}, largest group ${largest}, shuffled ${shuffled} bytes`);
}

// All the sales of the hot product go to one task.
const amounts = sales.map(({ product, amount }) => [product, amount]);
const groups = amounts.groupByKey();
await report('grouped', groups.mapValues(total), groups);

// A salt spreads them over several keys, and a second phase takes it off again. This is for work that needs whole groups.
const salted = sales.map(({ sale, product, amount }) => [[product, sale % SALTS], amount]).groupByKey();
const partial = salted.map(([[product], some]) => [product, total(some)]);
await report('salted', partial.groupByKey().mapValues(total), salted);

// reduceByKey has two phases by itself, as aggregates in SQL do: each task sends one value for each key.
await report(
  'automatic',
  amounts.reduceByKey((a, b) => a + b),
);

await spark.stop();
