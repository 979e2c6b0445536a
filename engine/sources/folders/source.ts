import type { Settings } from '../../config/settings.ts';
import { mapConcurrently } from '../../stores/concurrency.ts';
import { driverContext, taskContext } from '../files/context.ts';
import { fileError } from '../files/errors.ts';
import type { FileFormat, Piece } from '../files/format.ts';
import { scanOfPieces, splitBytes } from '../files/packing.ts';
import type { Source, SourceHost, TableStatistics, TaskContext } from '../source.ts';
import type { DataType } from '../../plan/types.ts';
import { StoreAccess } from './access.ts';
import { listFiles } from './listing.ts';
import { type FileWrite, planFileWrite, writeTaskFile } from './writing.ts';

interface FolderScan {
  readonly inner: unknown;
  readonly types: readonly DataType[];
}

/** The source whose tables are folders of files in a format. */
export function folderSource(format: FileFormat, host: SourceHost): Source<FolderScan, Piece[], FileWrite> {
  const contextOf = (settings: Settings) => driverContext(host, settings, new StoreAccess(settings));
  const taskContextOf = (task: TaskContext) => taskContext(host, task, new StoreAccess(task.settings, task.signal));

  return {
    async open({ options, paths, schema }, settings) {
      if (paths.length === 0) throw fileError('PATH_NOT_SPECIFIED', { format: format.name });
      const files = await listFiles(paths);
      const table = await format.open({ files, paths, options, schema }, contextOf(settings));

      let statistics: Promise<TableStatistics> | undefined;
      const measure = table.measure?.bind(table);
      return {
        name: `${format.name} ${paths.join(', ')}`,
        fields: table.fields,
        measure: measure && (() => (statistics ??= measure(contextOf(settings)))),
        async planScan(request, current) {
          const planned = table.planScan(request, current);
          const target = splitBytes(files, request.parallelism, current);
          const pieces = await mapConcurrently(files, async (file) =>
            (await planned.cut(file, target, contextOf(current))).map((cut) => ({ ...cut, file })),
          );
          const scan = { inner: planned.scan, types: request.fields.map(({ type }) => type) };
          return scanOfPieces(scan, pieces.flat(), target, current);
        },
      };
    },

    read({ inner, types }, parts, task) {
      async function* inputs() {
        const columns = types.map((_type, index) => index);
        for await (const rows of format.read(inner, parts.flat(), taskContextOf(task))) yield { rows, types, columns };
      }
      return { kind: 'parts', parts: inputs(), close: () => undefined };
    },

    planWrite: (request, settings) => planFileWrite(request, format, settings),
    write: (write, rows, task) =>
      writeTaskFile(write, task, (path) => format.write(write.inner, rows, path, taskContextOf(task))),
    close: () => Promise.resolve(),
  };
}
