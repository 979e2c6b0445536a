import { spawn } from 'node:child_process';
import { once } from 'node:events';

import { afterAll } from '@jest/globals';

import { inCheckout } from '../../testbed/host/paths.ts';
import { Hopeless, waitFor } from '../../testbed/host/wait.ts';

export const BUILT = inCheckout('bin/ringside.js');
export const SOURCE = inCheckout('cli/main.ts');

/** The start of a program. `await pause(name)` prints the name, and goes on at a line of input. */
export const PREAMBLE = `
import { once } from 'node:events';
import { Session, StorageLevel } from '@ringside/core';
const spark = await Session.builder().getOrCreate();
const sc = spark.sparkContext;
console.log('ui: ' + sc.uiWebUrl);
async function pause(name) {
  console.log('paused: ' + name);
  await once(process.stdin.resume(), 'data');
  process.stdin.pause();
}
`;

export function confFlags(conf: Record<string, string>): string[] {
  return Object.entries(conf).map(([key, value]) => `--conf=${key}=${value}`);
}

/** Gives a way to start the command. What still runs is ended when the file's tests are done. */
export function commands(cwd: string) {
  const stops: (() => Promise<unknown>)[] = [];
  afterAll(() => Promise.all(stops.map((stop) => stop())));

  return (args: string[], { entry = BUILT, env = {} } = {}) => {
    const child = spawn(process.execPath, [entry, ...args], { cwd, env: { ...process.env, ...env } });
    const output = { stdout: '', stderr: '' };
    child.stdout.on('data', (text) => (output.stdout += text));
    child.stderr.on('data', (text) => (output.stderr += text));

    let hasEnded = false;
    const ended = once(child, 'close').then(([status]) => {
      hasEnded = true;
      return { status, ...output };
    });
    const stop = (signal: NodeJS.Signals = 'SIGTERM') => {
      child.kill(signal);
      return ended;
    };
    stops.push(stop);

    /** Gives the pattern's first group. */
    const prints = (pattern: RegExp) => {
      const probe = () => {
        const match = pattern.exec(output.stdout);
        if (!match && hasEnded) throw new Hopeless(`It ended before it printed ${pattern}: ${output.stderr}`);
        return match && (match[1] ?? match[0]);
      };
      return waitFor(`${pattern}`, probe, { intervalMs: 20 });
    };
    return { ended, stop, prints, resume: () => child.stdin.write('\n'), endInput: () => child.stdin.end('\n') };
  };
}

export async function json(url: string) {
  return (await fetch(url)).json();
}
