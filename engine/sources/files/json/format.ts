import { containsType, type DataType, isInterval, STRING } from '../../../plan/types.ts';
import { jsonConverter } from '../../../values/json/read.ts';
import { jsonWriter } from '../../../values/json/write.ts';
import { checkColumns, nullable } from '../columns.ts';
import type { FileFormat } from '../format.ts';
import { parseOptions, withZone } from '../options.ts';
import { cutEvenly, type Stretch } from '../pieces.ts';
import { type RecordScan, recordScan } from '../records/modes.ts';
import { readRecords } from '../records/reading.ts';
import { extensionOf, type TextWrite, writeLines } from '../records/writing.ts';
import { JsonFile } from './file.ts';
import { inferFields } from './inference.ts';
import { readOptions, writeOptions } from './options.ts';
import { jsonRecords } from './rows.ts';

function writable(type: DataType): boolean {
  return !containsType(type, (part) => isInterval(part) || part.kind === 'calendar_interval');
}

function readable(type: DataType): boolean {
  return writable(type) && !containsType(type, (part) => part.kind === 'map' && part.key.kind !== STRING.kind);
}

function writerOf({ options: given, fields }: TextWrite) {
  const options = parseOptions(given, writeOptions, 'Writing JSON');
  const exact = { ...options, keepsMicros: true };
  return { options, line: jsonWriter({ kind: 'struct', fields }, exact) };
}

export const jsonFormat: FileFormat<RecordScan, Stretch, TextWrite> = {
  name: 'json',

  async open(request, context) {
    const given = withZone(request.options, context.settings);
    const options = parseOptions(given, readOptions, 'Reading JSON');
    const fields = nullable(request.schema ?? (await inferFields(request, options, context)));
    checkColumns(fields, 'json', readable);
    // A bad pattern is refused now, and not by the first task.
    jsonConverter({ kind: 'struct', fields }, options);

    return {
      fields,
      planScan: (wanted) => ({
        scan: recordScan(fields, wanted, given, options),
        cut: (stored, target, current) =>
          cutEvenly(stored, target, async () => {
            const file = await JsonFile.open(stored, options, current);
            return file.text.isPlain && !file.isSpread;
          }),
      }),
    };
  },

  read(scan, pieces, context) {
    const options = parseOptions(scan.options, readOptions, 'Reading JSON');
    const recordsOf = jsonRecords(scan, options, context);
    return readRecords(pieces, scan, context, async ({ file, detail }) =>
      recordsOf(await JsonFile.open(file, options, context), detail.range),
    );
  },

  planWrite({ options, fields }, settings) {
    const write = { options: withZone(options, settings), fields };
    checkColumns(fields, 'json', writable);
    return { write, extension: extensionOf('.json', writerOf(write).options) };
  },

  write(write, rows, path) {
    const { options, line } = writerOf(write);
    return writeLines(rows, path, options, { fields: write.fields, line });
  },
};
