/** What events cost in a real job of many empty tasks, beside that job itself, and beside parsing its log as JSON. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import { advise } from '../engine/advisor/advise.ts';
import { Session } from '../engine/api/index.ts';
import { Settings } from '../engine/config/settings.ts';
import type { ApplicationEvent, EventOf } from '../engine/events/events.ts';
import { fold } from '../engine/events/fold.ts';
import { readLog } from '../engine/events/log/reader.ts';
import { initialState } from '../engine/events/state.ts';
import { scratchDir } from './scratch.ts';

async function cpuMsOf(work: () => unknown): Promise<number> {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

export async function eventCosts({ tasks }: { tasks: number }): Promise<void> {
  const dir = scratchDir();
  const builder = Session.builder().master('local[2]').config('spark.eventLog.enabled', true);
  const spark = await builder.config('spark.eventLog.dir', dir).getOrCreate();
  const job = await cpuMsOf(() => spark.sparkContext.range(0, tasks, 1, tasks).count());
  await spark.stop();

  const log = join(dir, readdirSync(dir)[0]);
  const text = readFileSync(join(log, readdirSync(log)[0]), 'utf8');
  let events: ApplicationEvent[] = [];
  const parsing = await cpuMsOf(
    () =>
      (events = text
        .trimEnd()
        .split('\n')
        .slice(1)
        .map((line) => JSON.parse(line))),
  );

  const state = initialState(events[0] as EventOf<'application-started'>);
  const folding = await cpuMsOf(() => events.forEach((event) => fold(state, event)));
  const encoding = await cpuMsOf(() => events.map((event) => JSON.stringify(event)));
  const advising = await cpuMsOf(() => advise(state));
  const reading = await cpuMsOf(() => readLog(log, Settings.defaults));

  const ofJob = (ms: number) => `${ms.toFixed(0)} ms, ${((100 * ms) / job).toFixed(1)}% of the job`;
  console.log(`Events of ${tasks} tasks, in CPU time. The job took ${(job / 1000).toFixed(1)} s.
  folding: ${ofJob(folding)}
  encoding the log, of ${(text.length / tasks).toFixed(0)} bytes a task: ${ofJob(encoding)}
  advising: ${ofJob(advising)}
  reading the log: ${reading.toFixed(0)} ms, ${(reading / parsing).toFixed(1)} times JSON.parse of its lines`);
}
