/**
 * Tasks write into a staging folder. Only once all have succeeded do the files of their successful attempts move to the
 * target, so a write that fails leaves the target as it was.
 */
import { randomUUID } from 'node:crypto';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, join, sep } from 'node:path';

import type { Settings } from '../../config/settings.ts';
import { messageOf } from '../../errors/error.ts';
import { checkShared } from '../../stores/index.ts';
import { fileError } from '../files/errors.ts';
import type { FileFormat } from '../files/format.ts';
import type { SaveMode, TaskContext, WriteJob, WriteRequest } from '../source.ts';
import { localPath, statIfPresent } from './listing.ts';

export interface FileWrite {
  readonly inner: unknown;
  readonly extension: string;
  readonly id: string;
  readonly stagingDir: string;
}

async function moveAll(names: readonly string[], from: string, to: string): Promise<void> {
  for (const name of names) await rename(join(from, name), join(to, name));
  await writeFile(join(to, '_SUCCESS'), '');
}

/** The new folder is complete before the old one moves aside, and the old one comes back if the new cannot take its place. */
async function replaceFolder(
  path: string,
  names: readonly string[],
  stagingDir: string,
  mode: SaveMode,
): Promise<void> {
  const [fresh, old] = [join(stagingDir, 'new'), join(stagingDir, 'old')];
  await mkdir(fresh);
  await moveAll(names, stagingDir, fresh);

  const existed = mode === 'overwrite' && (await statIfPresent(path));
  if (existed) await rename(path, old);
  try {
    await rename(fresh, path);
  } catch (error) {
    if (existed) await rename(old, path);
    throw error;
  }
}

async function explaining(path: string, action: Promise<unknown>): Promise<void> {
  await action.catch((error: unknown) => {
    throw fileError('FAILED_FILE_ACCESS', { reason: `Cannot write to ${path}: ${messageOf(error)}` });
  });
}

let lastWriteTime = 0;

/** Ids sort by time, so that files are listed, and their rows read, in the order in which they were appended. */
function newWriteId(): string {
  lastWriteTime = Math.max(Date.now(), lastWriteTime + 1);
  return `${lastWriteTime.toString(16).padStart(12, '0')}${randomUUID().slice(13)}`;
}

export async function planFileWrite(
  request: WriteRequest,
  format: FileFormat,
  settings: Settings,
): Promise<WriteJob<FileWrite> | undefined> {
  const { mode, fields } = request;
  const { write: inner, extension } = format.planWrite(request, settings);
  if (request.path === undefined) throw fileError('PATH_NOT_SPECIFIED', { format: format.name });
  const path = localPath(request.path);
  checkShared(path, settings);

  const existing = await statIfPresent(path);
  if (existing && mode === 'ignore') return undefined;
  if (existing && mode === 'errorifexists') throw fileError('PATH_ALREADY_EXISTS', { path });
  if (mode === 'overwrite' && join(process.cwd(), sep).startsWith(join(path, sep))) {
    throw fileError('UNSUPPORTED_OVERWRITE.PATH', { path });
  }

  const id = newWriteId();
  const appends = existing !== undefined && mode === 'append';
  const stagingDir = appends ? join(path, `_staging-${id}`) : join(dirname(path), `.${basename(path)}.staging-${id}`);
  const clear = () => rm(stagingDir, { recursive: true, force: true }).catch(() => undefined);

  return {
    write: { inner, extension, id, stagingDir },
    fields,
    begin: () => explaining(path, mkdir(stagingDir, { recursive: true })),
    async commit(staged) {
      // Another job may have made the target since the write was planned.
      const kept = mode !== 'overwrite' && (await statIfPresent(path)) !== undefined;
      if (kept && mode === 'errorifexists') throw fileError('PATH_ALREADY_EXISTS', { path });
      if (!kept) await explaining(path, replaceFolder(path, staged, stagingDir, mode));
      else if (mode === 'append') await explaining(path, moveAll(staged, stagingDir, path));
      await clear();
    },
    abort: clear,
  };
}

/** Only the first task keeps a file with no rows: one is enough to carry the schema. */
export async function writeTaskFile(
  write: FileWrite,
  task: TaskContext,
  produce: (path: string) => Promise<number>,
): Promise<string[]> {
  const name = `part-${String(task.partition).padStart(5, '0')}-${write.id}-${task.attemptId}${write.extension}`;
  const count = await produce(join(write.stagingDir, name));
  task.metrics.rowsWritten += count;
  return count > 0 || task.partition === 0 ? [name] : [];
}
