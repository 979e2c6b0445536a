/** A join with half of its rows on one key, beside the same join with its keys spread evenly. */
import { strictEqual } from 'node:assert';
import { join } from 'node:path';

import { Session } from '@ringside/core';

import { scratchDir } from './scratch.ts';
import { ratio, spread, timesOf } from './timing.ts';

const RUNS = 5;
const FACTS = 20_000_000;
const KEYS = 2_000_000;

const keys = { even: `id * 7919 % ${KEYS}`, skewed: `IF(id % 2 = 0, 7, id * 7919 % ${KEYS})` };
const hints = { 'as planned': '', 'both sides shuffled': '/*+ SHUFFLE_HASH(items) */' };

const dir = scratchDir();
await using spark = await Session.builder().master('local-cluster[2,1,2048]').getOrCreate();

async function table(name: string, query: string): Promise<void> {
  await (await spark.sql(query)).write.parquet(join(dir, name));
  (await spark.read.parquet(join(dir, name))).createOrReplaceTempView(name);
}

await table('items', `SELECT id AS key, id % 997 AS kind FROM range(0, ${KEYS}, 1, 2)`);
for (const [name, key] of Object.entries(keys))
  await table(name, `SELECT id, ${key} AS key FROM range(0, ${FACTS}, 1, 8)`);

/** Every fact has one item, so the kinds together have each id once. */
async function joinTimes(facts: string, hint: string): Promise<number[]> {
  const query = `SELECT ${hint} kind, sum(id) AS total FROM ${facts} JOIN items USING (key) GROUP BY kind`;
  const seconds = await timesOf(RUNS + 1, async () => {
    const rows = await (await spark.sql(query)).collect();
    const sum = rows.reduce((all, { total }) => all + Number(total), 0);
    strictEqual(sum, (FACTS * (FACTS - 1)) / 2);
  });
  return seconds.slice(1);
}

const results = {};
for (const [title, hint] of Object.entries(hints)) {
  const [even, skewed] = [await joinTimes('even', hint), await joinTimes('skewed', hint)];
  Object.assign(results, {
    [title]: { even: spread(even), skewed: spread(skewed), 'skewed over even': ratio(skewed, even) },
  });
}
console.log(`A join of ${FACTS} rows to ${KEYS} on two executors; median and range of ${RUNS} runs:`);
console.table(results);
