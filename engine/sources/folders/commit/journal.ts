/**
 * The records by which a write takes effect at one instant, on any store. `docs/commits.md` describes their stored form.
 *
 * While `_commits/ID.begun` is there and `ID.outcome` does not say `committed`, the files with that id in their names are no
 * part of the table. Once it says so, the files that it lists are none. An outcome is made only if there is none, so a write
 * and whoever gives up on it can never decide differently.
 */
import { randomUUID } from 'node:crypto';

import { readText, type Store } from '../../../stores/index.ts';
import { childOf, nameOf } from '../../../stores/urls.ts';
import { folderError } from '../errors.ts';

export const JOURNAL = '_commits';
export const SUCCESS = '_SUCCESS';
export const VERSION = 1;

/** A file by its way from the folder. A later file of the same name has another version. */
export type Replaced = readonly [path: string, version: string];

export type Outcome =
  { readonly state: 'committed'; readonly replaced: readonly Replaced[] } | { readonly state: 'undone' };

export interface Commit {
  readonly id: string;
  /** The version of its first record, which changes while the write shows signs of life. */
  readonly begun: string | undefined;
  readonly decided: boolean;
}

const ID = /^[\da-f]{12}-[\da-f-]{22}$/;

let lastWriteTime = 0;

/** Ids sort by time, so that files are listed, and their rows read, in the order in which they were appended. */
export function newWriteId(): string {
  lastWriteTime = Math.max(Date.now(), lastWriteTime + 1);
  return `${lastWriteTime.toString(16).padStart(12, '0')}${randomUUID().slice(13)}`;
}

/** NaN for what is not the id of a write. */
export function timeOfWrite(id: string): number {
  return ID.test(id) ? parseInt(id.slice(0, 12), 16) : NaN;
}

/** The records of one folder. */
export class Journal {
  readonly store: Store;
  readonly folder: string;
  readonly url: string;

  constructor(store: Store, folder: string) {
    this.store = store;
    this.folder = folder;
    this.url = childOf(folder, JOURNAL);
  }

  recordUrl(id: string, kind: 'begun' | 'outcome'): string {
    return childOf(this.url, `${id}.${kind}`);
  }

  async commits(): Promise<Commit[]> {
    const records = (await this.store.list(this.url)).filter((entry) => entry.kind === 'file');
    const versions = new Map(records.map(({ url, version }) => [nameOf(url), version]));
    const ids = new Set(
      [...versions.keys()].flatMap((name) => /^([\da-f-]{35})\.(?:begun|outcome)$/.exec(name)?.[1] ?? []),
    );
    return [...ids].map((id) => ({ id, begun: versions.get(`${id}.begun`), decided: versions.has(`${id}.outcome`) }));
  }

  async outcome(id: string): Promise<Outcome | undefined> {
    const path = this.recordUrl(id, 'outcome');
    const text = await readText(this.store, path);
    if (text === undefined) return undefined;

    const { parseOutcome } = await import('./outcome.ts');
    const outcome = parseOutcome(text, VERSION);
    if (outcome) return outcome;
    throw folderError('UNREADABLE_COMMIT_RECORD', { path });
  }

  /** The outcome that holds, which is an earlier one if there was any. Nothing if that has been carried out and deleted since. */
  async decide(id: string, outcome: Outcome): Promise<Outcome | undefined> {
    const made = await this.store.create(
      this.recordUrl(id, 'outcome'),
      JSON.stringify({ version: VERSION, ...outcome }),
    );
    return made ? outcome : this.outcome(id);
  }
}
