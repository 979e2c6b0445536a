/** The driver's part of a write: its checks, and its commit. */
import type { Settings } from '../../../config/settings.ts';
import { present } from '../../../errors/error.ts';
import { zoneOf } from '../../../functions/time-zone.ts';
import { checkShared, resolveUrl, storeOf } from '../../../stores/index.ts';
import type { Value } from '../../../values/value.ts';
import type { FileFormat } from '../../files/format.ts';
import type { WriteJob, WriteRequest } from '../../source.ts';
import { abandon, type Change, commit } from '../commit/commit.ts';
import { Journal, newWriteId } from '../commit/journal.ts';
import { contentsOf } from '../commit/settling.ts';
import { folderError } from '../errors.ts';
import { takeOptions, writeOptions } from '../options.ts';
import { fieldNamed } from '../partitions/discovery.ts';
import { checkedLayout } from './layout.ts';
import { type Overwrite, replacedBy } from './replacing.ts';
import { checkOverwritable, checkOwned, checkPartitionedAlike, holdsFiles, isTaken, loneFile } from './target.ts';
import type { FolderWrite, WrittenFile } from './task.ts';

/** A file with no rows is worth having only to carry the schema. */
function worthKeeping(files: readonly WrittenFile[]): readonly WrittenFile[] {
  return files.some(({ rows }) => rows > 0) ? files.filter(({ rows }) => rows > 0) : files;
}

async function changeFor({ mode }: WriteRequest, journal: Journal, added: Change['added'], overwrite: Overwrite) {
  const { store, folder } = journal;
  if (mode === 'overwrite') {
    const replaced = replacedBy(added, await contentsOf(journal), overwrite);
    await checkOwned(folder, replaced);
    return { added, replaced };
  }

  // Another job may have written there since the write was planned.
  if (mode === 'append' || !(await holdsFiles(store, folder))) return { added, replaced: [] };
  if (mode === 'ignore') return undefined;
  throw folderError('PATH_ALREADY_EXISTS', { path: folder });
}

export async function planFolderWrite(
  request: WriteRequest,
  format: FileFormat,
  settings: Settings,
): Promise<WriteJob<FolderWrite> | undefined> {
  const { mode, fields, within = new Map<string, Value>() } = request;
  const [own, options] = takeOptions(request.options, writeOptions);
  const layout = checkedLayout(request.layout ?? { partitionBy: [] }, fields);
  const partitionFields = layout.partitionBy.map((name) => present(fieldNamed(name, fields), 'partition column'));
  const stored = fields.filter((field) => !partitionFields.includes(field));
  const { write: inner, extension } = format.planWrite({ options, fields: stored }, settings);

  if (request.path === undefined) throw folderError('PATH_NOT_SPECIFIED', { format: format.name });
  const folder = resolveUrl(request.path);
  checkShared(folder, settings);
  const store = await storeOf(folder, settings);

  const overwriteMode = own.partitionOverwriteMode ?? settings.get('spark.sql.sources.partitionOverwriteMode');
  const dynamic = overwriteMode === 'DYNAMIC' && within.size < partitionFields.length;
  const replacesAll = mode === 'overwrite' && !dynamic && within.size === 0;
  const existing = (await store.stat(folder))?.kind;
  if (existing && (mode === 'ignore' || mode === 'errorifexists')) {
    const taken = existing === 'file' || (await isTaken(store, folder));
    if (taken && mode === 'ignore') return undefined;
    if (taken) throw folderError('PATH_ALREADY_EXISTS', { path: folder });
  } else if (existing && !replacesAll) {
    if (existing === 'file') throw folderError('PATH_NOT_A_FOLDER', { path: folder });
    await checkPartitionedAlike(store, folder, layout.partitionBy);
  }
  if (existing && mode === 'overwrite') await checkOverwritable(folder);

  const id = request.id ?? newWriteId();
  const journal = new Journal(store, folder);
  const lone = existing === 'file' ? loneFile(store, folder, id) : undefined;
  const overwrite = { folder, partitionFields, within, dynamic, zone: zoneOf(settings) };
  const maxRows = own.maxRecordsPerFile ?? settings.get('spark.sql.files.maxRecordsPerFile');

  // Clearing up must not hide why the write failed, and what it leaves is no part of the table.
  const abort = () =>
    abandon(journal, id)
      .then(() => (existing ? lone?.restore() : store.deleteIfEmpty(folder)))
      .catch(() => undefined);

  return {
    write: { inner, extension, id, folder, fields, layout, maxRows, fileBytes: request.fileBytes },
    fields,
    layout,
    append: mode === 'append' ? `add files to ${folder}` : undefined,
    begin: lone?.makeRoom,
    async commit(staged) {
      const added = worthKeeping(staged.map((text) => JSON.parse(text) as WrittenFile));
      const timeoutMs = settings.get('spark.ringside.files.commitTimeout');
      const done = await commit(journal, id, timeoutMs, () => changeFor(request, journal, added, overwrite));
      await (done ? lone?.retire() : abort());
    },
    abort,
  };
}
