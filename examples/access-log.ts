// The most and the least frequent address in a web server's log.  ringside run examples/access-log.ts [-- FILE]
import { Session } from '@ringside/core';

const [path = new URL('data/access.log', import.meta.url).href] = process.argv.slice(2);
const spark = await Session.builder().appName('access-log').getOrCreate();

// Both actions below read the one shuffle that this makes.
const hits = spark.sparkContext
  .textFile(path)
  .map((line) => [line.slice(0, line.indexOf(' ')), 1])
  .reduceByKey((a, b) => a + b)
  .map(([address, count]) => [count, address]);

// Pairs are ordered by their first element, and then by their second.
const [most, least] = [await hits.max(), await hits.min()];
console.log(`most frequent: ${most[1]} (${most[0]})`);
console.log(`least frequent: ${least[1]} (${least[0]})`);

await spark.stop();
