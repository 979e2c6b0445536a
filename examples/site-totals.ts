// Totals a million sensor readings by site: Parquet and CSV in, a join, an aggregate, and Parquet out.
//
//   npx --no ringside run examples/site-totals.ts [--master 'local-cluster[2,1,1024]'] [-- OUTPUT_FOLDER]
import { join } from 'node:path';

import { functions as F, Session } from '@ringside/core';

const out = process.argv[2] ?? 'out';
const spark = await Session.builder().appName('site-totals').getOrCreate();

// The readings are made up, so that the example needs no download.
await spark
  .range(1_000_000)
  .selectExpr('CAST(id % 5000 AS INT) AS sensor_id', 'CAST(id * 37 % 401 - 40 AS DOUBLE) / 4 AS value')
  .write.mode('overwrite')
  .parquet(join(out, 'readings'));

const readings = await spark.read.parquet(join(out, 'readings'));
const sites = await spark.read
  .options({ header: true, inferSchema: true })
  .csv(join(import.meta.dirname, 'data/sites.csv'));

const totals = readings
  .where('value > 0')
  .join(sites, readings.col('sensor_id').mod(6).equalTo(sites.col('site_id')))
  .groupBy('site', 'country')
  .agg(F.count('*').as('readings'), F.sum('value').as('total'));

await totals.write.mode('overwrite').parquet(join(out, 'site-totals'));
await (await spark.read.parquet(join(out, 'site-totals'))).orderBy('site').show();
await spark.stop();
