import { present } from '../errors/error.ts';
import { callSite, placeText } from '../events/call-site.ts';
import type { Sketch } from '../events/outline.ts';
import type { Attribute } from '../plan/expressions.ts';
import type { Scan } from '../plan/nodes.ts';
import type { Field } from '../plan/types.ts';
import type { QueryWork } from '../protocol/tasks.ts';
import { CACHE_SOURCE, type CacheScan } from '../sources/own.ts';
import type { ScanPlan, ScanRequest, Table, TableStatistics } from '../sources/source.ts';
import { checkpointLost } from '../storage/errors.ts';
import type { StorageLevel } from '../storage/levels.ts';
import type { Dataset, Datasets } from './datasets.ts';
import type { KeptQuery } from './query-work.ts';
import type { CacheView, MapLocations } from './stage-run.ts';

/** Runs all of the query's stages but the last. */
export type Keep = () => Promise<KeptQuery>;

/** A query's result, as a table whose partitions are computed and cached when a scan first needs each. */
export class CachedQuery implements Dataset, Table<CacheScan, number> {
  readonly id: number;
  readonly name: string;
  readonly fields: readonly Field[];

  readonly #level: StorageLevel;
  readonly #datasets: Datasets;
  readonly #site = callSite();
  #keep: Keep | undefined;
  #keeping: Promise<void> | undefined;
  #kept: KeptQuery | undefined;
  #partitions: number | undefined;

  constructor(columns: readonly Field[], level: StorageLevel, datasets: Datasets, keep: Keep) {
    this.id = datasets.register(this);
    this.name = `cache (${level.toString()})`;
    this.fields = columns.map(({ name, type, nullable }) => ({ name, type, nullable }));
    this.#level = level;
    this.#datasets = datasets;
    this.#keep = keep;
    datasets.setUse(this.id, 'stored');
  }

  /** While there are blocks to make, each gets a task: they are then made in parallel, and `take(1)` makes only one. */
  get keepsSplits(): boolean {
    return this.#bytes === undefined;
  }

  get repeatable(): boolean {
    return this.#kept?.work.repeatable ?? true;
  }

  get isOrdered(): boolean {
    return this.#kept?.work.isOrdered ?? true;
  }

  /** A scan that gives the cached columns as these. */
  scanAs(output: readonly Attribute[]): Scan {
    return { kind: 'scan', source: CACHE_SOURCE, table: this, fields: this.fields, output };
  }

  measure(): Promise<TableStatistics> {
    return Promise.resolve({ bytes: this.#bytes });
  }

  async planScan({ fields, dry }: ScanRequest): Promise<ScanPlan<CacheScan, number>> {
    if (!dry) await this.#prepare();
    const columns = fields.map((field) => this.fields.indexOf(field));
    const splits = Array.from({ length: this.#partitions ?? 1 }, (_unused, partition) => ({
      part: partition,
      replicas: this.#kept?.work.replicas[partition] ?? [],
      partitionOf: { dataset: this.id, partition },
    }));
    const scan = { dataset: this.id, level: this.#level.name, types: this.fields.map(({ type }) => type), columns };
    return { scan, splits, bytes: this.#bytes };
  }

  describe(partition: number, locate: MapLocations): QueryWork {
    if (this.#kept) return this.#kept.work.describe(partition, locate);
    throw checkpointLost(partition);
  }

  holders(partition: number): readonly string[] {
    const places = this.#datasets.placesOf({ dataset: this.id, partition });
    return places.length > 0 ? places : (this.#kept?.work.holders(partition) ?? []);
  }

  stagesBehind(cache: CacheView): readonly number[] {
    return cache === 'as if empty' || this.#bytes === undefined ? (this.#kept?.work.parents(cache) ?? []) : [];
  }

  sketch(): Sketch {
    const details = `[${this.fields.map(({ name }) => name).join(', ')}] ${placeText(this.#site)}`.trim();
    const below = this.#bytes === undefined && this.#kept ? [this.#kept.sketch] : [];
    return { of: this, draw: () => ({ name: 'DataFrame', details, dataset: this.id, level: this.#level.name, below }) };
  }

  /** A query that is reading it goes on, and computes what it still needs. */
  unpersist(): Promise<void> {
    this.#datasets.setUse(this.id, 'none');
    return this.#datasets.unpersist(this.id);
  }

  /** Makes the blocks all that there is of it. */
  cutLineage(): Promise<void> {
    [this.#keep, this.#kept] = [undefined, undefined];
    this.#datasets.setUse(this.id, 'pinned');
    return this.#datasets.releaseStages(this.id);
  }

  /** Known only while every partition is cached. */
  get #bytes(): number | undefined {
    const { blocks } = this.#datasets;
    if (blocks.cachedPartitions(this.id) !== this.#partitions) return undefined;
    const sizes = new Map(blocks.ofDataset(this.id).map(({ block, bytes }) => [block.partition, bytes]));
    return sizes.values().reduce((total, bytes) => total + bytes, 0);
  }

  /** If the query that began it fails or is cancelled, the next one begins it again. */
  async #prepare(): Promise<void> {
    while (this.#partitions === undefined) {
      if (this.#keeping) await this.#keeping.catch(() => undefined);
      else await (this.#keeping = this.#runEarlierStages().finally(() => (this.#keeping = undefined)));
    }
  }

  async #runEarlierStages(): Promise<void> {
    this.#kept = await present(this.#keep, 'query of a cache')();
    this.#datasets.own(this.id, this.#kept.stages);
    this.#partitions = this.#kept.work.replicas.length;
  }
}
