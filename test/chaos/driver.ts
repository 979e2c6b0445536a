/** The process of one trial: a driver of the built package, its workload and its fault. It reports in lines of JSON. */
import { readdirSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

import { Session } from '@ringside/core';

import { Dice } from './dice.ts';
import { type Fault, faults, type Plot } from './faults.ts';
import { Scene, type Task } from './scene.ts';
import { workloads } from './workloads.ts';

export interface Orders {
  readonly seed: number;
  readonly workload: string;
  readonly fault?: string | undefined;
  readonly folder: string;
  /** The process of each node of the ring, by its address. */
  readonly ring?: Record<string, number> | undefined;
  /** How many tasks of each phase a run with no fault has. */
  readonly phaseTasks?: Record<string, number> | undefined;
  readonly silenceMs?: number;
  /** How many tries at this seed have missed. Each has another moment, and strikes without a delay. */
  readonly misses?: number;
  /** Only read what a killed driver has written. */
  readonly inspect?: true;
}

export interface Report {
  struck?: string[];
  proof?: string | undefined;
  answer?: unknown;
  error?: { condition?: string; message: string };
  /** What a write's folder holds in the end. */
  output?: unknown;
  phaseTasks?: Record<string, number>;
  /** Whether results were made again that had been made before. */
  rolledBack?: boolean;
  /** In the local folder, once the session has stopped. */
  left?: string[];
}

const EXECUTORS = 2;
const LONGEST_DELAY_MS = 12;

const orders: Orders = JSON.parse(process.argv[2]!);
const { seed, folder, phaseTasks, ring = {}, misses = 0, silenceMs = 0 } = orders;
const [workload, fault] = [workloads[orders.workload]!, orders.fault ? faults[orders.fault] : undefined];
const localDir = join(folder, 'local');

function report(part: Report): void {
  const line = Buffer.from(`${JSON.stringify(part)}\n`);
  for (let at = 0; at < line.length;) at += writeSync(3, line, at);
}

function open(master: string, conf: Fault['conf'] = {}): Promise<Session> {
  const builder = Session.builder().master(master);
  const settings = {
    'spark.local.dir': localDir,
    'spark.ui.enabled': false,
    'spark.locality.wait': '100ms',
    // Small as the data is, it is shuffled, read by several tasks, and fetched in several requests.
    'spark.sql.shuffle.partitions': 4,
    'spark.sql.adaptive.coalescePartitions.minPartitionSize': 1,
    'spark.sql.adaptive.advisoryPartitionSizeInBytes': 1,
    'spark.reducer.maxSizeInFlight': '8k',
    ...(orders.ring && {
      'spark.cassandra.connection.host': Object.keys(ring).join(),
      'spark.cassandra.input.fetch.sizeInRows': 20,
      'spark.cassandra.query.retry.count': 5,
      'spark.default.parallelism': 6,
    }),
    ...conf,
  };
  for (const [key, value] of Object.entries(settings)) builder.config(key, value);
  return builder.getOrCreate();
}

function plotIn(scene: Scene): Plot {
  const dice = new Dice(seed + misses / 100);
  const struck: string[] = [];

  const at: Plot['at'] = (phase, strike, { atOnce } = { atOnce: false }) => {
    let toPass = dice.below(phaseTasks![phase]!, 'task');
    let delayMs = atOnce || misses > 0 ? 0 : dice.below(LONGEST_DELAY_MS, 'delay');
    let state: 'armed' | 'aiming' | 'done' = 'armed';
    const fire = (task: Task) => {
      state = task.end || scene.executors.length < EXECUTORS || strike(task) === false ? 'armed' : 'done';
      delayMs = 0;
    };

    scene.watch((event) => {
      const task = scene.tasks.at(-1);
      if (event.kind !== 'task-started' || state !== 'armed' || !task!.phases.includes(phase) || toPass-- > 0) return;
      state = 'aiming';
      if (delayMs === 0) fire(task!);
      else setTimeout(fire, delayMs, task);
    });
  };
  return { scene, dice, ring, silenceMs, at, tell: (what) => (struck.push(what), report({ struck })) };
}

async function trial(): Promise<void> {
  const timeouts = { 'spark.executor.heartbeatInterval': '100ms', 'spark.network.timeout': `${silenceMs}ms` };
  const spark = await open(`local-cluster[${EXECUTORS},1,512]`, { ...(fault?.isSilent && timeouts), ...fault?.conf });
  const scene = new Scene(spark, localDir, folder);
  while (scene.executors.length < EXECUTORS) await sleep(10);
  await workload.prepare?.(spark, folder);

  scene.begin();
  const proof = fault?.arm(plotIn(scene));
  const ending = await workload.run(spark, folder).then(
    (answer) => ({ answer }),
    ({ condition, message }) => ({ error: { condition, message } }),
  );
  scene.over.abort();

  const phases = Object.groupBy(
    scene.tasks.flatMap((task) => task.phases),
    (phase) => phase,
  );
  report({
    ...ending,
    proof: await proof?.(),
    phaseTasks: Object.fromEntries(Object.entries(phases).map(([phase, { length }]) => [phase, length])),
    rolledBack: scene.tasks.some(
      ({ end }) => end?.rerun && !end.counts?.shuffleWriteBytes && end.status === 'succeeded',
    ),
  });
  await spark.stop();
  report({ left: readdirSync(localDir) });
}

async function inspect(): Promise<void> {
  const spark = await open('local[1]');
  report({ output: await workload.output!.read(spark, folder) });
  await spark.stop();
}

if (!orders.inspect) await trial();
if (workload.output) await inspect();
