// PageRank, with a checkpoint every tenth round so that the lineage stays short.  ringside run examples/page-rank.ts [-- FOLDER]
import { HashPartitioner, Session } from '@ringside/core';

const ROUNDS = 30;
const DAMPING = 0.85;

const [checkpoints = 'out/checkpoints'] = process.argv.slice(2);
const spark = await Session.builder().appName('page-rank').getOrCreate();
const sc = spark.sparkContext;
sc.setCheckpointDir(checkpoints);

const edges = sc.parallelize([
  ['home', 'docs'],
  ['home', 'blog'],
  ['docs', 'home'],
  ['blog', 'home'],
  ['blog', 'docs'],
  ['about', 'home'],
]);

// Links and ranks keep this partitioner, so only the shares are shuffled in each round.
const byPage = new HashPartitioner(2);
const links = edges.groupByKey(byPage).cache();
let ranks = links.mapValues(() => 1);

for (let round = 1; round <= ROUNDS; round++) {
  const shares = links
    .join(ranks)
    .flatMap(([, [targets, rank]]) => targets.map((target): [string, number] => [target, rank / targets.length]))
    .reduceByKey((a, b) => a + b, byPage);
  ranks = links.leftOuterJoin(shares).mapValues(([, received]) => 1 - DAMPING + DAMPING * (received ?? 0));
  if (round % 10 === 0) await ranks.checkpoint();
}

for (const [page, rank] of await ranks.sortBy(([, rank]) => rank, false).collect()) console.log(page, rank.toFixed(3));
console.log(await ranks.toDebugString());

await spark.stop();
