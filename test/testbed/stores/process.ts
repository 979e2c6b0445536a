import { spawn } from 'node:child_process';
import { once } from 'node:events';

import type { Command, ExecOptions } from '../host/exec.ts';
import { Hopeless, waitFor } from '../host/wait.ts';

const OUTPUT_KEPT = 4000;

/** Starts a server that ends with this process at the latest, waits until it is ready, and gives the way to stop it. */
export async function startServer(
  name: string,
  [program, ...args]: Command,
  { cwd, env }: ExecOptions,
  isReady: () => Promise<boolean>,
): Promise<() => Promise<void>> {
  const child = spawn(program, args, { cwd, env: { ...process.env, ...env }, stdio: ['ignore', 'pipe', 'pipe'] });
  const exited = once(child, 'exit');
  const kill = () => child.kill('SIGKILL');
  process.once('exit', kill);

  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (text) => (output = `${output}${text}`.slice(-OUTPUT_KEPT)));
  }
  const stop = async () => {
    process.off('exit', kill);
    kill();
    await exited;
  };

  await waitFor(name, () => {
    if (child.exitCode !== null) throw new Hopeless(`${name} has exited:\n${output}`);
    return isReady();
  }).catch(async (error) => {
    await stop();
    throw error;
  });
  return stop;
}
