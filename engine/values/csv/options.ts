import { flag, text, type ValueKind } from '../../config/setting.ts';
import { datetimeOptions } from '../documents/datetimes.ts';
import type { Options } from '../documents/options.ts';

const controls = new Map(Object.entries({ t: '\t', r: '\r', b: '\b', f: '\f' }));

const delimiter: ValueKind<string> = {
  expected: 'at least one character',
  parse: (value) =>
    value.replace(/\\([trbf"'\\])/g, (_escape, mark: string) => controls.get(mark) ?? mark) || undefined,
};

/** As in Spark, no character at all means NUL, which text seldom has. */
const character: ValueKind<string> = {
  expected: 'one character',
  parse: (value) => (value.length <= 1 ? value || '\0' : undefined),
};

export const csvOptions = {
  ...datetimeOptions,
  sep: delimiter,
  delimiter,
  quote: character,
  escape: character,
  nullValue: text,
  emptyValue: text,
  ignoreLeadingWhiteSpace: flag,
  ignoreTrailingWhiteSpace: flag,
};

export type CsvOptions = Options<typeof csvOptions>;

export interface Marks {
  readonly separator: string;
  readonly quote: string;
  readonly escape: string;
}

export function marksOf({ sep, delimiter = ',', quote = '"', escape = '\\' }: CsvOptions): Marks {
  return { separator: sep ?? delimiter, quote, escape };
}
