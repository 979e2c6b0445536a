import { cache, cacheEntryOf, checkpoint, localCheckpoint, uncache } from '../../session/caching.ts';
import { type BlockInfo, blocksOf } from '../../storage/directory.ts';
import { StorageLevel, storageLevelOf } from '../../storage/levels.ts';
import { frame } from '../columns/subqueries.ts';
import { CombiningMethods } from './combining-methods.ts';

/** The methods of a DataFrame that keep its rows. */
export abstract class CachingMethods extends CombiningMethods {
  cache(): this {
    return this.persist();
  }

  /**
   * Keeps each partition, in columns, from when an action first computes it. Any query that contains this one then reads
   * those. The default level is `spark.sql.defaultCacheStorageLevel`.
   */
  persist(level?: StorageLevel | StorageLevel['name']): this {
    const { session, relation } = this[frame];
    cache(session, relation, level === undefined ? undefined : storageLevelOf(level));
    return this;
  }

  /** The level is NONE at once, and the promise resolves when executors have dropped the blocks. */
  async unpersist(): Promise<this> {
    await uncache(this[frame].session, this[frame].relation);
    return this;
  }

  getStorageLevel(): StorageLevel {
    return cacheEntryOf(this[frame].session, this[frame].relation)?.level ?? StorageLevel.NONE;
  }

  get storageLevel(): StorageLevel {
    return this.getStorageLevel();
  }

  /** Where each cached partition is now. */
  getStorageInfo(): BlockInfo[] {
    const { session, relation } = this[frame];
    const { datasets, dispatcher } = session.driver;
    const entry = cacheEntryOf(session, relation);
    return entry ? blocksOf(datasets.blocks.ofDataset(entry.rows.id), dispatcher.executors) : [];
  }

  /** Writes the rows to the checkpoint folder now, and gives a DataFrame that reads them from there. */
  async checkpoint(): Promise<this> {
    const { session, relation } = this[frame];
    return this.wrap(this[frame].renumbered(await checkpoint(session, relation)));
  }

  /** As `checkpoint`, but to the executors' memory and disks. It is faster, and does not survive the loss of one. */
  async localCheckpoint(): Promise<this> {
    const { session, relation } = this[frame];
    return this.wrap(this[frame].renumbered(await localCheckpoint(session, relation)));
  }
}
