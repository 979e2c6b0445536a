/** Runs a program, and watches the memory of it and all that it starts. Linux only. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';

import type { Command } from '../test/testbed/host/exec.ts';

const SAMPLE_EVERY_MS = 200;

/** Of a process and all that it has started. */
export function residentBytes(pid: string): number {
  try {
    const own = 1024 * Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1] ?? 0);
    const children = readdirSync(`/proc/${pid}/task`).flatMap(
      (thread) => readFileSync(`/proc/${pid}/task/${thread}/children`, 'utf8').match(/\d+/g) ?? [],
    );
    return children.reduce((sum, child) => sum + residentBytes(child), own);
  } catch {
    // It ended while it was being read.
    return 0;
  }
}

export async function runWatched(
  [file, ...args]: Command,
  { input, env, cwd }: { input: string; env?: object; cwd: string },
) {
  const child = spawn(file, args, { cwd, env: { ...process.env, ...env } });
  child.stdin.end(input);

  let peakBytes = 0;
  const sampler = setInterval(
    () => (peakBytes = Math.max(peakBytes, residentBytes(String(child.pid)))),
    SAMPLE_EVERY_MS,
  );
  const [output, errors, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'exit')]);
  clearInterval(sampler);

  if (code !== 0) throw new Error(`${args.join(' ')} failed:\n${errors.slice(-2000)}`);
  return { output, peakBytes };
}
