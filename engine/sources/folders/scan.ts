/** Chooses the files that a scan must read, and packs them into tasks. */
import { mapConcurrently } from '../../stores/concurrency.ts';
import { isLocal } from '../../stores/urls.ts';
import type { Field } from '../../plan/types.ts';
import type { TaskMetrics } from '../../protocol/metrics.ts';
import type { Value } from '../../values/value.ts';
import type { FileTable, FormatContext, Piece } from '../files/format.ts';
import { pack, splitBytes, totalOf } from '../files/packing.ts';
import type { Filter } from '../filters.ts';
import type { Buckets } from '../layout.ts';
import { FILE_FIELD, type ScanPlan, type ScanRequest, type Split } from '../source.ts';
import { bucketOf, wantedBuckets } from './buckets.ts';
import type { Partition, Partitions } from './partitions/discovery.ts';
import { wantedPartitions } from './partitions/pruning.ts';

/** A table as it was when it was listed. */
export interface Folder {
  readonly files: FileTable;
  readonly partitions: Partitions;
  readonly buckets: Buckets | undefined;
}

export interface FolderScan {
  readonly inner: unknown;
  /** Whether a task is likely to stop before its last file. */
  readonly isLimited: boolean;
  /** Those that come from the files. */
  readonly stored: readonly Field['type'][];
  /** For each column: its place among those, or among a partition's values, or that it names the file. */
  readonly columns: readonly (number | 'file' | { readonly partition: number; readonly type: Field['type'] })[];
}

export interface PlacedPiece extends Piece {
  /** Its place among the pieces of its file. */
  readonly index: number;
  /** The number of its partition, and that partition's values. */
  readonly partition: number;
  readonly values: readonly Value[];
}

export interface FolderPart {
  readonly pieces: readonly PlacedPiece[];
  /** What the task that reads it adds to the metrics. */
  readonly counts: Partial<TaskMetrics>;
}

function usesOnly(filter: Filter, names: ReadonlySet<string>): boolean {
  return 'filters' in filter ? filter.filters.every((part) => usesOnly(part, names)) : names.has(filter.column);
}

function fileCount(partitions: readonly Partition[]): number {
  return partitions.reduce((count, { files }) => count + files.length, 0);
}

/** Each file and each partition is counted with the first of its pieces, and what is skipped with the first split. */
function splitsOf(groups: readonly (readonly [number | undefined, PlacedPiece[]])[], { fields, all }: Partitions) {
  const [files, partitions] = [new Set<unknown>(), new Set<number>()];
  const splits = groups.map(([bucket, pieces]): Split<FolderPart> => {
    const before = { files: files.size, partitions: partitions.size };
    for (const { file, partition } of pieces) {
      files.add(file);
      if (fields.length > 0) partitions.add(partition);
    }
    const counts = {
      filesRead: files.size - before.files,
      partitionsRead: partitions.size - before.partitions,
      fileBytesRead: totalOf(pieces),
    };
    const [first] = pieces;
    const cacheKey = first && !isLocal(first.file.url) ? `${first.file.url}#${first.index}` : undefined;
    return { part: { pieces, counts }, replicas: [], partition: bucket, cacheKey };
  });

  const skipped = {
    filesSkipped: fileCount(all) - files.size,
    partitionsSkipped: fields.length > 0 ? all.length - partitions.size : 0,
  };
  const [first = { part: { pieces: [], counts: {} }, replicas: [], partition: 0 }, ...others] = splits;
  return [{ ...first, part: { ...first.part, counts: { ...first.part.counts, ...skipped } } }, ...others];
}

function planColumns({ files, partitions }: Folder, request: ScanRequest, { settings }: FormatContext) {
  const stored = request.fields.filter((field) => field !== FILE_FIELD && !partitions.fields.includes(field));
  const names = new Set(files.fields.map(({ name }) => name)).difference(
    new Set(partitions.fields.map(({ name }) => name)),
  );
  const filters = request.filters?.filter((filter) => usesOnly(filter, names));
  const planned = files.planScan(
    { fields: stored, parallelism: request.parallelism, limit: request.limit, filters },
    settings,
  );

  const columns = request.fields.map((field): FolderScan['columns'][number] => {
    if (field === FILE_FIELD) return 'file';
    return stored.includes(field)
      ? stored.indexOf(field)
      : { partition: partitions.fields.indexOf(field), type: field.type };
  });
  return {
    planned,
    scan: {
      inner: planned.scan,
      isLimited: request.limit !== undefined,
      stored: stored.map(({ type }) => type),
      columns,
    },
  };
}

export async function planFolderScan(
  folder: Folder,
  request: ScanRequest,
  context: FormatContext,
): Promise<ScanPlan<FolderScan, FolderPart>> {
  const { settings } = context;
  const { partitions } = folder;
  const buckets = settings.get('spark.sql.sources.bucketing.enabled') ? folder.buckets : undefined;
  const { planned, scan } = planColumns(folder, request, context);

  const kept = await wantedPartitions(partitions, request, context);
  const keptBuckets = buckets && wantedBuckets(buckets, folder.files.fields, request.filters ?? []);
  const chosen = kept
    .flatMap(({ values, files }, partition) => files.map((file) => ({ file, partition, values })))
    .filter(({ file }) => !buckets || (keptBuckets?.has(bucketOf(file.url, buckets)) ?? true));

  const target = splitBytes(
    chosen.map(({ file }) => file),
    request.parallelism,
    settings,
    planned.readsByColumn ? request.columnShare : undefined,
  );
  const cuts = await mapConcurrently(chosen, async (place) =>
    (await planned.cut(place.file, target, context)).map((cut, index) => ({ ...cut, ...place, index })),
  );
  const pieces = cuts.flat();

  // Eight buckets are four of twice the size, so tables whose counts divide each other are joined in place too.
  const asked = request.layout?.count;
  const count = buckets && (asked && buckets.count % asked === 0 ? asked : buckets.count);
  const byBucket = Map.groupBy(pieces, ({ file }) => buckets && bucketOf(file.url, buckets) % (count ?? 1));
  const openCost = settings.get('spark.sql.files.openCostInBytes');
  const groups = [...byBucket].flatMap(([bucket, own]) =>
    pack(own, target, openCost).map((group) => [bucket, group] as const),
  );

  const pushed = {
    ...(partitions.fields.length > 0 && { Partitions: `${kept.length} of ${partitions.all.length}` }),
    ...(buckets && { Buckets: `${keptBuckets?.size ?? buckets.count} of ${buckets.count}` }),
  };
  const layout = count === undefined ? undefined : { count };
  return { scan, splits: splitsOf(groups, partitions), bytes: totalOf(pieces), pushed, layout };
}
