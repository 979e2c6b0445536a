/** Scripts that a test can hold at a chosen point, so that it looks at the cluster in a known state. */

export function resumeFile(pause: string): string {
  return `/tmp/resume-${pause}`;
}

/** A Job's `script` in which `body` has `spark`, `pause(name)` and `answer(value)`. */
export function script(body: string): { inline: string } {
  const inline = `
import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Session } from '@ringside/core';

async function pause(name: string): Promise<void> {
  console.log('paused: ' + name);
  while (!existsSync('${resumeFile('')}' + name)) await sleep(100);
}

function answer(value: unknown): void {
  console.log('answer: ' + JSON.stringify(value, (_key, each) => (typeof each === 'bigint' ? Number(each) : each)));
}

const spark = await Session.builder().getOrCreate();
${body}
await spark.stop();
`;
  return { inline };
}

/** In the shape of the testbed's `expectedSiteTotals`, but in no order. */
export const SITE_TOTALS = `
  SELECT s.site, count(*) AS readings, sum(r.value) AS total
  FROM cassandra.iot.readings r JOIN cassandra.iot.sensors s ON r.sensor_id = s.sensor_id
  GROUP BY s.site`;

/** A statement that runs a query and answers with its rows. */
export function answerWith(query: string): string {
  return `answer(await (await spark.sql(${JSON.stringify(query)})).collect());`;
}
