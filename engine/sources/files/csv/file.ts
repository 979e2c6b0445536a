/** One CSV file, open: its records as fields, and the kernel's way to read them. */
import { type CsvColumn, csvSql } from '../../../kernel/record-sql.ts';
import type { ByteRange, StoredFile } from '../../../stores/store.ts';
import type { FormatContext } from '../format.ts';
import { lineEnd } from '../records/lines.ts';
import type { Shortcut } from '../records/reading.ts';
import { type Chunk, TextFile } from '../records/text-file.ts';
import type { CsvSpan } from './framing.ts';
import { isFromEngine, type Layout, layoutOf } from './layout.ts';
import type { ReadOptions } from './options.ts';

export interface CsvRecord {
  readonly text: string;
  readonly fields: readonly (string | null)[];
  /** Where it starts in its chunk. */
  readonly start: number;
  readonly hasOpenQuote: boolean;
}

/** As in Spark, a column with no name goes by its position, and so do columns that share one. */
function columnNames(written: readonly string[]): string[] {
  const uses = Map.groupBy(written, (name) => name.toLowerCase());
  return written.map((name, index) => {
    if (name === '') return `_c${index}`;
    return uses.get(name.toLowerCase())?.length === 1 ? name : `${name}${index}`;
  });
}

function startsLine(bytes: Buffer, text: string): boolean {
  return (
    bytes.toString('latin1', 0, text.length) === text || bytes.includes(`\n${text}`) || bytes.includes(`\r${text}`)
  );
}

export class CsvFile {
  readonly text: TextFile;
  readonly layout: Layout;
  readonly names: readonly string[];
  /** A spreadsheet saves a blank row as bare separators. So does an engine a row of NULLs. */
  readonly #skipsBlankRows: boolean;

  private constructor(text: TextFile, layout: Layout, options: ReadOptions) {
    this.text = text;
    this.layout = layout;
    this.names = columnNames(layout.top.slice(0, layout.columnCount).map((name) => (options.header ? name : '')));
    this.#skipsBlankRows = options.skipBlankRows ?? !isFromEngine(text.file);
  }

  /** Gives nothing for a file that has no record. */
  static async open(file: StoredFile, options: ReadOptions, context: FormatContext, expectedColumns?: number) {
    const text = await TextFile.open(file, options.encoding ?? options.charset, context);
    const layout = await layoutOf(text, options, expectedColumns);
    return layout && new CsvFile(text, layout, options);
  }

  chunks(range?: ByteRange, options?: { quietly: boolean }): AsyncIterable<Chunk> {
    return this.text.chunks(this.layout.framing, this.layout.first, range, options);
  }

  *records({ bytes }: Chunk, skipped?: (start: number) => void): Generator<CsvRecord> {
    const { framing } = this.layout;
    const { sep } = framing.dialect;
    for (const span of framing.spans(bytes)) {
      const text = bytes.toString('utf8', span.start, span.end);
      if (this.#skipsBlankRows && text.startsWith(sep) && text.replaceAll(sep, '') === '') skipped?.(span.start);
      else yield { text, fields: framing.fields(text, span), start: span.start, hasOpenQuote: span.quotes === 'open' };
    }
  }

  /** Where values span lines, the middle of a file may not show where a record starts. */
  get isDivisible(): boolean {
    const { head, isPlain } = this.text;
    const spansLines = ({ start, end }: CsvSpan) => end > lineEnd(head, start);
    return (
      isPlain &&
      !this.layout.framing.dialect.multiLine &&
      !this.layout.framing.spans(head, this.layout.first).some(spansLines)
    );
  }

  /** The kernel takes one escape, and drops one that escapes nothing. Gives nothing if it would misread the quotes. */
  #escapeIn(bytes: Buffer): string | undefined {
    const { sep, quote, escapes } = this.layout.framing.dialect;
    const [first] = escapes;
    if (!bytes.includes(quote)) return first;

    // It passes over a space before a quote.
    const spaced = ` ${quote}`;
    if (
      startsLine(bytes, spaced) ||
      bytes.includes(sep + spaced) ||
      bytes.includes(quote + spaced) ||
      bytes.includes(` ${spaced}`)
    )
      return undefined;
    if (this.layout.framing.spans(bytes).some(({ quotes }) => quotes !== 'sound')) return undefined;

    // While no value has a backslash, the two ways to escape agree on all but doubled quotes.
    if (first === quote || (escapes.length > 1 && !bytes.includes(first))) return quote;
    const rest = bytes
      .toString('latin1')
      .replaceAll(first + first, '')
      .replaceAll(first + quote, '');
    return rest.includes(first) ? undefined : first;
  }

  /** `filled` is how many fields of a record may have a value. */
  shortcut({ bytes }: Chunk, filled: number, columns: readonly CsvColumn[]): Shortcut | undefined {
    const { framing, top, columnCount } = this.layout;
    const { sep, quote, comment, nullValue = '', emptyValue } = framing.dialect;
    const trims = framing.dialect.ignoreLeadingWhiteSpace === true || framing.dialect.ignoreTrailingWhiteSpace;
    if (trims || emptyValue !== undefined || !/^[\t!-~]$/.test(sep) || filled === 0) return undefined;

    const width = Math.max(filled, top.length > columnCount ? top.length : 0);
    if (bytes.includes(0) || (comment !== undefined && startsLine(bytes, comment))) return undefined;
    if (this.#skipsBlankRows && startsLine(bytes, sep.repeat(Math.max(1, width - 1)))) return undefined;

    const escape = this.#escapeIn(bytes);
    if (escape === undefined) return undefined;
    const dialect = {
      delimiter: sep,
      quote: quote.replace('\0', ''),
      escape: escape.replace('\0', ''),
      header: false,
      nullValue,
    };
    return { bytes, query: (path, lowering) => csvSql(path, { dialect, width, filled, columns }, lowering) };
  }
}
