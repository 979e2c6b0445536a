/** Runs a seed in processes of its own, and judges how it ended. */
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { globSync, mkdirSync, mkdtempSync, openSync, closeSync, readFileSync, readlinkSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { isDeepStrictEqual } from 'node:util';

import { Dice } from './dice.ts';
import type { Orders, Report } from './driver.ts';
import { faults } from './faults.ts';
import { confined } from './host.ts';
import { type Plan, RIGHT_ANSWER, type Verdict } from './verdict.ts';
import { workloads } from './workloads.ts';

const BOUND_MS = 1000 * Number(process.env.RINGSIDE_CHAOS_BOUND_SECONDS ?? 120);
const LAST_PROCESS_MS = BOUND_MS / 4;
const LEAST_SILENCE_MS = 1500;
const MOST_MISSES = 8;

/** Seeds take the faults in turn, so that any run of them has all. */
export function planOf(seed: number, place: 'local' | 'ring' = 'local'): Plan {
  const names = Object.keys(faults).filter((name) => (faults[name]!.needsRing ?? false) === (place === 'ring'));
  const fault = names[seed % names.length]!;
  const fitting = Object.keys(workloads).filter((name) => workloads[name]!.phases.includes(faults[fault]!.needs));
  return { seed, fault, workload: new Dice(seed).among(fitting, 'workload') };
}

function processesIn(folder: string): number[] {
  const all = execFileSync('ps', ['-eww', '-o', 'pid=,args='], { encoding: 'utf8' }).split('\n');
  return all.flatMap((line) => (line.includes(folder) ? [parseInt(line)] : []));
}

interface Run extends Report {
  readonly ending: string;
  readonly seconds: number;
  readonly log: string;
  readonly violations: string[];
}

async function runDriver(orders: Orders): Promise<Run> {
  const { folder, fault, inspect } = orders;
  const [logFile, reportFile] = [join(folder, 'log'), join(folder, 'report')];
  const [log, report] = [openSync(logFile, 'a'), openSync(reportFile, 'w')];
  const plain = [process.execPath, fileURLToPath(new URL('driver.ts', import.meta.url)), JSON.stringify(orders)];
  const isConfined = fault && !inspect && faults[fault]!.confined;
  const [program, ...args] = isConfined ? confined(plain, join(folder, 'local')) : plain;

  const env = {
    ...process.env,
    NODE_COMPILE_CACHE: join(tmpdir(), 'node-compile-cache'),
    ...(isConfined && { RINGSIDE_CHAOS_OUTER_NETWORK: readlinkSync('/proc/self/ns/net') }),
  };
  const driver = spawn(program!, args, {
    env,
    stdio: ['ignore', log, log, report],
    timeout: BOUND_MS,
    killSignal: 'SIGKILL',
  });
  [log, report].forEach((file) => closeSync(file));
  const since = performance.now();
  const [code, signal] = await once(driver, 'exit');
  const seconds = (performance.now() - since) / 1000;
  const violations = driver.killed ? [`It did not end within ${BOUND_MS / 1000} s.`] : [];

  const deadline = performance.now() + LAST_PROCESS_MS;
  while (processesIn(folder).length > 0 && performance.now() < deadline) await sleep(50);
  for (const pid of processesIn(folder)) {
    violations.push(`Process ${pid} was left behind.`);
    process.kill(pid, 'SIGKILL');
  }

  const parts = readFileSync(reportFile, 'utf8').split('\n').filter(Boolean);
  const reported: Report = Object.assign({}, ...parts.map((line) => JSON.parse(line)));
  const left = [...(reported.left ?? []), ...globSync('local/**/*', { cwd: folder })];
  if (left.length > 0) violations.push(`Files were left behind: ${left.slice(0, 5).join(', ')}`);
  return { ...reported, ending: signal ?? `code ${code}`, seconds, log: readFileSync(logFile, 'utf8'), violations };
}

async function inFolder<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), 'ringside-chaos-'));
  mkdirSync(join(folder, 'local'));
  return work(folder).finally(() => rmSync(folder, { recursive: true, force: true }));
}

