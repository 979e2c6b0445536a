/** Files as lines: a row for each, in one column. */
import { flag } from '../../config/setting.ts';
import { type Field, STRING } from '../../plan/types.ts';
import type { Options as Parsed } from '../../values/documents/options.ts';
import { encodingKind } from './bytes/encoding.ts';
import { checkColumns, nullable } from './columns.ts';
import { fileError } from './errors.ts';
import type { FileFormat } from './format.ts';
import { parseOptions } from './options.ts';
import { cutEvenly, type Stretch } from './pieces.ts';
import { byLines, lineSpans } from './records/lines.ts';
import { type RecordScan, recordScan } from './records/modes.ts';
import { readRecords } from './records/reading.ts';
import { type Framing, TextFile } from './records/text-file.ts';
import { extensionOf, lineSepKind, storageOptions, type TextWrite, writeLines } from './records/writing.ts';

export const readOptions = { wholetext: flag, lineSep: lineSepKind, encoding: encodingKind, charset: encodingKind };

interface Division extends Framing {
  texts(bytes: Buffer): Iterable<string>;
}

function bySeparator(separator: string): Division {
  const mark = Buffer.from(separator);
  const after = (found: number) => (found < 0 ? undefined : found + mark.length);
  return {
    whole(bytes) {
      // From the start, since a separator may overlap itself.
      let end = 0;
      for (let next; (next = after(bytes.indexOf(mark, end)));) end = next;
      return end;
    },
    resume: mark.indexOf(mark.subarray(0, 1), 1) < 0 ? (bytes) => after(bytes.indexOf(mark)) : undefined,
    texts(bytes) {
      const texts = bytes.toString().split(separator);
      return texts.at(-1) === '' ? texts.slice(0, -1) : texts;
    },
  };
}

function divisionOf({ wholetext, lineSep }: Parsed<typeof readOptions>): Division {
  if (wholetext) return { whole: () => 0, texts: (bytes) => [bytes.toString()] };
  if (lineSep !== undefined) return bySeparator(lineSep);
  return { ...byLines, texts: (bytes) => lineSpans(bytes).map(({ start, end }) => bytes.toString('utf8', start, end)) };
}

function checkColumn(fields: readonly Field[]): void {
  if (fields.length !== 1) throw fileError('TEXT_NEEDS_ONE_COLUMN', { count: fields.length });
  checkColumns(fields, 'text', ({ kind }) => kind === 'string');
}

export const textFormat: FileFormat<RecordScan, Stretch, TextWrite> = {
  name: 'text',

  open({ options: given, schema }) {
    const options = parseOptions(given, readOptions, 'Reading text');
    const fields = nullable(schema ?? [{ name: 'value', type: STRING }]);
    checkColumn(fields);

    return Promise.resolve({
      fields,
      planScan: (wanted) => ({
        scan: recordScan(fields, wanted, given, { columnNameOfCorruptRecord: '' }),
        cut: (file, target, context) =>
          cutEvenly(file, target, async () => {
            const { isPlain } = await TextFile.open(file, options.encoding ?? options.charset, context);
            return isPlain && divisionOf(options).resume !== undefined;
          }),
      }),
    });
  },

  read(scan, pieces, context) {
    const options = parseOptions(scan.options, readOptions, 'Reading text');
    const division = divisionOf(options);

    return readRecords(pieces, scan, context, async ({ file, detail }) => ({
      chunks: (await TextFile.open(file, options.encoding ?? options.charset, context)).chunks(
        division,
        0,
        detail.range,
      ),
      rows: ({ bytes }) => Iterator.from(division.texts(bytes)).map((text) => [text]),
    }));
  },

  planWrite({ options, fields }) {
    checkColumn(fields);
    return {
      write: { options, fields },
      extension: extensionOf('.txt', parseOptions(options, storageOptions, 'Writing text')),
    };
  },

  write: ({ options, fields }, rows, path) =>
    writeLines(rows, path, parseOptions(options, storageOptions, 'Writing text'), {
      fields,
      line: ([text]) => (text ?? '') as string,
    }),
};
