import { flag, fraction, integer, text, type ValueKind } from '../../../config/setting.ts';
import { csvOptions } from '../../../values/csv/options.ts';
import { csvWriteOptions } from '../../../values/csv/write.ts';
import type { Options } from '../../../values/documents/options.ts';
import { recordOptions } from '../../../values/documents/records.ts';
import { encodingKind } from '../bytes/encoding.ts';
import { lineEndKind, storageOptions } from '../records/writing.ts';

export type DecimalMark = '.' | ',';

/** All that a locale settles here is how numbers are written. */
const locale: ValueKind<DecimalMark> = {
  expected: 'a language tag, such as en-US or de-DE',
  parse(tag) {
    const isKnown =
      /^[a-z]{2,3}(?:-[a-z]{4})?(?:-[a-z]{2})?$/i.test(tag) && Intl.NumberFormat.supportedLocalesOf(tag).length > 0;
    if (!isKnown) return undefined;
    return new Intl.NumberFormat(tag).format(0.5).includes(',') ? ',' : '.';
  },
};

/** Records are framed as bytes. No character at all means NUL, as in Spark. */
const mark: ValueKind<string> = {
  expected: 'one ASCII character, or none',
  parse: (value) => (Buffer.byteLength(value) <= 1 ? value || '\0' : undefined),
};

export const readOptions = {
  ...csvOptions,
  ...recordOptions,
  quote: mark,
  escape: mark,
  comment: mark,
  header: flag,
  inferSchema: flag,
  enforceSchema: flag,
  mergeSchema: flag,
  multiLine: flag,
  lineSep: lineEndKind,
  encoding: encodingKind,
  charset: encodingKind,
  locale,
  nanValue: text,
  positiveInf: text,
  negativeInf: text,
  preferDate: flag,
  samplingRatio: fraction,
  maxColumns: integer(1),
  skipRows: integer(0),
  skipBlankRows: flag,
};

export const writeOptions = { ...csvWriteOptions, ...storageOptions, header: flag, escapeFormulas: flag };

export type ReadOptions = Options<typeof readOptions>;
export type WriteOptions = Options<typeof writeOptions>;
