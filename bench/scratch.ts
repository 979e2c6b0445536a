import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const made: string[] = [];

process.on('exit', () => {
  for (const dir of made) rmSync(dir, { recursive: true, force: true });
});

/** A folder that goes when the process exits. */
export function scratchDir(): string {
  const dir = mkdtempSync(join(tmpdir(), 'ringside-bench-'));
  made.push(dir);
  return dir;
}
