// Keeps the history of a Cassandra table as Parquet. Each round reads only the days that the history lacks, and compacts
// old and new into one set of files. The files alone say how far loading has come, so after a crash, just run it again.
//
//   npx --no ringside run examples/incremental-load.ts --conf spark.cassandra.connection.host=HOST -- KEYSPACE FOLDER DAY...
//
// There is one round for each DAY, such as 2026-01-31, which loads all up to and including it. A day must be complete by then.
// The table is: CREATE TABLE daily_readings (day date, sensor_id int, ts timestamp, value double, PRIMARY KEY (day, sensor_id, ts))
import { readdir, rm } from 'node:fs/promises';
import { existsSync } from 'node:fs';
import { join } from 'node:path';

import { type DataFrame, functions as F, Session } from '@ringside/core';

const DAY_MS = 86_400_000;

const [keyspace, folder, ...days] = process.argv.slice(2);
if (!keyspace || !folder || days.length === 0) throw new Error('Give a keyspace, a folder and at least one day.');

const spark = await Session.builder().appName('incremental-load').getOrCreate();
const readings = await spark.read.cassandraFormat('daily_readings', keyspace).load();

// Each version of the history is a folder that is named for its last day. It counts once its write has left _SUCCESS there.
const versionAt = (day: string) => join(folder, `through-${day}`);
const versions = async () =>
  (existsSync(folder) ? await readdir(folder) : [])
    .flatMap((name) => /^through-(.+)$/.exec(name)?.slice(1) ?? [])
    .sort();
const cachedVersion = async (day: string) => (await spark.read.parquet(versionAt(day))).cache();

/** The days after `loaded`, as a list: `day` is the partition key, so Cassandra reads just those partitions. */
function daysBetween(loaded: string, last: string) {
  const count = (Date.parse(last) - Date.parse(loaded)) / DAY_MS;
  return Array.from({ length: count }, (_unused, index) => F.date_add(F.lit(loaded).cast('date'), index + 1));
}

let loaded = (await versions()).findLast((day) => existsSync(join(versionAt(day), '_SUCCESS')));
let history: DataFrame | undefined = loaded === undefined ? undefined : await cachedVersion(loaded);

for (const last of days) {
  if (loaded === undefined || last > loaded) {
    const day = F.col('day');
    const fresh = readings.where(
      loaded === undefined ? day.leq(F.lit(last).cast('date')) : day.isin(...daysBetween(loaded, last)),
    );
    const union = history?.unionByName(fresh) ?? fresh;
    await union
      .repartition(1)
      .sortWithinPartitions('day', 'sensor_id', 'ts')
      .write.mode('overwrite')
      .parquet(versionAt(last));

    await history?.unpersist();
    [loaded, history] = [last, await cachedVersion(last)];
  }

  for (const day of await versions()) {
    if (day !== loaded) await rm(versionAt(day), { recursive: true });
  }
  console.log(`through ${loaded}: ${await history?.count()} readings`);
}
await spark.stop();
