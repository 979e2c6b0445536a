// The ten most frequent words of a text.  ringside run examples/word-count.ts [-- FILE]
import { Session } from '@ringside/core';

const [path = new URL('../LICENSE', import.meta.url).href] = process.argv.slice(2);
const spark = await Session.builder().appName('word-count').getOrCreate();

const counts = spark.sparkContext
  .textFile(path)
  .flatMap((line) => line.toLowerCase().match(/\p{L}+/gu) ?? [])
  .map((word) => [word, 1])
  .reduceByKey((a, b) => a + b);

const frequent = await counts.takeOrdered(
  10,
  ([word, count], [other, otherCount]) => otherCount - count || word.localeCompare(other),
);
for (const [word, count] of frequent) console.log(word, count);

await spark.stop();
