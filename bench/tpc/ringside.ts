/** As peer.py, for Ringside. Its argument is the master. */
import { json } from 'node:stream/consumers';

import { Session } from '@ringside/core';

import type { Work } from './engines.ts';

const { tables, queries, passes } = (await json(process.stdin)) as Work;
await using spark = await Session.builder()
  .master(process.argv[2])
  .config('spark.sql.session.timeZone', 'UTC')
  .getOrCreate();
for (const [name, path] of Object.entries(tables)) (await spark.read.parquet(path)).createOrReplaceTempView(name);

for (let pass = 0; pass < passes; pass++) {
  for (const [name, sql] of Object.entries(queries)) {
    const started = performance.now();
    const rows = await (await spark.sql(sql)).collect({ arrays: true });
    const seconds = (performance.now() - started) / 1000;
    console.log(
      JSON.stringify({ name, seconds, rows }, (_key, value) => (typeof value === 'bigint' ? String(value) : value)),
    );
  }
}
