/** A folder's files as of one commit, whatever writes are under way or were cut short. */
import { mapConcurrently } from '../../../stores/concurrency.ts';
import { pauseAfter } from '../../../stores/resuming.ts';
import { readText, type Store, type StoredFile } from '../../../stores/index.ts';
import { childOf, nameOf, parentOf, relativeTo } from '../../../stores/urls.ts';
import { folderError } from '../errors.ts';
import { type Commit, JOURNAL, Journal, SUCCESS } from './journal.ts';

const ATTEMPTS = 12;

/** The folder, and those above it as far as it is a partition of theirs. */
function tablesOver(folder: string): string[] {
  const above = parentOf(folder);
  return nameOf(folder).includes('=') && above !== folder ? [folder, ...tablesOver(above)] : [folder];
}

/** The last step of a commit rewrites `_SUCCESS`, so that tells of one that came and went. */
async function successOf({ store, folder }: Journal): Promise<string | undefined> {
  return readText(store, childOf(folder, SUCCESS));
}

function stageOf(commits: readonly Commit[]): string {
  return commits.map(({ id, begun, decided }) => [id, begun !== undefined, decided]).join();
}

async function hiderOf(journal: Journal, { id, begun, decided }: Commit): Promise<(file: StoredFile) => boolean> {
  const outcome = decided ? await journal.outcome(id) : undefined;
  if (outcome?.state !== 'committed') return ({ url }) => begun !== undefined && nameOf(url).includes(id);

  const replaced = new Map(outcome.replaced);
  return ({ url, version }) => replaced.get(relativeTo(journal.folder, url) ?? '') === version;
}

async function hidersOf(journal: Journal, commits: readonly Commit[]) {
  return Promise.all(commits.map((commit) => hiderOf(journal, commit)));
}

/** Gives a way to learn, later, whether the journal has moved on since. */
async function watch(journal: Journal) {
  const success = await successOf(journal);
  const commits = await journal.commits();
  return {
    hiders: await hidersOf(journal, commits),
    hasMoved: async () =>
      stageOf(await journal.commits()) !== stageOf(commits) || (await successOf(journal)) !== success,
  };
}

/** The files at any depth, but none within a folder whose name `enters` refuses. A listing that a commit overtook is made again. */
export async function committedFiles(
  store: Store,
  folder: string,
  enters: (name: string) => boolean,
): Promise<StoredFile[]> {
  const watched = new Set(tablesOver(folder));
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const watches = await mapConcurrently([...watched], (table) => watch(new Journal(store, table)));
    const found = await store.walk(folder, (name) => name === JOURNAL || enters(name));
    const { records = [], files = [] } = Object.groupBy(found, ({ url }) =>
      nameOf(parentOf(url)) === JOURNAL ? 'records' : 'files',
    );

    // A folder within this one may have been the target of a write of its own.
    const known = watched.size;
    for (const { url } of records) watched.add(parentOf(parentOf(url)));
    if (watched.size > known) continue;

    const moved = await mapConcurrently(watches, ({ hasMoved }) => hasMoved());
    const hiders = watches.flatMap((each) => each.hiders);
    if (!moved.includes(true)) return files.filter((file) => !hiders.some((hides) => hides(file)));
    await pauseAfter(attempt / 2);
  }
  throw folderError('CONCURRENT_LISTING', { path: folder, attempts: ATTEMPTS });
}

export async function hasTakenEffect(store: Store, folder: string, id: string): Promise<boolean> {
  const journal = new Journal(store, folder);
  if ((await journal.outcome(id))?.state === 'committed' || (await successOf(journal))?.includes(id)) return true;
  const files = await committedFiles(store, folder, (name) => !name.includes(id));
  return files.some(({ url }) => nameOf(url).includes(id));
}
