import { join, resolve } from 'node:path';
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

/** Gives a build the certificate authorities that this machine's Node trusts, as a file named in the given argument. */
export function certificateFlags(argument: string): string[] {
  const certificates = process.env.NODE_EXTRA_CA_CERTS;
  if (!certificates) return [];
  const inBuild = '/run/certificates.pem';
  return [`--volume=${resolve(certificates)}:${inBuild}:ro`, `--build-arg=${argument}=${inBuild}`];
}

/** Writes the archive that containerd imports. */
export function exportImage(name: string, archive: string): Promise<string> {
  return buildah('push', '--quiet', name, `docker-archive:${archive}:${name}`);
}
