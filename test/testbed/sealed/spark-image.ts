import { join } from 'node:path';
import { SPARK_IMAGE, sparkImageContext } from '../cluster/backend.ts';
import { cached, fingerprint } from '../host/cache.ts';
import { buildah, buildImage, certificateFlags } from './buildah.ts';
import { debianRoot } from './debian.ts';
import { exportLayout, importLayout } from './layouts.ts';

/** The Dockerfile's stage with Spark itself. A name keeps it from being pruned with the old builds. */
const DOWNLOADS = { stage: 'downloads', image: 'localhost/ringside-spark-downloads' };

const BASE_IMAGE = 'localhost/debian:12';

export async function loadSparkImage(): Promise<void> {
  const layout = await cached(`spark-image-${fingerprint(sparkImageContext)}`, async (directory) => {
    await makeBaseImage();
    const flags = ['--layers', `--build-arg=BASE_IMAGE=${BASE_IMAGE}`, ...certificateFlags('CA_CERTIFICATES')];
    await buildImage(DOWNLOADS.image, sparkImageContext, `--target=${DOWNLOADS.stage}`, ...flags);
    await buildImage(SPARK_IMAGE, sparkImageContext, ...flags);
    await exportLayout(SPARK_IMAGE, directory);
  });
  await importLayout(layout);
}

/** Stands where the official Debian image would, on a machine that can pull none. */
async function makeBaseImage(): Promise<void> {
  const known = await buildah('images', '--format={{.Name}}:{{.Tag}}');
  if (known.split('\n').includes(BASE_IMAGE)) return;

  const root = join(await debianRoot(['apt']), 'root.tar');
  const container = (await buildah('from', 'scratch')).trim();
  await buildah('add', container, root, '/');
  await buildah('config', '--env=PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin', container);
  await buildah('commit', '--quiet', '--rm', container, BASE_IMAGE);
}
