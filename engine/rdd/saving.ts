/** Writes an RDD's partitions as the files of a new folder. */
import { randomUUID } from 'node:crypto';

import type { Job } from '../driver/job.ts';
import { RingsideError } from '../errors/error.ts';
import { StorageLevel } from '../storage/levels.ts';
import { checkShared, childOf, resolveUrl, storeOf } from '../stores/index.ts';
import type { Node } from './node.ts';
import { partUrl } from './operators/files.ts';
import { runOn } from './running.ts';

/** `_SUCCESS` comes last. A write that fails leaves no folder. */
export async function saveFiles(
  node: Node,
  operator: 'saveText' | 'saveCheckpoint',
  path: string,
  job: Job,
): Promise<void> {
  const [folder, stagingId] = [resolveUrl(path), randomUUID()];
  checkShared(folder, job.settings);
  const store = await storeOf(folder, job.settings);
  if (await store.stat(folder)) throw new RingsideError('PATH_ALREADY_EXISTS', `${folder} already exists.`);

  const staging = store.staging(folder, stagingId);
  try {
    const tickets = (
      await runOn(node, [operator, { folder, stagingId }], job, { speculable: false })
    ).flat() as string[];
    for (const [partition, ticket] of tickets.entries()) await staging.publish(partUrl(folder, partition), ticket);
    await staging.clear();
    await store.write(childOf(folder, '_SUCCESS'), '');
  } catch (error) {
    // No task may still be writing when its files are cleared away.
    await job[Symbol.asyncDispose]();
    await staging.clear();
    await store.deleteFiles(
      Array.from({ length: node.partitions }, (_unused, partition) => partUrl(folder, partition)),
    );
    await store.deleteIfEmpty(folder);
    throw error;
  }
}

export async function checkpoint(node: Node, job: Job): Promise<string> {
  const folder = node.session.newCheckpointFolder(`rdd-${node.id}`);
  await saveFiles(node, 'saveCheckpoint', folder, job);
  node.cut(['readCheckpoint', { folder }]);
  return folder;
}

/** The blocks take the place of the lineage, so they must have a disk to be evicted to. */
export async function checkpointLocally(node: Node, job: Job): Promise<void> {
  const { datasets } = node.session.driver;
  if (!node.level.useDisk) {
    const name = node.level.useMemory ? node.level.name.replace('ONLY', 'AND_DISK') : 'MEMORY_AND_DISK';
    await datasets.unpersist(node.id);
    node.level = StorageLevel[name as StorageLevel['name']];
  }
  datasets.setUse(node.id, 'pinned');
  await runOn(node, ['count', null], job);
  node.cut(['lostCheckpoint', null]);
}
