import { cpSync, linkSync, realpathSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { PRODUCT_IMAGE } from '../cluster/backend.ts';
import { slot } from '../cluster/slot.ts';
import { fingerprint } from '../host/cache.ts';
import { findOnPath } from '../host/exec.ts';
import { npmRegistry } from '../host/npm.ts';
import { cacheDirectory, checkout, sourceDirectory } from '../host/paths.ts';
import { step } from '../host/progress.ts';
import { buildah, buildImage, certificateFlags } from './buildah.ts';
import { debianRoot } from './debian.ts';
import { exportLayout, importLayout } from './layouts.ts';

/** The Dockerfile's stage with the development dependencies. A name keeps it from being pruned with the old builds. */
const TOOLCHAIN = { stage: 'toolchain', image: 'localhost/ringside-toolchain' };

export async function loadProductImage(): Promise<void> {
  // An interrupted build leaves working containers, which would keep their images from being pruned.
  await buildah('rm', '--all');

  const flags = [
    '--layers',
    `--build-arg=BASE_IMAGE=${await baseImage()}`,
    `--build-arg=NPM_CONFIG_REGISTRY=${await npmRegistry()}`,
    ...certificateFlags('NODE_EXTRA_CA_CERTS'),
  ];
  await buildImage(TOOLCHAIN.image, checkout, `--target=${TOOLCHAIN.stage}`, ...flags);
  await buildImage(PRODUCT_IMAGE, checkout, ...flags);

  const layout = join(slot.directory, 'product-image');
  await exportLayout(PRODUCT_IMAGE, layout);
  await importLayout(layout);
  await buildah('rmi', '--prune');
}

/** Debian with the Node that runs the testbed, which is the project's own Node 24, and this machine's npm. */
async function baseImage(): Promise<string> {
  const source = join(sourceDirectory, 'sealed/node-base');
  const image = `localhost/node:${process.versions.node}-${fingerprint(source)}`;
  const known = await buildah('images', '--format={{.Name}}:{{.Tag}}');
  if (known.split('\n').includes(image)) return image;

  await step(`Building ${image}, once for this machine`, async () => {
    const context = join(cacheDirectory, 'node-base.partial');
    rmSync(context, { recursive: true, force: true });
    cpSync(source, context, { recursive: true });
    linkSync(join(await debianRoot(['libstdc++6']), 'root.tar'), join(context, 'root.tar'));
    cpSync(process.execPath, join(context, 'node'));
    cpSync(npmPackage(), join(context, 'npm'), { recursive: true, dereference: true });

    await buildImage(image, context);
    rmSync(context, { recursive: true });
  });
  return image;
}

function npmPackage(): string {
  const cli = realpathSync(findOnPath('npm') ?? 'npm');
  if (!cli.endsWith('/bin/npm-cli.js')) throw new Error(`The npm on the PATH (${cli}) must be a link to npm-cli.js.`);
  return resolve(cli, '../..');
}
