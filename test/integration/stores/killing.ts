import { spawn } from 'node:child_process';
import { once } from 'node:events';

const command = new URL('../../../bin/ringside.js', import.meta.url).pathname;

export const OLD_TABLE = 'CREATE TABLE t PARTITIONED BY (p) AS SELECT id, id % 3 AS p FROM range(30)';
export const OVERWRITE = 'INSERT OVERWRITE t SELECT id + 1000, id % 5 FROM range(50)';
export const SUMMARY = 'SELECT count(*), max(id) FROM t';

/** A driver in a process of its own. `ended` gives the signal that killed it. */
export function startDriver(args: readonly string[], conf: Record<string, string>, env: Record<string, string> = {}) {
  const settings = Object.entries(conf).flatMap((pair) => ['--conf', pair.join('=')]);
  const child = spawn(process.execPath, [command, ...args, ...settings], {
    env: { ...process.env, ...env },
    stdio: 'ignore',
  });
  return { kill: () => child.kill('SIGKILL'), ended: once(child, 'exit').then(([, signal]) => signal) };
}