const answerOf = (run: Run, workload: string) => (workloads[workload]!.output ? run.output : run.answer);
const baselines = new Map<string, Promise<Run>>();

/** The run with no fault, whose answer must be the one that arithmetic gives. */
function baselineOf(workload: string, ring: Orders['ring']): Promise<Run> {
  const baseline =
    baselines.get(workload) ??
    inFolder(async (folder) => {
      const run = await runDriver({ seed: 0, workload, folder, ring });
      if (run.violations.length === 0 && isDeepStrictEqual(answerOf(run, workload), workloads[workload]!.expected))
        return run;
      throw new Error(
        `${workload} is wrong with no fault. ${run.error?.message ?? run.violations.join(' ')}\n${run.log}`,
      );
    });
  baselines.set(workload, baseline);
  return baseline;
}

type Judged = Pick<Verdict, 'outcome' | 'violations'>;

function judgeSurvivor({ fault, workload }: Plan, run: Run, baseline: Run, folder: string): Judged {
  const { mayFail = [], output } = workloads[workload]!;
  const allowed = [...(faults[fault]!.mayFail ?? []), ...mayFail];
  const violations: string[] = [];

  if (run.ending !== 'code 0') violations.push(`The driver ended with ${run.ending}.`);
  const isRight = isDeepStrictEqual(answerOf(run, workload), answerOf(baseline, workload));
  if (!run.error && !isRight) violations.push('The answer is wrong.');
  if (run.error && !allowed.includes(run.error.condition!)) violations.push(`It failed: ${run.error.message}`);
  if (run.error && output && !isDeepStrictEqual(run.output, output.before))
    violations.push('A write that failed has changed its folder.');

  const staged = globSync('table/{_staging-*,_commits/*}', { cwd: folder });
  if (staged.length > 0) violations.push(`A write left ${staged.join(', ')} behind.`);
  return { outcome: run.error?.condition ?? (isRight ? RIGHT_ANSWER : 'no right answer'), violations };
}

async function judgeKilled(plan: Plan, folder: string): Promise<Judged> {
  const { output, expected } = workloads[plan.workload]!;
  if (!output) return { outcome: 'no answer', violations: [] };

  const { output: found, violations } = await runDriver({ ...plan, folder, inspect: true });
  if (isDeepStrictEqual(found, output.before)) return { outcome: 'all the old rows', violations };
  if (isDeepStrictEqual(found, expected)) return { outcome: 'all the new rows', violations };
  return {
    outcome: 'a partial write',
    violations: [...violations, 'Its folder has neither the old rows nor the new.'],
  };
}

/** A fault can miss, as when its task ends first. That run is judged too, and the seed is tried again at another moment. */
export async function runTrial(plan: Plan, wholeRing?: () => Promise<Orders['ring']>): Promise<Verdict> {
  for (let misses = 0; ; misses++) {
    const ring = await wholeRing?.();
    const baseline = await baselineOf(plan.workload, ring);
    // A slow machine gets a longer timeout.
    const silenceMs = Math.max(LEAST_SILENCE_MS, 100 * Math.round(3 * baseline.seconds));

    const verdict = await inFolder(async (folder) => {
      const run = await runDriver({ ...plan, folder, ring, misses, silenceMs, phaseTasks: baseline.phaseTasks });

      const wasKilled = faults[plan.fault]!.killsDriver && run.ending === 'SIGKILL' && run.struck !== undefined;
      const judged = wasKilled ? await judgeKilled(plan, folder) : judgeSurvivor(plan, run, baseline, folder);
      const proof = wasKilled ? 'it ended by SIGKILL' : run.proof;
      const violations = [...run.violations, ...judged.violations];
      if (!proof && violations.length === 0 && misses < MOST_MISSES) return undefined;

      if (violations.length > 0) violations.push(`Its log:\n${run.log}`);
      else if (!proof) violations.push(`The fault missed ${misses + 1} times.`);
      const story = `${run.struck?.join(', then ') ?? 'nothing was done'}; ${proof ?? 'no proof that it struck'}`;
      return { ...plan, outcome: judged.outcome, story, violations, rolledBack: run.rolledBack, seconds: run.seconds };
    });
    if (verdict) return verdict;
  }
}
