/** Gives a parser seeded inputs, in a process that is capped in time and memory. Linux only. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';

/** For one input. Its time is CPU time, so that a busy machine fails nothing; waiting has a far longer limit. */
export const CAPS = { cpuMs: 5000, wallMs: 120_000, heapMebibytes: 256, processMebibytes: 768 };

const WATCH_EVERY_MS = 100;
const MS_PER_TICK = 10;

export interface Orders {
  /** The URL of the target. */
  readonly module: string;
  readonly seed: number;
  readonly from: number;
  readonly to: number;
  /** A file to parse in place of a seeded input. */
  readonly replay?: string;
}

export type Report = { began: number } | { outcome: string } | { fault: string };

export interface Findings {
  /** How many inputs were `accepted`, and how many were refused with each condition. */
  readonly outcomes: Record<string, number>;
  readonly faults: { index: number; fault: string }[];
}

export function targetNamed(name: string): string {
  return new URL(`targets/${name}.ts`, import.meta.url).href;
}

function cpuMsOf(pid: number): number {
  try {
    const [user, system] = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11, 13);
    return (Number(user) + Number(system)) * MS_PER_TICK;
  } catch {
    // It has just ended.
    return 0;
  }
}

/** V8's own limit leaves out buffers, which the kernel's limit on data takes in. */
function startCapped(orders: Orders, caps: typeof CAPS) {
  const limits = `ulimit -c 0 && ulimit -d ${caps.processMebibytes * 1024} && exec "$@"`;
  const node = [process.execPath, `--max-old-space-size=${caps.heapMebibytes}`, '--max-semi-space-size=16'];
  const program = [fileURLToPath(new URL('child.ts', import.meta.url)), JSON.stringify(orders)];
  return spawn('sh', ['-c', limits, 'sh', ...node, ...program], { stdio: ['ignore', 'ignore', 'pipe', 'pipe'] });
}

/** Runs one process until it is done or dies, and gives the first input that it did not get to. */
async function runCapped(orders: Orders, caps: typeof CAPS, { outcomes, faults }: Findings): Promise<number> {
  const child = startCapped(orders, caps);
  let index: number | undefined;
  createInterface(child.stdio[3] as Readable).on('line', (line) => {
    const report: Report = JSON.parse(line);
    if ('began' in report) index = report.began;
    else if ('fault' in report) faults.push({ index, fault: report.fault });
    else outcomes[report.outcome] = (outcomes[report.outcome] ?? 0) + 1;
  });

  let since = { index, cpuMs: 0, wallMs: performance.now() };
  let overrun: string | undefined;
  const watchdog = setInterval(() => {
    const now = { index, cpuMs: cpuMsOf(child.pid), wallMs: performance.now() };
    if (index === undefined || index !== since.index) since = now;
    if (now.cpuMs - since.cpuMs > caps.cpuMs) overrun ??= `It used more than ${caps.cpuMs} ms of CPU.`;
    if (now.wallMs - since.wallMs > caps.wallMs) overrun ??= `It had not ended after ${caps.wallMs} ms.`;
    if (overrun) child.kill('SIGKILL');
  }, WATCH_EVERY_MS);

  const [errors, [code, signal]] = await Promise.all([text(child.stderr), once(child, 'close')]);
  clearInterval(watchdog);
  if (code === 0) return orders.to;
  if (index === undefined) throw new Error(`${orders.module} did not start:\n${errors}`);

  const lastWords = /FATAL ERROR.*/.exec(errors)?.[0] ?? errors.slice(0, 1500);
  faults.push({ index, fault: overrun ?? `Its process ended with ${signal ?? code}: ${lastWords}` });
  return index + 1;
}

export async function fuzz(orders: Orders, caps = CAPS): Promise<Findings> {
  const findings: Findings = { outcomes: {}, faults: [] };
  for (let { from } = orders; from < orders.to;) from = await runCapped({ ...orders, from }, caps, findings);
  return findings;
}
