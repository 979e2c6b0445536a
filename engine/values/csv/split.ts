/** One record of CSV to its fields, with Spark's reading of stray quotes. A line break is a character like any other. */
import { isBlank, trimBlanks } from '../documents/numbers.ts';
import { type CsvOptions, type Marks, marksOf } from './options.ts';

interface Piece {
  readonly text: string;
  /** Where the separator after it is, or the end of the record. */
  readonly end: number;
}

function untilSeparator(record: string, start: number, { separator }: Marks): Piece {
  const found = record.indexOf(separator, start);
  const end = found < 0 ? record.length : found;
  return { text: record.slice(start, end), end };
}

function afterBlanks(record: string, start: number, { separator }: Marks): number {
  let at = start;
  while (isBlank(record[at]) && !record.startsWith(separator, at)) at++;
  return at;
}

/** `start` is just after the opening quote. If more follows the closing one, the field was not quoted after all. */
function quotedPiece(record: string, start: number, marks: Marks, trimEnd: (text: string) => string): Piece {
  const { quote, escape } = marks;
  let text = '';

  for (let at = start; at < record.length; at++) {
    const [character, next] = [record.charAt(at), record.charAt(at + 1)];
    if (character === escape && (next === quote || next === escape)) text += record.charAt(++at);
    else if (character === escape && escape !== quote && next === '') break;
    else if (character !== quote || next === quote) text += character;
    else {
      const rest = untilSeparator(record, at + 1, marks);
      return trimBlanks(rest.text) === ''
        ? { ...rest, text }
        : { ...rest, text: quote + text + quote + trimEnd(rest.text) };
    }
  }
  return { text, end: record.length };
}

/** A field is null if it is empty and not quoted, or if it is the `nullValue`. */
export function csvSplitter(options: CsvOptions): (record: string) => (string | null)[] {
  const marks = marksOf(options);
  const { nullValue = '', emptyValue = '', ignoreLeadingWhiteSpace, ignoreTrailingWhiteSpace = false } = options;
  const trimEnd = (text: string) => trimBlanks(text, { leading: false, trailing: ignoreTrailingWhiteSpace });

  return (record) => {
    const fields: (string | null)[] = [];
    for (let at = 0; at <= record.length;) {
      if (ignoreLeadingWhiteSpace) at = afterBlanks(record, at, marks);
      const isQuoted = record[at] === marks.quote && at + 1 < record.length;
      const { text, end } = isQuoted ? quotedPiece(record, at + 1, marks, trimEnd) : untilSeparator(record, at, marks);

      const field = isQuoted ? text || emptyValue : trimEnd(text) || nullValue;
      fields.push(field === nullValue ? null : field);
      at = end + marks.separator.length;
    }
    return fields;
  };
}
