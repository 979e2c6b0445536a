import { cpSync, linkSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { cassandraJars } from '../cassandra/jars.ts';
import { unpackPackage } from '../host/apt.ts';
import { cached, fingerprint } from '../host/cache.ts';
import { sourceDirectory } from '../host/paths.ts';
import { versions } from '../versions.ts';
import { buildah, buildImage, exportImage } from './buildah.ts';
import { debianRoot } from './debian.ts';

export const PAUSE_IMAGE = 'ringside.local/pause:1';
export const CASSANDRA_IMAGE = 'ringside.local/cassandra:5.0';

/** Gives the archives of the images that every node starts with. */
export async function nodeImageArchives(): Promise<string[]> {
  const pause = await archive('pause-image', PAUSE_IMAGE, 'sealed/pause', async (context) => {
    cpSync(join(await unpackPackage('busybox-static'), 'bin'), join(context, 'bin'), { recursive: true });
  });

  const key = `cassandra-image-${versions.cassandra}`;
  const cassandra = await archive(key, CASSANDRA_IMAGE, 'cassandra/image', async (context) => {
    linkSync(join(await debianRoot(['openjdk-17-jre-headless']), 'root.tar'), join(context, 'root.tar'));
    cpSync(await cassandraJars(), join(context, 'jars'), { recursive: true });
  });

  return [pause, cassandra];
}

/** Builds the Containerfile in `folder`, with that folder and whatever `addInputs` adds as its context. */
async function archive(
  key: string,
  image: string,
  folder: string,
  addInputs: (context: string) => Promise<void>,
): Promise<string> {
  const source = join(sourceDirectory, folder);
  const entry = await cached(`${key}-${fingerprint(source)}`, async (directory) => {
    const context = join(directory, 'context');
    cpSync(source, context, { recursive: true });
    await addInputs(context);

    await buildImage(image, context);
    await exportImage(image, join(directory, 'image.tar'));
    await buildah('rmi', image);
    rmSync(context, { recursive: true });
  });
  return join(entry, 'image.tar');
}
