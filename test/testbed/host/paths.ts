import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

/** test/testbed, which also holds the files that are copied into builds and images. */
export const sourceDirectory = resolve(fileURLToPath(new URL('..', import.meta.url)));

export const checkout = resolve(sourceDirectory, '../..');

export function inCheckout(name: string): string {
  return join(checkout, name);
}

/** What a person opens: the environment file, the kubeconfig and the logs. */
export const outputDirectory = join(checkout, '.testbed');

/** Builds, shared by every checkout and safe to delete. */
export const cacheDirectory = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'ringside-testbed');

/**
 * What is running. It is outside the checkout so that any checkout can clear what a killed run left. Root's place
 * ignores the environment, because the namespaces that it records have machine-wide names.
 */
export const stateDirectory =
  process.getuid?.() === 0
    ? '/var/lib/ringside-testbed'
    : join(process.env.XDG_STATE_HOME || join(homedir(), '.local/state'), 'ringside-testbed');
