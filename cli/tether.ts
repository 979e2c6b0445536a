/** An executor of a local cluster works in its driver's folders, which nobody else would clear if the driver were killed. */
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

import { exitBySignal } from './exit.ts';

/** A process that dies closes its connections and its pipes in any order. */
const NOTICE_MS = 250;

function clear(dir: string): void {
  try {
    rmSync(dir, { recursive: true, force: true });
  } catch {
    // Another executor is still writing there, and will clear it in its turn.
  }
}

/** Ends this process when standard input closes, and deletes `dirs`. `settle` gives that a moment to happen. */
export function tether(dirs: readonly string[]): { settle(): Promise<void> } {
  void once(process.stdin.resume(), 'close').then(() => {
    process.on('exit', () => dirs.forEach(clear));
    exitBySignal('SIGHUP');
  });
  return { settle: () => sleep(NOTICE_MS) };
}
