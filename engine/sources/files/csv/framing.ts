/** Where records of CSV end, and their fields. */
import { csvSplitter } from '../../../values/csv/split.ts';
import {
  BACKSLASH,
  CR,
  isBlankSpan,
  LF,
  lineEnd,
  pastLineEnd,
  secondLine,
  SPACE,
  type Span,
  wholeLines,
} from '../records/lines.ts';
import type { Framing } from '../records/text-file.ts';
import type { ReadOptions } from './options.ts';

/** How many records must be sound after a line end, for it to be taken as the end of a record. */
const CONVINCING_RECORDS = 20;
const MOST_GUESSES = 1000;

/** What `#wellFormedEnd` gives when there is no such end. */
const [STRAY_QUOTE, STILL_OPEN] = [-1, -2];

export interface Dialect extends Pick<
  ReadOptions,
  'multiLine' | 'comment' | 'ignoreLeadingWhiteSpace' | 'ignoreTrailingWhiteSpace' | 'nullValue' | 'emptyValue'
> {
  readonly sep: string;
  readonly quote: string;
  /** A record is read with the first of these by which its quotes are in order. */
  readonly escapes: readonly [string, ...string[]];
}

export interface CsvSpan extends Span {
  readonly escape: string;
  /** `open` if a quote is still open where the bytes end. Unless they are sound, the span is only the first line. */
  readonly quotes: 'sound' | 'stray' | 'open';
}

export class CsvFraming implements Framing {
  readonly dialect: Dialect;
  readonly #separator: Buffer;
  readonly #quote: number;
  readonly #comment: number | undefined;
  readonly #splitters: Map<string, (record: string) => (string | null)[]>;
  readonly #width: number | undefined;

  constructor(dialect: Dialect, width?: number) {
    this.dialect = dialect;
    this.#width = width;
    this.#separator = Buffer.from(dialect.sep);
    this.#quote = dialect.quote === '\0' ? -1 : dialect.quote.charCodeAt(0);
    this.#comment = dialect.comment?.charCodeAt(0);
    this.#splitters = new Map(dialect.escapes.map((escape) => [escape, csvSplitter({ ...dialect, escape })]));
  }

  #isSeparatorAt(bytes: Buffer, at: number): boolean {
    const separator = this.#separator;
    if (bytes[at] !== separator[0]) return false;
    return separator.length === 1 || separator.equals(bytes.subarray(at, at + separator.length));
  }

  #opensField(bytes: Buffer, quoteAt: number, start: number): boolean {
    let at = quoteAt;
    if (this.dialect.ignoreLeadingWhiteSpace) while (at > start && bytes[at - 1] === SPACE) at--;
    return at === start || this.#isSeparatorAt(bytes, at - this.#separator.length);
  }

  #closesField(bytes: Buffer, quoteAt: number): boolean {
    for (let at = quoteAt + 1; ; at++) {
      const byte = bytes[at];
      if (byte === undefined || byte === LF || byte === CR || this.#isSeparatorAt(bytes, at)) return true;
      if (byte !== SPACE) return false;
    }
  }

  #wellFormedEnd(bytes: Buffer, start: number, escapeMark: string): number {
    const [quote, escape, { length }] = [this.#quote, escapeMark.charCodeAt(0), bytes];
    const { multiLine, escapes } = this.dialect;

    for (let at = start; at < length; at++) {
      if (bytes[at] === LF || bytes[at] === CR) return at;
      if (bytes[at] !== quote || !this.#opensField(bytes, at, start)) continue;

      for (at++; ; at++) {
        const byte = bytes[at];
        if (byte === undefined) return STILL_OPEN;
        if (byte === escape && (bytes[at + 1] === quote || bytes[at + 1] === escape)) at++;
        else if (byte === quote) break;
        // A writer that escapes with backslashes leaves none alone.
        else if (byte === escape && byte === BACKSLASH && escapes.length > 1 && at + 1 < length) return STRAY_QUOTE;
        else if (multiLine === false && (byte === LF || byte === CR)) return STRAY_QUOTE;
      }
      if (!this.#closesField(bytes, at)) return STRAY_QUOTE;
    }
    return length;
  }

  /** A record goes on past a line end only within quotes that are in order, so a stray quote harms one line at most. */
  spanAt(bytes: Buffer, start: number): CsvSpan {
    const { escapes } = this.dialect;
    let isOpen = false;
    for (const escape of bytes[start] === this.#comment ? [] : escapes) {
      const end = this.#wellFormedEnd(bytes, start, escape);
      if (end >= 0) return { start, end, next: pastLineEnd(bytes, end), escape, quotes: 'sound' };
      isOpen ||= end === STILL_OPEN;
    }
    const end = lineEnd(bytes, start);
    return { start, end, next: pastLineEnd(bytes, end), escape: escapes[0], quotes: isOpen ? 'open' : 'stray' };
  }

  /** The records, without comments and blank lines. */
  *spans(bytes: Buffer, from = 0): Generator<CsvSpan> {
    for (let start = from; start < bytes.length;) {
      const span = this.spanAt(bytes, start);
      const isBlank = isBlankSpan(bytes, span) && !bytes.subarray(start, span.end).includes(this.#separator);
      if (bytes[start] !== this.#comment && !isBlank) yield span;
      start = span.next;
    }
  }

  fields(record: string, { escape }: CsvSpan): (string | null)[] {
    return this.#splitters.get(escape)?.(record) ?? [];
  }

  whole(bytes: Buffer): number {
    const lines = bytes.subarray(0, wholeLines(bytes));
    if (this.dialect.multiLine === false || !lines.includes(this.dialect.quote)) return lines.length;

    for (let start = 0; start < lines.length;) {
      const { next, quotes } = this.spanAt(lines, start);
      if (quotes === 'open') return start;
      start = next;
    }
    return lines.length;
  }

  /** The end of a line that is within quotes is followed by a record of the wrong width, or with a quote out of place. */
  #isSoundFrom(bytes: Buffer, start: number): boolean {
    return this.spans(bytes, start)
      .take(CONVINCING_RECORDS)
      .every((span) => {
        const record = bytes.toString('utf8', span.start, span.end);
        const fields = this.fields(record, span);
        const last = fields.findLast((field) => field?.endsWith(this.dialect.quote));
        const endsQuotes =
          last?.split(this.dialect.quote).length === 2 && !record.includes(span.escape + this.dialect.quote);
        return fields.length === this.#width && !endsQuotes;
      });
  }

  readonly resume = (bytes: Buffer): number | undefined => {
    const first = secondLine(bytes);
    if (first === undefined || this.dialect.multiLine === false || !bytes.includes(this.dialect.quote)) return first;

    const lines = bytes.subarray(0, wholeLines(bytes));
    for (let [start, guesses] = [first, 0]; start < lines.length && guesses < MOST_GUESSES; guesses++) {
      if (this.#isSoundFrom(lines, start)) return start;
      start = pastLineEnd(lines, lineEnd(lines, start));
    }
    return first;
  };
}
