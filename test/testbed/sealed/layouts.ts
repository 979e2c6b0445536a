import { readdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { slot } from '../cluster/slot.ts';
import { exec } from '../host/exec.ts';
import { buildah } from './buildah.ts';
import { blobsOnEveryNode, importImage } from './nodes.ts';

/** Writes an image as an OCI layout, which is a folder with a file for each layer. */
export async function exportLayout(image: string, layout: string): Promise<void> {
  rmSync(join(layout, 'index.json'), { force: true });
  await buildah('push', '--quiet', '--disable-compression', image, `oci:${layout}:${image}`);
}

/** An OCI archive may leave out the blobs that its reader has, and a rebuild changes one small layer of a large image. */
export async function importLayout(layout: string): Promise<void> {
  const present = await blobsOnEveryNode();
  const blobs = readdirSync(join(layout, 'blobs/sha256')).filter((hash) => !present.has(`sha256:${hash}`));

  const archive = join(slot.directory, `${basename(layout)}.tar`);
  const files = ['oci-layout', 'index.json', ...blobs.map((hash) => `blobs/sha256/${hash}`)];
  await exec(['tar', '--create', `--file=${archive}`, ...files], { cwd: layout });
  await importImage(archive);
  rmSync(archive);
}
