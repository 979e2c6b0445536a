/** Which of a folder's files an overwrite replaces. */
import type { Field } from '../../../plan/types.ts';
import type { StoredFile } from '../../../stores/store.ts';
import { childOf, parentOf, relativeTo } from '../../../stores/urls.ts';
import type { Value } from '../../../values/value.ts';
import type { Zone } from '../../../values/zone.ts';
import type { StagedFile } from '../commit/commit.ts';
import { SUCCESS } from '../commit/journal.ts';
import { parseFolderName } from '../partitions/names.ts';
import { partitionText, partitionValue } from '../partitions/values.ts';

export interface Overwrite {
  readonly folder: string;
  readonly partitionFields: readonly Field[];
  /** Only partitions with these values are replaced. */
  readonly within: ReadonlyMap<string, Value>;
  /** Whether only those that get rows are. */
  readonly dynamic: boolean;
  readonly zone: Zone;
}

/** The values of the partition that a file is in, in one spelling: `month=01` is the same partition as `month=1`. */
function partitionOf(url: string, { folder, partitionFields, zone }: Overwrite): (string | null | undefined)[] {
  const folders = relativeTo(folder, parentOf(url))?.split('/') ?? [];
  return partitionFields.map(({ type }, index) => {
    const name = parseFolderName(folders[index] ?? '');
    const value = name && partitionValue(name.text, type, zone);
    return value === undefined ? undefined : partitionText(value, type, zone);
  });
}

export function replacedBy(
  added: readonly StagedFile[],
  present: readonly StoredFile[],
  overwrite: Overwrite,
): StoredFile[] {
  const { folder, partitionFields, within, dynamic, zone } = overwrite;
  const written = new Set(added.map(({ path }) => JSON.stringify(partitionOf(childOf(folder, path), overwrite))));
  const fixed = partitionFields.flatMap(({ name, type }, index) => {
    const value = within.get(name);
    return value === undefined ? [] : [{ index, text: value === '' ? null : partitionText(value, type, zone) }];
  });

  return present.filter(({ url }) => {
    const partition = partitionOf(url, overwrite);
    if (dynamic) return !partition.includes(undefined) && written.has(JSON.stringify(partition));
    return url !== childOf(folder, SUCCESS) && fixed.every(({ index, text }) => partition[index] === text);
  });
}
