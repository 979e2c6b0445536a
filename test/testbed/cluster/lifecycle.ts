import { existsSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sourceDirectory } from '../host/paths.ts';
import { say, step } from '../host/progress.ts';
import { waitFor } from '../host/wait.ts';
import type { Backend } from './backend.ts';
import { chooseBackend, recordBackend, recordedBackend } from './backends.ts';
import { apply, environmentFile, kubectl } from './clients.ts';
import { binDirectory, slot } from './slot.ts';
import { storageClasses } from './volumes.ts';

/** Tells a whole cluster from one whose creation was killed part of the way through. */
const completeMarker = join(slot.directory, 'complete');

/** The back end of this checkout's cluster, if all of it is running. */
export async function runningBackend(): Promise<Backend | undefined> {
  const backend = recordedBackend();
  const whole = slot.isOurs && existsSync(completeMarker) && slot.daemons.allRunning();
  return whole && (await backend?.isRunning()) ? backend : undefined;
}

export async function requireRunningBackend(): Promise<Backend> {
  const backend = await runningBackend();
  if (!backend) throw new Error('This checkout has no running cluster. Start it with: node test/testbed/main.ts up');
  return backend;
}

/** Call it inside `slot.change`. `onCreate` is called as soon as there is something to destroy. */
export async function createCluster(onCreate: () => void): Promise<Backend> {
  const backend = await chooseBackend();
  say(`using the ${backend.name} back end`);
  const programs = await backend.prepare();

  if (existsSync(slot.directory)) await step('Clearing what an earlier run left', destroyCluster);
  slot.claim();
  recordBackend(backend);
  onCreate();

  mkdirSync(binDirectory);
  for (const [name, path] of Object.entries(programs)) symlinkSync(path, join(binDirectory, name));

  await step('Starting a three-node Kubernetes cluster', async () => {
    await backend.create();
    slot.daemons.start('provisioner', [process.execPath, join(sourceDirectory, 'cluster/provisioner.ts')]);
    await apply(...storageClasses(backend));
    await waitUntilReady(backend);
  });

  writeFileSync(completeMarker, '');
  return backend;
}

/** Call it inside `slot.change`. */
export async function destroyCluster(): Promise<void> {
  rmSync(completeMarker, { force: true });
  rmSync(environmentFile, { force: true });
  await slot.daemons.killAll();
  await recordedBackend()?.destroy();
  slot.vacate();
}

async function waitUntilReady({ nodes }: Backend): Promise<void> {
  await waitFor('the nodes to be ready', async () => {
    slot.daemons.assertRunning();
    await kubectl(['wait', '--for=condition=Ready', '--timeout=5s', 'node', ...nodes]);
    // No pod is admitted until the controllers have made this account.
    return kubectl(['get', 'serviceaccount', 'default']);
  });
}
