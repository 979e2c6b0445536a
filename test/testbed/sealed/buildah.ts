import { join } from 'node:path';
import { exec } from '../host/exec.ts';
import { cacheDirectory } from '../host/paths.ts';

const store = join(cacheDirectory, 'buildah');

/** Runs buildah on the testbed's own image store, in a mount namespace that takes its mounts away however it ends. */
export function buildah(...args: string[]): Promise<string> {
  const storage = ['--storage-driver=overlay', `--root=${store}/root`, `--runroot=${store}/run`];
  return exec(['unshare', '--mount', 'buildah', ...storage, ...args], { env: { BUILDAH_ISOLATION: 'chroot' } });
}

export function buildImage(name: string, context: string, ...flags: string[]): Promise<string> {
  return buildah('build', '--pull-never', `--tag=${name}`, ...flags, context);
}

/** Writes the archive that containerd imports. */
export function exportImage(name: string, archive: string): Promise<string> {
  return buildah('push', '--quiet', name, `docker-archive:${archive}:${name}`);
}
