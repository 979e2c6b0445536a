/** Finishing or undoing a commit. Each step can be done again, by any process, after any other was cut short. */
import { mapConcurrently } from '../../../stores/concurrency.ts';
import { STAGING_PREFIX, type StoredFile } from '../../../stores/store.ts';
import { childOf, nameOf, parentOf, relativeTo } from '../../../stores/urls.ts';
import { JOURNAL, type Journal, type Outcome, type Replaced, SUCCESS, timeOfWrite, VERSION } from './journal.ts';

/** What a write has staged is deleted after this long. If it is still running, its commit fails. */
const LONGEST_WRITE_MS = 7 * 86_400_000;

/** Whether a name in a table's folder is that of the protocol's own. */
export function isBookkeeping(name: string): boolean {
  return name === JOURNAL || name.startsWith(STAGING_PREFIX) || name.startsWith('.draft-');
}

/** All that the folder holds, hidden files included, but for the protocol's own. */
export async function contentsOf({ store, folder }: Journal): Promise<StoredFile[]> {
  const files = await store.walk(folder, (name) => !isBookkeeping(name));
  return files.filter(({ url }) => !isBookkeeping(nameOf(url)));
}

/** Deletes files, and then the folders of partitions that they leave empty, deepest first. */
async function remove({ store, folder }: Journal, urls: readonly string[]): Promise<void> {
  await store.deleteFiles(urls);
  const parents = new Set<string>();
  for (const url of urls) {
    for (let parent = parentOf(url); relativeTo(folder, parent); parent = parentOf(parent)) parents.add(parent);
  }
  const levels = Map.groupBy(parents, (url) => url.split('/').length);
  for (const [, level] of [...levels].sort(([a], [b]) => b - a)) {
    await mapConcurrently(level, (url) => store.deleteIfEmpty(url));
  }
}

/** The outcome outlasts the first record, which without it would hide the new files. */
export async function finish(journal: Journal, id: string, replaced: readonly string[]): Promise<void> {
  const { store, folder } = journal;
  await remove(journal, replaced);
  await store.write(childOf(folder, SUCCESS), `${JSON.stringify({ version: VERSION, write: id })}\n`);
  await store.staging(folder, id).clear();
  await store.deleteFiles([journal.recordUrl(id, 'begun')]);
  await store.deleteFiles([journal.recordUrl(id, 'outcome')]);
}

/** What is staged goes first, so that a write that was only slow can publish nothing afterwards. */
async function undo(journal: Journal, id: string): Promise<void> {
  const { store, folder } = journal;
  await store.staging(folder, id).clear();
  const published = (await contentsOf(journal)).filter(({ url }) => nameOf(url).includes(id));
  await remove(
    journal,
    published.map(({ url }) => url),
  );
  await store.deleteFiles([journal.recordUrl(id, 'begun')]);
}

async function stillThere(journal: Journal, replaced: readonly Replaced[]): Promise<string[]> {
  const versions = new Map(replaced.map(([path, version]) => [childOf(journal.folder, path), version]));
  return (await contentsOf(journal)).filter(({ url, version }) => versions.get(url) === version).map(({ url }) => url);
}

/** With no outcome, or no first record, another process has done it all. */
export async function carryOut(journal: Journal, id: string, outcome: Outcome | undefined): Promise<void> {
  if (outcome?.state === 'committed') await finish(journal, id, await stillThere(journal, outcome.replaced));
  else if (outcome && (await journal.store.stat(journal.recordUrl(id, 'begun')))) await undo(journal, id);
}

/** Undoes a commit, or finishes it if it has taken effect. `undone` stays on record, for a write that is only slow. */
export async function settle(journal: Journal, id: string): Promise<void> {
  await carryOut(journal, id, await journal.decide(id, { state: 'undone' }));
}

/** Deletes what writes that were killed long ago left. */
export async function sweep({ store, folder, url: journalUrl }: Journal): Promise<void> {
  const isOld = (timeMs: number) => Date.now() - timeMs > LONGEST_WRITE_MS;
  const areas = (await store.list(folder)).filter(({ url }) => nameOf(url).startsWith(STAGING_PREFIX));
  const outcomes = (await store.walk(journalUrl)).filter(({ url }) => url.endsWith('.outcome'));
  const stale = [
    ...areas.filter(({ url }) => isOld(timeOfWrite(nameOf(url).slice(STAGING_PREFIX.length)))),
    ...outcomes.filter(({ modifiedMs }) => isOld(modifiedMs)),
  ];
  await mapConcurrently(stale, ({ url }) => store.delete(url));
  await store.deleteIfEmpty(journalUrl);
}
