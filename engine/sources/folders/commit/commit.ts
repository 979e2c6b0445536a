/** The job's commit: it publishes the files that the one successful attempt of each task staged, and retires those that they replace. */
import { mapConcurrently } from '../../../stores/concurrency.ts';
import type { StoredFile } from '../../../stores/store.ts';
import { childOf, relativeTo } from '../../../stores/urls.ts';
import { folderError } from '../errors.ts';
import type { Journal, Replaced } from './journal.ts';
import { finish, settle, sweep } from './settling.ts';
import { Turn } from './turns.ts';

export interface StagedFile {
  /** The way to it from the folder. */
  readonly path: string;
  readonly ticket: string;
}

export interface Change {
  readonly added: readonly StagedFile[];
  readonly replaced: readonly StoredFile[];
}

async function decide(journal: Journal, id: string, turn: Turn, { added, replaced }: Change): Promise<void> {
  const { store, folder } = journal;
  const staging = store.staging(folder, id);
  await mapConcurrently(added, ({ path, ticket }) => staging.publish(childOf(folder, path), ticket));

  await turn.fallSilent();
  const listed = replaced.map(({ url, version }): Replaced => [relativeTo(folder, url) ?? url, version]);
  const outcome = await journal.decide(id, { state: 'committed', replaced: listed });
  if (outcome?.state === 'undone') throw folderError('CONCURRENT_WRITE', { path: folder });
}

/** `plan` runs while no other write can commit to the folder. If it gives nothing, nothing is written, and the result is false. */
export async function commit(
  journal: Journal,
  id: string,
  timeoutMs: number,
  plan: () => Promise<Change | undefined>,
): Promise<boolean> {
  const turn = new Turn(journal, id, timeoutMs);
  let change;
  try {
    await turn.take();
    change = await plan();
    if (change) await decide(journal, id, turn, change);
  } finally {
    await turn.fallSilent();
  }
  if (!change) return false;

  // The write has taken effect, and to fail now would invite a second one. The next write finishes what is left.
  await finish(
    journal,
    id,
    change.replaced.map(({ url }) => url),
  )
    .then(() => sweep(journal))
    .catch(() => undefined);
  return true;
}

/** Leaves no trace of a write of this process, unless it has taken effect. */
export async function abandon(journal: Journal, id: string): Promise<void> {
  const { store, folder } = journal;
  if ((await journal.commits()).some((each) => each.id === id)) {
    await settle(journal, id);
    await store.deleteFiles([journal.recordUrl(id, 'outcome')]);
  }
  await store.staging(folder, id).clear();
  await store.deleteIfEmpty(journal.url);
}
