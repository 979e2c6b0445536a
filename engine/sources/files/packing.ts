import type { Settings } from '../../config/settings.ts';

interface Sized {
  readonly bytes: number;
}

export function totalOf(items: readonly Sized[]): number {
  return items.reduce((total, { bytes }) => total + bytes, 0);
}

/**
 * Spark's rule: enough splits for every core, none above the limit and none too small to be worth a task. If only a `share` of
 * the bytes is read, the default limit counts only those, and the splits come in whole rounds of the cores, since they are few.
 */
export function splitBytes(files: readonly Sized[], parallelism: number, settings: Settings, share?: number): number {
  const openCost = settings.get('spark.sql.files.openCostInBytes');
  const limit = settings.get('spark.sql.files.maxPartitionBytes');
  const perCore = Math.max(openCost, (totalOf(files) + files.length * openCost) / parallelism);
  if (share === undefined || settings.isSet('spark.sql.files.maxPartitionBytes')) return Math.min(limit, perCore);
  return perCore / Math.max(1, Math.ceil((perCore * share) / limit));
}

/** Groups neighbours up to `target` bytes. Each item counts `overhead` more than it has. */
export function pack<Item extends Sized>(items: readonly Item[], target: number, overhead = 0): Item[][] {
  const groups: Item[][] = [];
  let filled = Infinity;
  for (const item of items) {
    if (filled + item.bytes / 2 > target) {
      groups.push([]);
      filled = 0;
    }
    groups.at(-1)?.push(item);
    filled += item.bytes + overhead;
  }
  return groups;
}
