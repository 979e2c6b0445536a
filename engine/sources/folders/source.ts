import { pathToFileURL } from 'node:url';

import type { Settings } from '../../config/settings.ts';
import { present } from '../../errors/error.ts';
import { type Field, STRING } from '../../plan/types.ts';
import { addMetrics, newTaskMetrics } from '../../protocol/metrics.ts';
import { isLocal } from '../../stores/urls.ts';
import type { Value } from '../../values/value.ts';
import { driverContext, taskContext } from '../files/context.ts';
import type { FileFormat, TaskFormatContext } from '../files/format.ts';
import { BUCKET_HASH, type ColumnStatistics, type InputPart, type OpenRequest, type Source } from '../source.ts';
import type { SourceHost, Table, TableStatistics } from '../source.ts';
import { StoreAccess } from './access.ts';
import { folderError } from './errors.ts';
import { listFiles } from './listing.ts';
import { listingOptions, takeOptions } from './options.ts';
import { discoverPartitions, fieldNamed, type Partitions } from './partitions/discovery.ts';
import { type FolderPart, type FolderScan, type PlacedPiece, planFolderScan } from './scan.ts';
import { planFolderWrite } from './write/plan.ts';
import { type FolderWrite, TaskWriter } from './write/task.ts';

/** As in Spark, the columns of partitions come last, unless the files have them too. The folder's value is the one that counts. */
function fieldsOf(stored: readonly Field[], { fields }: Partitions): Field[] {
  const own = stored.map((field) => fieldNamed(field.name, fields) ?? field);
  return [...own, ...fields.filter((field) => !own.includes(field))];
}

function partitionStatistics({ fields, all }: Partitions): [string, ColumnStatistics][] {
  return fields.map(({ name }, index) => [
    name,
    { distinct: new Set<Value | undefined>(all.map(({ values }) => values[index])).size },
  ]);
}

async function openFolder(format: FileFormat, host: SourceHost, request: OpenRequest, settings: Settings) {
  const { paths, schema, layout } = request;
  if (paths.length === 0) throw folderError('PATH_NOT_SPECIFIED', { format: format.name });
  const [listing, options] = takeOptions(request.options, listingOptions);
  const listed = await listFiles(paths, settings, { ...listing, mayBeMissing: layout !== undefined });
  const partitions = discoverPartitions(listed, { schema, columns: layout?.partitionBy }, settings);

  using access = new StoreAccess(host, settings);
  const context = driverContext(host, settings, access);
  const stored = schema?.filter(({ name }) => !fieldNamed(name, partitions.fields));
  const files = await format.open({ files: listed.map(({ file }) => file), paths, options, schema: stored }, context);

  const measured = async (): Promise<TableStatistics> => {
    using measuring = new StoreAccess(host, settings);
    const own = (await files.measure?.(driverContext(host, settings, measuring))) ?? {
      bytes: listed.reduce((total, { file }) => total + file.bytes, 0),
    };
    return { ...own, columns: new Map([...(own.columns ?? []), ...partitionStatistics(partitions)]) };
  };
  let statistics: Promise<TableStatistics> | undefined;

  const buckets = layout?.buckets;
  const partitionBy = partitions.fields.map(({ name }) => name);
  return {
    name: `${format.name} ${paths.join(', ')}`,
    fields: fieldsOf(files.fields, partitions),
    layout: { partitionBy, buckets },
    partitioning: buckets && { hash: BUCKET_HASH, columns: buckets.columns },
    prunesBy: partitionBy,
    measure: () => (statistics ??= measured()),
    async planScan(wanted, current) {
      using planning = new StoreAccess(host, current);
      return await planFolderScan({ files, partitions, buckets }, wanted, driverContext(host, current, planning));
    },
  } satisfies Table<FolderScan, FolderPart>;
}

/** Neighbours of one partition, or of one file. */
function runsOf(pieces: readonly PlacedPiece[], byFile: boolean): PlacedPiece[][] {
  const runs: PlacedPiece[][] = [];
  for (const piece of pieces) {
    const run = runs.at(-1);
    if (run?.[0]?.partition === piece.partition && (!byFile || run[0].file.url === piece.file.url)) run.push(piece);
    else runs.push([piece]);
  }
  return runs;
}

async function* runByRun(
  format: FileFormat,
  scan: FolderScan,
  runs: readonly PlacedPiece[][],
  context: TaskFormatContext,
) {
  for (const [run, pieces] of runs.entries()) {
    for await (const rows of format.read(scan.inner, pieces, context)) yield { run, rows };
  }
}

async function* inputsOf(
  format: FileFormat,
  scan: FolderScan,
  parts: readonly FolderPart[],
  context: TaskFormatContext,
) {
  for (const { counts } of parts) addMetrics(context.task.metrics, { ...newTaskMetrics(), ...counts });

  const runs = runsOf(
    parts.flatMap(({ pieces }) => pieces),
    scan.columns.includes('file'),
  );
  const inputs = format.readRuns?.(scan.inner, runs, context) ?? runByRun(format, scan, runs, context);
  for await (const { run: index, rows } of inputs) {
    const run = present(runs[index], 'run');
    const { file, values } = present(run[0], 'piece');
    const columns = scan.columns.map((column) => {
      if (column === 'file')
        return { value: isLocal(file.url) ? pathToFileURL(file.url).href : file.url, type: STRING };
      return typeof column === 'number' ? column : { value: values[column.partition] ?? null, type: column.type };
    });
    const bytes = run.reduce((total, piece) => total + piece.bytes, 0);
    yield { rows, types: scan.stored, columns, bytes } satisfies InputPart;
  }
}

/** The source whose tables are folders of files in a format. */
export function folderSource(format: FileFormat, host: SourceHost): Source<FolderScan, FolderPart, FolderWrite> {
  return {
    open: (request, settings) => openFolder(format, host, request, settings),

    read(scan, parts, task) {
      const access = new StoreAccess(host, task.settings, task);
      if (!scan.isLimited) access.prefetch(parts.flatMap(({ pieces }) => pieces.map(({ file }) => file)));
      return {
        kind: 'parts',
        parts: inputsOf(format, scan, parts, taskContext(host, task, access)),
        close: () => access[Symbol.dispose](),
      };
    },

    planWrite: (request, settings) => planFolderWrite(request, format, settings),

    async write(write, rows, task) {
      using access = new StoreAccess(host, task.settings, task);
      const files = await new TaskWriter(write, format, taskContext(host, task, access)).run(rows);
      return files.map((file) => JSON.stringify(file));
    },

    close: () => Promise.resolve(),
  };
}
