import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { kindBackend, kindObstacles } from '../kind/backend.ts';
import { sealedBackend } from '../sealed/backend.ts';
import { sealedObstacles } from '../sealed/obstacles.ts';
import type { Backend } from './backend.ts';
import { slot } from './slot.ts';

const recordFile = join(slot.directory, 'backend');

/** kind where it can run, and otherwise the sealed cluster. */
export async function chooseBackend(): Promise<Backend> {
  const againstKind = await kindObstacles();
  if (againstKind.length === 0) return kindBackend;

  const againstSealed = await sealedObstacles();
  if (againstSealed.length === 0) return sealedBackend;

  throw new Error(
    [
      'This machine cannot run a cluster either way.',
      `  kind needs: ${againstKind.join('; ')}.`,
      `  The sealed cluster needs: ${againstSealed.join('; ')}.`,
    ].join('\n'),
  );
}

export function recordBackend(backend: Backend): void {
  writeFileSync(recordFile, backend.name);
}

/** The back end of the cluster that is running, or of the one that left its remains. */
export function recordedBackend(): Backend | undefined {
  const name = existsSync(recordFile) ? readFileSync(recordFile, 'utf8') : undefined;
  return [kindBackend, sealedBackend].find((backend) => backend.name === name);
}
