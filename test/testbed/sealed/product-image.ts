import { cpSync, linkSync, readdirSync, realpathSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { PRODUCT_IMAGE } from '../cluster/backend.ts';
import { slot } from '../cluster/slot.ts';
import { fingerprint } from '../host/cache.ts';
import { exec, findOnPath } from '../host/exec.ts';
import { npmRegistry } from '../host/npm.ts';
import { cacheDirectory, checkout, sourceDirectory } from '../host/paths.ts';
import { step } from '../host/progress.ts';
import { buildah, buildImage } from './buildah.ts';
import { debianRoot } from './debian.ts';
import { blobsOnEveryNode, importImage } from './nodes.ts';

/** The Dockerfile's stage with the development dependencies. A name keeps it from being pruned with the old builds. */
const TOOLCHAIN = { stage: 'toolchain', image: 'localhost/ringside-toolchain' };

const CERTIFICATES_IN_BUILD = '/run/certificates.pem';

export async function loadProductImage(): Promise<void> {
  // An interrupted build leaves working containers, which would keep their images from being pruned.
  await buildah('rm', '--all');

  const flags = ['--layers', `--build-arg=BASE_IMAGE=${await baseImage()}`, ...(await npmFlags())];
  await buildImage(TOOLCHAIN.image, checkout, `--target=${TOOLCHAIN.stage}`, ...flags);
  await buildImage(PRODUCT_IMAGE, checkout, ...flags);

  await importImage(await archiveOfNewLayers());
  await buildah('rmi', '--prune');
}

/** An OCI archive may leave out the blobs that its reader has, and a rebuild changes one small layer of a large image. */
async function archiveOfNewLayers(): Promise<string> {
  const layout = join(slot.directory, 'product-image');
  rmSync(join(layout, 'index.json'), { force: true });
  await buildah('push', '--quiet', '--disable-compression', PRODUCT_IMAGE, `oci:${layout}:${PRODUCT_IMAGE}`);

  const present = await blobsOnEveryNode();
  const blobs = readdirSync(join(layout, 'blobs/sha256')).filter((hash) => !present.has(`sha256:${hash}`));

  const archive = `${layout}.tar`;
  const files = ['oci-layout', 'index.json', ...blobs.map((hash) => `blobs/sha256/${hash}`)];
  await exec(['tar', '--create', `--file=${archive}`, ...files], { cwd: layout });
  return archive;
}

/** Lets npm in the build reach the registry as npm on this machine does. */
async function npmFlags(): Promise<string[]> {
  const flags = [`--build-arg=NPM_CONFIG_REGISTRY=${await npmRegistry()}`];

  const certificates = process.env.NODE_EXTRA_CA_CERTS;
  if (!certificates) return flags;
  return [
    ...flags,
    `--volume=${resolve(certificates)}:${CERTIFICATES_IN_BUILD}:ro`,
    `--build-arg=NODE_EXTRA_CA_CERTS=${CERTIFICATES_IN_BUILD}`,
  ];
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
