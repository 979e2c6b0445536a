import { mkdirSync, readlinkSync, rmSync, symlinkSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { identify, isAlive, type ProcessIdentity } from './process-identity.ts';
import { say } from './progress.ts';

const held = new Set<string>();

/** Runs the work while no other process holds this lock. A lock whose holder has died is taken over. */
export async function withLock<T>(path: string, work: () => Promise<T>): Promise<T> {
  await acquire(path);
  try {
    return await work();
  } finally {
    release(path);
  }
}

/** For a process that is about to exit without unwinding. */
export function releaseAllLocks(): void {
  for (const path of held) release(path);
}

async function acquire(path: string): Promise<void> {
  mkdirSync(dirname(path), { recursive: true });
  let announced = false;

  while (!tryAcquire(path)) {
    const holder = holderOf(path);
    if (!holder) continue;

    if (isAlive(holder)) {
      if (!announced) say(`waiting for process ${holder.pid}, which holds ${path}`);
      announced = true;
      await sleep(250);
    } else {
      rmSync(path, { force: true });
    }
  }
}

/** A symbolic link is made together with its content in one step, so a lock is never seen without its holder. */
function tryAcquire(path: string): boolean {
  try {
    symlinkSync(JSON.stringify(identify(process.pid)), path);
    held.add(path);
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
    throw error;
  }
}

function holderOf(path: string): ProcessIdentity | undefined {
  try {
    return JSON.parse(readlinkSync(path)) as ProcessIdentity;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}

function release(path: string): void {
  if (held.delete(path)) rmSync(path, { force: true });
}
