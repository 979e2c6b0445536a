import type { Settings } from '../config/settings.ts';
import type { Sketch } from '../events/outline.ts';
import type { Recorder } from '../events/recorder.ts';
import { collectGarbage } from '../memory/collector.ts';
import type { Block, BlockId, BlockStatus, Update } from '../protocol/storage.ts';
import type { QueryWork } from '../protocol/tasks.ts';
import { LONGEST_TIMER_MS } from '../protocol/timers.ts';
import { placeOf } from '../scheduler/locality.ts';
import { BlockDirectory } from '../storage/directory.ts';
import { StorageLevel } from '../storage/levels.ts';
import type { Dispatcher, ExecutorLink } from './dispatcher.ts';
import type { Log } from './log.ts';
import type { CacheView, MapLocations } from './stage-run.ts';

/** Something of the program's that tasks refer to by id: an RDD, a cached query, a broadcast variable or an accumulator. */
export interface Dataset {
  /** False if computing a partition again may give other records. */
  readonly repeatable?: boolean;
  /** False if it may give them in another order. */
  readonly isOrdered?: boolean;
  readonly isBroadcast?: boolean;
  /** The bytes that the driver has for a partition. */
  data?(partition: number): Uint8Array;
  describe?(partition: number, locate: MapLocations): QueryWork;
  /** The places where a partition, or what it is made from, is cached. */
  holders?(partition: number): readonly string[];
  /** The stages whose output it needs. */
  stagesBehind?(cache: CacheView): readonly number[];
  /** What it is, and what would run to compute it as the cache stands now. */
  sketch?(): Sketch;
  merge?(value: Uint8Array): void;
}

interface Entry {
  readonly dataset: WeakRef<Dataset>;
  readonly stages: number[];
  /** The partitions whose updates of accumulators have been counted. */
  readonly counted: Set<number>;
  /** Whether executors hold anything for it, and whether that is the only copy of its records. */
  use: 'none' | 'stored' | 'pinned';
}

const MOST_REMEMBERED_READS = 100_000;

/** What a driver knows of its datasets. Once the program cannot reach one, its shuffles and blocks are freed. */
export class Datasets {
  readonly blocks = new BlockDirectory();

  readonly #dispatcher: Dispatcher;
  readonly #events: Recorder;
  readonly #log: Log;
  readonly #entries = new Map<number, Entry>();
  readonly #readers = new Map<string, string>();
  readonly #cleaner = new FinalizationRegistry<number>((id) => void this.free(id));
  readonly #collector: NodeJS.Timeout;
  #nextId = 0;
  #warnedOfCopies = false;

  constructor(dispatcher: Dispatcher, settings: Settings, events: Recorder, log: Log) {
    this.#events = events;
    this.#dispatcher = dispatcher;
    this.#log = log;
    dispatcher.onUpdates = (updates) => this.#merge(updates);
    dispatcher.onExecutorGone = (executor) => this.blocks.remove(this.blocks.on(executor));
    dispatcher.onRollback = (stages) => this.#dropBlocksFrom(stages);

    // A driver with little to do may not collect garbage for days.
    const interval = Math.min(settings.get('spark.cleaner.periodicGC.interval'), LONGEST_TIMER_MS);
    this.#collector = setInterval(() => this.#entries.size > 0 && collectGarbage(), interval).unref();
  }

  register(dataset: Dataset): number {
    const id = this.#nextId++;
    this.#entries.set(id, { dataset: new WeakRef(dataset), stages: [], counted: new Set(), use: 'none' });
    this.#cleaner.register(dataset, id);
    return id;
  }

  get(id: number): Dataset | undefined {
    return this.#entries.get(id)?.dataset.deref();
  }

  /** Retained stages that go when the dataset does. */
  own(id: number, stages: readonly number[]): void {
    this.#entries.get(id)?.stages.push(...stages);
  }

  setUse(id: number, use: Entry['use']): void {
    const entry = this.#entries.get(id);
    if (entry) entry.use = use;
    this.#dispatcher.onChange();
  }

  isPinned(id: number): boolean {
    return this.#entries.get(id)?.use === 'pinned';
  }

  placesOf(block: BlockId): string[] {
    const copies = this.blocks.copiesOf(block);
    return copies.map(({ executor, slot }) => placeOf(executor, slot)).sort();
  }

