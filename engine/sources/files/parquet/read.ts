/** From pieces of Parquet files to the kernel's scans of just those row groups and columns that a query needs. */
import { present } from '../../../errors/error.ts';
import type { Connection } from '../../../kernel/connection.ts';
import type { ParquetSlice } from '../../../kernel/files.ts';
import { parquetFields, type RowGroup, rowGroups, schemaKeys } from '../../../kernel/parquet-metadata.ts';
import { type Field, isIntegral, isNested, sameType } from '../../../plan/types.ts';
import { mapConcurrently } from '../../../stores/concurrency.ts';
import type { ByteRange } from '../../../stores/store.ts';
import type { Filter } from '../../filters.ts';
import type { TaskContext } from '../../source.ts';
import type { Piece, RunInput, TaskFormatContext } from '../format.ts';
import { holdsOffset, joined, type Stretch } from '../pieces.ts';
import { placesIn, type TypedScan } from '../schemas.ts';
import { withFooters } from './footers.ts';
import { withoutLz4 } from './hadoop-lz4.ts';
import { boundsOf, mayHave } from './skipping.ts';

export interface ParquetScan extends TypedScan {
  readonly filters: readonly Filter[];
}

/** Some old writers leave the header of a dictionary out of the size of a chunk. */
const CHUNK_MARGIN_BYTES = 128;
/** The kernel's name for a row's number, by which it is told the row groups to read. */
const ROW_NUMBER = 'file_row_number';

/** A task reads each of its partitions by itself, and their files nearly always have one schema. */
const schemasOfTasks = new WeakMap<TaskContext, Map<string, Promise<Field[]>>>();

function storedFields(
  connection: Connection,
  path: string,
  key: string,
  scan: ParquetScan,
  task: TaskContext,
): Promise<Field[]> {
  const known = schemasOfTasks.get(task) ?? new Map<string, Promise<Field[]>>();
  const names = scan.fields.map(({ name }) => name);
  const fullKey = JSON.stringify([key, names]);
  const fields = known.get(fullKey) ?? parquetFields(connection, path, names);
  schemasOfTasks.set(task, known.set(fullKey, fields));
  return fields;
}

function mayPass(group: RowGroup, scan: ParquetScan, stored: readonly (Field | undefined)[]): boolean {
  const bounds = (name: string) => {
    const index = scan.fields.findIndex((field) => field.name === name);
    const [wanted, own] = [scan.fields[index]?.type, stored[index]];
    const chunk = group.chunks.find(({ column }) => column === own?.name);
    if (!wanted || !own || !chunk || isNested(wanted)) return undefined;
    return sameType(own.type, wanted) || isIntegral(wanted) ? boundsOf(chunk, group, wanted) : undefined;
  };
  return scan.filters.every((filter) => mayHave(filter, bounds));
}

function rowsIn(groups: readonly RowGroup[]): number {
  return groups.reduce((total, { rows }) => total + rows, 0);
}

function slicesOf(path: string, kept: readonly RowGroup[], all: readonly RowGroup[]): ParquetSlice[] {
  if (kept.length === all.length) return kept.length > 0 ? [{ path }] : [];

  const runs: [number, number][] = [];
  for (const { firstRow, rows } of kept) {
    const last = runs.at(-1);
    if (last?.[1] === firstRow) last[1] += rows;
    else runs.push([firstRow, firstRow + rows]);
  }
  return runs.map((rows) => ({ path, rows }));
}

/** The kernel may consult the Bloom filter of any row group. Gives nothing if what it will read cannot be told. */
function rangesOf(
  kept: readonly RowGroup[],
  all: readonly RowGroup[],
  stored: readonly (Field | undefined)[],
  size: number,
) {
  const isFound = (field?: Field) =>
    !field || all[0]?.chunks.some(({ column }) => `${column}, `.startsWith(`${field.name}, `));
  const filters = all.flatMap(({ chunks }) => chunks.flatMap(({ bloomFilter }) => bloomFilter ?? []));
  if (!stored.every(isFound)) return undefined;

  return [...kept.flatMap(({ chunks }) => chunks), ...filters].map(({ start, bytes = size }): ByteRange => [
    Math.min(start, size),
    Math.min(start + bytes + CHUNK_MARGIN_BYTES, size),
  ]);
}

interface PlannedPiece {
  readonly run: number;
  readonly key: string;
  readonly stored: readonly (Field | undefined)[];
  readonly slices: readonly ParquetSlice[];
}

/** One input for each run of files with the same schema, within a run of pieces. */
function inputsOf(planned: readonly PlannedPiece[], { fields }: ParquetScan): RunInput[] {
  const runs: (PlannedPiece & { slices: ParquetSlice[] })[] = [];
  for (const piece of planned) {
    const last = runs.at(-1);
    if (last?.key === piece.key && last.run === piece.run) last.slices.push(...piece.slices);
    else runs.push({ ...piece, slices: [...piece.slices] });
  }
  return runs.map(({ run, slices, stored }) => ({ run, rows: { kind: 'parquet', fields, stored, slices } }));
}

/** A query of footers costs far more than a footer, so each query spans many runs. */
export async function* readParquetRuns(
  scan: ParquetScan,
  runs: readonly (readonly Piece<Stretch>[])[],
  context: TaskFormatContext,
): AsyncGenerator<RunInput> {
  const pieces = runs.flatMap((own, run) => joined(own).map((piece) => ({ ...piece, run })));
  const { access, task } = context;
  using connection = await (await context.kernel()).connect(task.signal);

  for await (const { paths, located } of withFooters(pieces, ({ file }) => file, access)) {
    const keys = await schemaKeys(connection, paths);
    const groups = await rowGroups(
      connection,
      paths,
      scan.fields.map(({ name }) => name),
    );

    const schemas = new Map<string, Field[]>();
    for (const [path, key] of keys) schemas.set(key, await storedFields(connection, path, key, scan, task));

    const planned = await mapConcurrently(located, async ({ item: piece, path }): Promise<PlannedPiece> => {
      const { file, detail, run } = piece;
      const key = present(keys.get(path), `schema of ${path}`);
      const [own, all] = [present(schemas.get(key), 'schema'), groups.get(path) ?? []];
      const stored = placesIn(piece, own, scan, context).map((place) => own[place]);

      const isIndivisible = own.some(({ name }) => name.toLowerCase() === ROW_NUMBER);
      const within = all.filter(({ middle }) =>
        holdsOffset(detail, isIndivisible ? 0 : Math.min(middle, file.bytes - 1)),
      );
      const kept = within.filter((group) => isIndivisible || mayPass(group, scan, stored));
      task.metrics.rowGroupsRead += kept.length;
      task.metrics.rowGroupsSkipped += within.length - kept.length;
      task.metrics.fileRowsRead += rowsIn(kept);
      task.metrics.fileRowsSkipped += rowsIn(within) - rowsIn(kept);

      if (kept.some(({ chunks }) => chunks.some(({ codec }) => codec === 'LZ4'))) {
        const firstRows = kept.map(({ firstRow }) => firstRow);
        return { run, key, stored, slices: [{ path: await withoutLz4(file, firstRows, context) }] };
      }
      if (kept.length > 0 && path !== file.url) await access.localPath(file, rangesOf(kept, all, stored, file.bytes));
      return { run, key, stored, slices: slicesOf(path, kept, all) };
    });
    yield* inputsOf(planned, scan);
  }
}
