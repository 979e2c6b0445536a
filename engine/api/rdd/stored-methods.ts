import { driverOnly } from '../../closures/parcel.ts';
import { RingsideError } from '../../errors/error.ts';
import { debugString } from '../../rdd/debug-string.ts';
import type { Node } from '../../rdd/node.ts';
import type { Partitioner } from '../../rdd/partitioners.ts';
import { type ActionOptions, inJob } from '../../rdd/running.ts';
import { type BlockInfo, blocksOf } from '../../storage/directory.ts';
import { StorageLevel, storageLevelOf } from '../../storage/levels.ts';

/** The inside of an RDD, which is no part of the API. */
export const node = Symbol('node');

/** The methods of an RDD that describe it, and keep its partitions. */
export abstract class StoredMethods {
  readonly [node]: Node;
  #checkpoint: { readonly folder: string | undefined } | undefined;

  /** Get one from a {@link SparkContext}. */
  constructor(inside: Node) {
    this[node] = inside;
  }

  get [driverOnly](): string {
    return 'an RDD';
  }

  get id(): number {
    return this[node].id;
  }

  get name(): string | undefined {
    return this[node].name;
  }

  setName(name: string): this {
    this[node].name = name;
    return this;
  }

  /** To know it, files may have to be listed and keys sampled. */
  getNumPartitions(): Promise<number> {
    return this.#resolved(({ partitions }) => partitions);
  }

  /** What put each key in its partition, if that is known. */
  get partitioner(): Promise<Partitioner | undefined> {
    return this.#resolved(({ partitioner }) => partitioner);
  }

  /** The lineage, indented at each shuffle. */
  toDebugString(): Promise<string> {
    return this.#resolved(debugString);
  }

  cache(): this {
    return this.persist();
  }

  /** Keeps each partition from when an action first computes it. */
  persist(given: StorageLevel | StorageLevel['name'] = StorageLevel.MEMORY_ONLY): this {
    const [level, inside] = [storageLevelOf(given), this[node]];
    if (inside.level === StorageLevel.NONE) inside.level = level;
    if (inside.level === level) return this;
    const message = `This RDD is already kept as ${inside.level.name}. Call unpersist() before giving it another level.`;
    throw new RingsideError('CANNOT_CHANGE_STORAGE_LEVEL', message);
  }

  /** The level is NONE at once, and the promise resolves when executors have dropped the blocks. */
  async unpersist(): Promise<this> {
    const { id, session } = this[node];
    if (session.driver.datasets.isPinned(id))
      throw new RingsideError(
        'CANNOT_CHANGE_STORAGE_LEVEL',
        'The blocks of a local checkpoint are its only copy. They go when the RDD is unreachable.',
      );
    this[node].level = StorageLevel.NONE;
    await session.driver.busy(() => session.driver.datasets.unpersist(id));
    return this;
  }

  getStorageLevel(): StorageLevel {
    return this[node].level;
  }

  /** Where each cached partition is now. */
  getStorageInfo(): BlockInfo[] {
    const { datasets, dispatcher } = this[node].session.driver;
    return blocksOf(datasets.blocks.ofDataset(this.id), dispatcher.executors);
  }

  /** Writes the partitions to the checkpoint folder now, and reads them from there afterwards, in the place of the lineage. */
  async checkpoint(options: ActionOptions = {}): Promise<this> {
    const { checkpoint } = await import('../../rdd/saving.ts');
    if (!this.#checkpoint?.folder)
      this.#checkpoint = { folder: await inJob(this[node], options, (job) => checkpoint(this[node], job)) };
    return this;
  }

  /** As `checkpoint`, but to the executors' memory and disks. It is faster, and does not survive the loss of one. */
  async localCheckpoint(options: ActionOptions = {}): Promise<this> {
    const { checkpointLocally } = await import('../../rdd/saving.ts');
    if (!this.#checkpoint) await inJob(this[node], options, (job) => checkpointLocally(this[node], job));
    this.#checkpoint ??= { folder: undefined };
    return this;
  }

  isCheckpointed(): boolean {
    return this.#checkpoint !== undefined;
  }

  getCheckpointFile(): string | undefined {
    return this.#checkpoint?.folder;
  }

  #resolved<Result>(read: (inside: Node) => Result): Promise<Result> {
    return inJob(this[node], {}, () => Promise.resolve(read(this[node])));
  }
}
