// Ten million squares, counted while they are computed and again from the cache.
import { Session, StorageLevel } from '@ringside/core';

const spark = await Session.builder().appName('cached-squares').getOrCreate();

const squares = spark.sparkContext
  .range(0, 10_000_000)
  .map((x) => x * x)
  .persist(StorageLevel.MEMORY_ONLY);

for (const round of ['computed', 'from the cache']) {
  const [start, { cacheHits }] = [performance.now(), spark.metrics()];
  const count = await squares.count();
  const partitions = spark.metrics().cacheHits - cacheHits;
  console.log(
    `${round}: ${count} squares in ${Math.round(performance.now() - start)} ms, with ${partitions} partitions cached before`,
  );
}

await spark.stop();
