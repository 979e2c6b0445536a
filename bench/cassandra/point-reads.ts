/** What a full scan does to the latency of an application's reads on the same ring, with a budget and without. */
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';

import type { Session } from '@ringside/core';

import { median } from '../timing.ts';
import { type CassandraOptions, FULL_SIZE, KEYSPACE, loadReadings, PER_SENSOR, SCAN } from './readings.ts';

const READ_EVERY_MS = 4;
const PHASE_MS = 12_000;

/** Three nodes share two cores here, so a node is allowed one request for only a part of the time. */
const BUDGETS = ['requestsInFlight=0.25,latencyTarget=20ms', 'requestsInFlight=0.15'];

function percentile(latencies: number[], share: number): number {
  return latencies.toSorted((a, b) => a - b)[Math.ceil(share * latencies.length) - 1];
}

/** A key without a dot is one of the budget's, and any other follows `spark.cassandra.`. */
function settingsOf(budget: string): [string, string][] {
  return budget.split(',').map((pair) => {
    const [key, value] = pair.split('=');
    return [`spark.cassandra.${key.includes('.') ? '' : 'budget.'}${key}`, value];
  });
}

/** Scans again and again until the phase is over, and gives the seconds that one scan takes. */
async function scanFor(phaseMs: number, spark: Session, settings: [string, string][] = []): Promise<number> {
  for (const [key, value] of settings) spark.conf.set(key, value);
  const started = performance.now();
  let scans = 0;
  for (; scans === 0 || performance.now() < started + phaseMs; scans++) await (await spark.sql(SCAN)).collect();
  for (const [key] of settings) spark.conf.unset(key);
  return (performance.now() - started) / 1000 / scans;
}

export async function pointReads({ rows, budget: budgets = BUDGETS }: CassandraOptions): Promise<void> {
  const phaseMs = PHASE_MS * Math.max(0.1, Math.min(1, rows / FULL_SIZE));
  await using ring = await loadReadings(rows);
  await scanFor(phaseMs / 2, ring.spark);

  const args = [KEYSPACE, Math.floor(rows / PER_SENSOR), READ_EVERY_MS].map(String);
  const reader = fork(new URL('point-reader.ts', import.meta.url), args);
  using ending = new DisposableStack();
  ending.defer(() => void reader.kill());
  const died = new AbortController();
  reader.on('exit', () => died.abort());
  const reply = async (): Promise<number[]> => (await once(reader, 'message', died))[0];
  const latencies = () => (reader.send('report'), reply());
  await reply();

  const measure = async (job: string, work: () => Promise<number | void>) => {
    await latencies();
    const scanSeconds = await work();
    const reads = await latencies();
    return { job, scanSeconds, reads: reads.length, middle: median(reads), tail: percentile(reads, 0.99) };
  };

  const unthrottled = await measure('no budget', () => scanFor(phaseMs, ring.spark));
  const idle = await measure('none', () => sleep(phaseMs));
  const phases = [idle, unthrottled];
  for (const budget of budgets)
    phases.push(await measure(budget, () => scanFor(phaseMs, ring.spark, settingsOf(budget))));

  console.log(`Point reads, one every ${READ_EVERY_MS} ms, beside full scans of ${rows} rows:`);
  console.table(
    phases.map(({ job, scanSeconds, reads, middle, tail }) => ({
      job,
      reads,
      median: `${middle.toFixed(2)} ms`,
      '99th percentile': `${tail.toFixed(2)} ms, ${(tail / idle.tail).toFixed(1)}x`,
      scan: scanSeconds
        ? `${scanSeconds.toFixed(2)} s, ${((100 * unthrottled.scanSeconds!) / scanSeconds).toFixed(0)}%`
        : '',
    })),
  );
}
