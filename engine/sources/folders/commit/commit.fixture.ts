/** Commits of small files, and stores that stop at a chosen step, for tests of the protocol on any store. */
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { readText, type Store } from '../../../stores/index.ts';
import { childOf, nameOf } from '../../../stores/urls.ts';
import { isDataName } from '../listing.ts';
import { commit } from './commit.ts';
import { Journal, newWriteId } from './journal.ts';
import { committedFiles } from './reading.ts';
import { contentsOf } from './settling.ts';

const TIMEOUT_MS = 40;

/** Writes a file for each value, in a partition of its own. `through` is the store that the commit uses. */
export async function overwrite(
  store: Store,
  folder: string,
  values: readonly string[],
  through = store,
  timeoutMs = TIMEOUT_MS,
) {
  const id = newWriteId();
  const added: { path: string; ticket: string }[] = [];
  for (const [index, value] of values.entries()) {
    const path = `p=${index}/part-${id}-${index}`;
    const produce = (local: string) => writeFile(local, value).then(() => true);
    const ticket = await store.staging(folder, id).put(childOf(folder, path), join(tmpdir(), id), produce);
    added.push({ path, ticket: ticket ?? '' });
  }
  const journal = new Journal(through, folder);
  const replaced = async () => (await contentsOf(journal)).filter(({ url }) => isDataName(nameOf(url)));
  return commit(journal, id, timeoutMs, async () => ({ added, replaced: await replaced() }));
}

export async function valuesIn(store: Store, folder: string): Promise<(string | undefined)[]> {
  const files = (await committedFiles(store, folder, isDataName)).filter(({ url }) => isDataName(nameOf(url)));
  return (await Promise.all(files.map(({ url }) => readText(store, url)))).sort();
}

/** Awaits `before` ahead of each step that changes the store. A deletion of several files is a step for each. */
export function stepping(store: Store, before: (step: string) => Promise<void> | void): Store {
  const guarded =
    <Args extends [string, ...unknown[]], Result>(name: string, step: (...args: Args) => Promise<Result>) =>
    async (...args: Args) => {
      await before(`${name} ${nameOf(args[0])}`);
      return step(...args);
    };
  const deleteFile = guarded('delete', (url: string) => store.deleteFiles([url]));

  return {
    stat: store.stat.bind(store),
    list: store.list.bind(store),
    walk: store.walk.bind(store),
    read: store.read.bind(store),
    makeFolder: store.makeFolder.bind(store),
    deleteIfEmpty: store.deleteIfEmpty.bind(store),
    write: guarded('write', store.write.bind(store)),
    create: guarded('create', store.create.bind(store)),
    delete: guarded('delete', store.delete.bind(store)),
    async deleteFiles(urls) {
      for (const url of urls) await deleteFile(url);
    },
    staging(folder, id) {
      const staging = store.staging(folder, id);
      return { ...staging, publish: guarded('publish', staging.publish.bind(staging)) };
    },
  };
}

/**
 * Overwrites `old` with `new` again and again, each time with a store that dies `stride` steps later. Gives what a reader saw after
 * each death, and what the folder held once another write had followed.
 */
export async function deathAtEachStep(store: Store, root: string, stride = 1) {
  const runs = [];
  for (let lasts = 0, died = true; died; lasts += stride) {
    const folder = childOf(root, String(lasts));
    await overwrite(store, folder, ['old', 'old']);

    let steps = 0;
    const dying = stepping(store, () => {
      if (steps++ >= lasts) throw new Error('The driver is dead.');
    });
    await overwrite(store, folder, ['new', 'new'], dying, 60_000).catch(() => undefined);
    died = steps > lasts;

    const seen = [await valuesIn(store, folder), await valuesIn(store, childOf(folder, 'p=1'))].join(' | ');
    await overwrite(store, folder, ['next']);
    const files = (await contentsOf(new Journal(store, folder))).filter(({ url }) => isDataName(nameOf(url)));
    runs.push({ seen, afterwards: [files.length, ...(await valuesIn(store, folder))].join() });
  }
  return runs;
}