  /** Takes the dataset's blocks, or the broadcast variable, off every executor. */
  unpersist(id: number): Promise<void> {
    this.blocks.remove(this.blocks.ofDataset(id));
    if (this.#events.state.datasets.has(id)) this.#events.record({ kind: 'dataset-unpersisted', dataset: id });
    this.#entries.get(id)?.counted.clear();
    return this.#dispatcher.forget({ datasets: [id] });
  }

  async releaseStages(id: number): Promise<void> {
    const stages = this.#entries.get(id)?.stages.splice(0) ?? [];
    if (stages.length > 0) await this.#dispatcher.forget({ stages });
  }

  async free(id: number): Promise<void> {
    const freeing = [this.releaseStages(id), this.#entries.get(id)?.use === 'none' ? undefined : this.unpersist(id)];
    this.#entries.delete(id);
    await Promise.all(freeing.filter((each) => each !== undefined));
  }

  /** A task may finish a block after its dataset has left the cache. */
  blockChanged(executor: string, block: Block, status: BlockStatus | undefined): void {
    const isWanted = (this.#entries.get(block.dataset)?.use ?? 'none') !== 'none';
    if (status && !isWanted) return void this.#dispatcher.forget({ datasets: [block.dataset] });
    if (!this.#dispatcher.executors.has(executor)) return;
    this.blocks.set(executor, block, status);

    const { dataset, partition, level } = block;
    const held = status && { form: status.form, bytes: status.bytes };
    this.#events.record({ kind: 'block-changed', dataset, partition, executor, level, held });
    this.#dispatcher.onChange();
  }

  async blockComputed(block: Block, updates: readonly Update[]): Promise<void> {
    const counted = this.#entries.get(block.dataset)?.counted;
    if (!counted?.has(block.partition)) this.#merge(updates);
    counted?.add(block.partition);

    const [copy, ...others] = this.blocks.copiesOf(block);
    const from = copy && this.#dispatcher.executors.get(copy.executor);
    if (!from || others.length + 1 >= StorageLevel[block.level].replication) return;
    if ((await this.copy(block, from, [...this.#dispatcher.executors.values()])) || this.#warnedOfCopies) return;
    this.#warnedOfCopies = true;
    this.#log.warn({}, `A ${block.level} block has only one copy: no other executor could take it.`);
  }

  /** Copies a block to one of `peers`: on a node with no copy if there is one, and then to the one with the fewest blocks. */
  async copy(block: Block, from: ExecutorLink, peers: readonly ExecutorLink[]): Promise<boolean> {
    const holders = this.blocks.copiesOf(block).map(({ executor }) => executor);
    const nodes = holders.map((executor) => this.#dispatcher.executors.get(executor)?.node);
    const targets = peers
      .filter(({ id }) => id !== from.id && !holders.includes(id))
      .sort(
        (a, b) =>
          Number(nodes.includes(a.node)) - Number(nodes.includes(b.node)) ||
          this.blocks.on(a.id).size - this.blocks.on(b.id).size,
      );

    for (const { service } of targets) {
      if (await service.adoptBlock({ block, from: { executor: from.id, address: from.address } }).catch(() => false))
        return true;
    }
    return false;
  }

  lastReaderOf(cacheKey: string): string | undefined {
    return this.#readers.get(cacheKey);
  }

  noteReader(cacheKey: string, executor: string): void {
    if (this.#readers.size >= MOST_REMEMBERED_READS) this.#readers.clear();
    this.#readers.set(cacheKey, executor);
  }

  close(): void {
    clearInterval(this.#collector);
  }

  /** Blocks of an earlier run of these stages must not meet those of the next. */
  #dropBlocksFrom(stages: readonly number[]): void {
    const comesOfThem = (id: number) =>
      this.get(id)
        ?.stagesBehind?.('as if empty')
        .some((stage) => stages.includes(stage));
    const datasets = [...this.#entries].flatMap(([id, { use }]) => (use !== 'none' && comesOfThem(id) ? [id] : []));
    for (const id of datasets) this.blocks.remove(this.blocks.ofDataset(id));
    if (datasets.length > 0) void this.#dispatcher.forget({ datasets });
  }

  #merge(updates: readonly Update[]): void {
    for (const { accumulator, value } of updates) this.get(accumulator)?.merge?.(value);
  }
}
