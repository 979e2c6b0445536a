import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { constants } from 'node:os';
import { join } from 'node:path';
import { type Command, terminateRunningCommands } from './host/exec.ts';
import { releaseAllLocks } from './host/lock.ts';
import { sourceDirectory } from './host/paths.ts';
import { say } from './host/progress.ts';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const GRACE_MS = 15_000;

export interface Fixture {
  /** Brings it up, calling `onCreate` unless it was running already, and gives the environment that points at it. */
  up(onCreate: () => void): Promise<Record<string, string>>;
  /** The command of main.ts that takes it down. */
  downCommand: string;
}

/**
 * Brings a fixture up, runs the command in it if there is one, and exits. What this call created is taken down after
 * the command, a failure or a signal; only a complete start with no command leaves it running.
 */
export async function supervise(fixture: Fixture, command?: Command): Promise<never> {
  let created = false;
  let child: ChildProcess | undefined;

  // Nothing here yields to the event loop, so a step still in flight cannot start anything behind the clean-up.
  const finish = (status: number): never => {
    terminateRunningCommands();
    releaseAllLocks();
    if (!created) process.exit(status);

    const down = spawnSync(process.execPath, [join(sourceDirectory, 'main.ts'), fixture.downCommand], {
      stdio: 'inherit',
    });
    process.exit(status || (down.status ?? 1));
  };

  onSignal((signal) => {
    if (!child) return finish(statusOf(signal));
    child.kill(signal);
    setTimeout(() => child?.kill('SIGKILL'), GRACE_MS);
  });

  try {
    const environment = await fixture.up(() => (created = true));
    if (!command) process.exit(0);

    const [program, ...args] = command;
    child = spawn(program, args, { stdio: 'inherit', env: { ...process.env, ...environment } });
    return finish(await exitStatus(child));
  } catch (error) {
    say(error instanceof Error ? error.message : String(error));
    return finish(1);
  }
}

/** Clean-up is short, and an impatient second interrupt must not leave it half done. */
export function uninterruptibly(work: () => Promise<void>): Promise<void> {
  onSignal(() => say('still cleaning up'));
  return work();
}

function onSignal(handler: (signal: NodeJS.Signals) => void): void {
  for (const signal of SIGNALS) process.on(signal, handler);
}

function exitStatus(child: ChildProcess): Promise<number> {
  return new Promise((resolve, reject) => {
    child.on('error', reject);
    child.on('exit', (code, signal) => resolve(signal ? statusOf(signal) : (code ?? 1)));
  });
}

function statusOf(signal: NodeJS.Signals): number {
  return 128 + constants.signals[signal];
}
