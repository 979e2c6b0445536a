/** Values to one record of CSV. */
import { flag } from '../../config/setting.ts';
import type { DataType, Field } from '../../plan/types.ts';
import { trimBlanks } from '../documents/numbers.ts';
import type { Options } from '../documents/options.ts';
import { scalarWriter } from '../documents/scalars.ts';
import type { Value } from '../value.ts';
import { csvOptions, marksOf } from './options.ts';

export const csvWriteOptions = { ...csvOptions, escapeQuotes: flag, quoteAll: flag };

type WriteOptions = Options<typeof csvWriteOptions>;

const COMMENT_MARK = '#';

/** A part of a nested value, with the space before it. A NULL leaves no trace unless there is a `nullValue`. */
function partWriter(type: DataType, options: WriteOptions): (value: Value, isFirst?: boolean) => string {
  const write = fieldWriter(type, options);
  const absent = options.nullValue === undefined ? '' : ` ${options.nullValue}`;
  return (value, isFirst) => (value === null ? absent : `${isFirst ? '' : ' '}${write(value)}`);
}

function fieldWriter(type: DataType, options: WriteOptions): (value: Value) => string {
  switch (type.kind) {
    case 'array': {
      const write = partWriter(type.element, options);
      return (array) => `[${(array as Value[]).map((element, index) => write(element, index === 0)).join()}]`;
    }
    case 'map': {
      const [writeKey, write] = [partWriter(type.key, options), partWriter(type.value, options)];
      const entry = ([key, value]: [Value, Value], index: number) => `${writeKey(key, index === 0)} ->${write(value)}`;
      return (map) => `{${(map as [Value, Value][]).map(entry).join()}}`;
    }
    case 'struct': {
      const writers = type.fields.map((field) => partWriter(field.type, options));
      return (struct) => `{${writers.map((write, at) => write((struct as Value[])[at] ?? null, at === 0)).join()}}`;
    }
    default:
      return scalarWriter(type, options);
  }
}

/** Whether to quote is decided before the end of the text is trimmed. */
function quoter(options: WriteOptions): (text: string, untrimmed: string, isFirst: boolean) => string {
  const { separator, quote, escape } = marksOf(options);
  const { quoteAll = false, escapeQuotes = true } = options;

  return (text, untrimmed, isFirst) => {
    const misleads =
      [separator, '\n', '\r'].some((mark) => untrimmed.includes(mark)) ||
      (escapeQuotes ? text.includes(quote) : text.startsWith(quote)) ||
      (isFirst && text.startsWith(COMMENT_MARK));
    if (!quoteAll && !misleads) return text;
    return quote + Array.from(text, (one) => (one === quote || one === escape ? escape + one : one)).join('') + quote;
  };
}

/** Gives nothing for a record with no text at all, as Spark does. */
export function csvWriter(fields: readonly Field[], options: WriteOptions): (struct: Value) => string | undefined {
  const { nullValue = '', emptyValue = '""' } = options;
  const { ignoreLeadingWhiteSpace: leading, ignoreTrailingWhiteSpace: trailing } = options;
  const writers = fields.map(({ type }) => fieldWriter(type, options));
  const quoted = quoter(options);

  return (struct) => {
    const texts = writers.map((write, index) => {
      const value = (struct as Value[])[index] ?? null;
      if (value === null) return quoted(nullValue, nullValue, index === 0);

      const untrimmed = trimBlanks(write(value), { leading, trailing: false });
      const text = trimBlanks(untrimmed, { leading: false, trailing });
      return text === '' ? emptyValue : quoted(text, untrimmed, index === 0);
    });
    return texts.join(marksOf(options).separator) || undefined;
  };
}
