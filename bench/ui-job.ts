/** Ringside's side of ui.ts, as ui.py is Spark's. */
import { text } from 'node:stream/consumers';

import { Session } from '@ringside/core';

const tasks = Number(process.argv[2]);
const spark = await Session.builder().master('local[2]').config('spark.ui.port', 0).getOrCreate();
await spark.sparkContext.range(0, tasks, 1, tasks).count();

console.log(spark.sparkContext.uiWebUrl);
await text(process.stdin);
await spark.stop();
