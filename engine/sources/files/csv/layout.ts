/** What the start of a CSV file says about how to read all of it. An option that is given is never second-guessed. */
import { basename } from 'node:path';

import type { StoredFile } from '../../../stores/store.ts';
import { contentError, MAX_COLUMNS } from '../content-errors.ts';
import { lineEnd, pastLineEnd, wholeLines } from '../records/lines.ts';
import type { TextFile } from '../records/text-file.ts';
import { CsvFraming, type Dialect } from './framing.ts';
import type { ReadOptions } from './options.ts';
import { type Habits, habitsOf, respellDate, respellNumber } from './spellings.ts';

const SEPARATORS = [',', ';', '\t'] as const;
const SAMPLE_RECORDS = 100;
const MOST_TITLE_RECORDS = 12;

export interface Layout {
  readonly framing: CsvFraming;
  /** Where the first record of data starts in the head. */
  readonly first: number;
  readonly titleRecords: number;
  /** The fields of the header, or of the first record if there is none. */
  readonly top: readonly string[];
  /** How many of those are columns: the rest have neither a name nor values. */
  readonly columnCount: number;
  habits(): readonly Habits[];
}

/** Spark and Ringside name their files so. In those, Spark's defaults are likelier than a spreadsheet's habits. */
export function isFromEngine({ url }: StoredFile): boolean {
  return basename(url).startsWith('part-');
}

interface Row {
  readonly cells: readonly string[];
  readonly start: number;
  readonly next: number;
}

function rowsOf(head: Buffer, from: number, dialect: Dialect, most: number): Row[] {
  const framing = new CsvFraming({ ...dialect, nullValue: '', emptyValue: '' });
  const spans = framing.spans(head, from).take(most).toArray();
  return spans.map((span) => ({
    ...span,
    cells: framing.fields(head.toString('utf8', span.start, span.end), span).map((cell) => cell?.trim() ?? ''),
  }));
}

const filled = ({ cells }: Row) => cells.filter((cell) => cell !== '').length;

function isValue(cell: string): boolean {
  return /^\d{4}-\d\d-\d\d/.test(cell) || (respellNumber(cell, {}) ?? respellDate(cell, {})) !== undefined;
}

/**
 * How many rows stand above the header. They must be nearly empty, and something must show that they are not the header
 * themselves: a gap below them, their being one field each, or names standing over numbers in the row that follows.
 */
function titleRows(rows: readonly Row[]): number {
  const width = Math.max(0, ...rows.slice(0, MOST_TITLE_RECORDS + 1).map(filled));
  const isSparse = (row: Row) => filled(row) <= 1 || filled(row) <= width / 2;
  const count = rows.findIndex((row) => !isSparse(row));
  const [header, above] = [rows[count], rows[count - 1]];
  if (!header || !above || count > MOST_TITLE_RECORDS) return 0;

  const [titles, body] = [rows.slice(0, count), rows.slice(count + 1).filter(filled)];
  if (body.filter(({ cells }) => cells.length === header.cells.length).length < body.length / 2) return 0;

  const isNames = !header.cells.some(isValue);
  const hasGap = filled(above) === 0 || above.next < header.start;
  const isNarrow = titles.every(({ cells }) => cells.length === 1) && header.cells.length > 2;
  const headsValues = body.some(({ cells }) => cells.some(isValue));
  const couldBeHeader = titles[0]?.cells.length === header.cells.length && titles[0].cells[0] !== '';
  if (hasGap) return isNames || !couldBeHeader || filled(titles[0] ?? above) === 1 ? count : 0;
  return isNarrow || (isNames && headsValues) ? count : 0;
}

/** Spark's writer puts a backslash before a quote within a value, and nearly every other doubles it. */
function escapesIn(head: Buffer, { quote = '"', escape }: ReadOptions): Dialect['escapes'] {
  if (escape !== undefined) return [escape];
  const isDoubled = quote === '"' && /[^\\,;|\t\r\n"]""|[,;\t\r\n]"""/.test(head.toString('latin1'));
  return isDoubled && !/\\"[^,;\t\r\n"]/.test(head.toString('latin1')) ? [quote, '\\'] : ['\\', quote];
}

/** The separator that divides most records as it does the first. Of two that do, a comma, unless it is in numbers. */
function bestSeparator(
  rowsBy: (separator: string) => Row[],
  expected: number | undefined,
  prefersComma: boolean,
): string {
  const scores = SEPARATORS.map((separator) => {
    const rows = rowsBy(separator).filter(filled);
    const width = rows[0]?.cells.length ?? 0;
    const share = rows.filter(({ cells }) => cells.length === width).length / rows.length;
    if (width < 2 || (separator !== ',' && (share < 0.5 || expected === 1))) return 0;

    const explainsCommas = rows.every(({ cells }) => cells.every((cell) => !cell.includes(',') || isValue(cell)));
    const breaksTie = !prefersComma && (separator === '\t' || (separator === ';' && explainsCommas));
    return share + Number(width === expected) + (breaksTie ? 0.001 : 0);
  });
  return SEPARATORS[scores.indexOf(Math.max(...scores))] ?? ',';
}

function afterLines(head: Buffer, count: number): number {
  let at = 0;
  for (let line = 0; line < count && at < head.length; line++) at = pastLineEnd(head, lineEnd(head, at));
  return at;
}

async function layoutIn(
  head: Buffer,
  text: TextFile,
  options: ReadOptions,
  expected?: number,
): Promise<Layout | undefined> {
  const {
    header = false,
    skipRows,
    quote = '"',
    delimiter,
    sep: given = delimiter,
    maxColumns = MAX_COLUMNS,
  } = options;
  const [hint, hinted] = skipRows === undefined ? (/^"?sep=(.)"?[\r\n]/i.exec(head.toString('utf8', 0, 9)) ?? []) : [];
  const from = afterLines(head, skipRows ?? Number(hint !== undefined));
  const escapes = escapesIn(head, options);

  const tableBy = (sep: string) => {
    const topLine = head.toString('utf8', from, lineEnd(head, from)).split(sep);
    const isSpaced = topLine.length > 1 && topLine.slice(1).every((cell) => /^ \S/.test(cell)) && header;
    const dialect = { ignoreLeadingWhiteSpace: isSpaced, ...options, sep, quote, escapes };
    const rows = rowsOf(head, from, dialect, SAMPLE_RECORDS);
    const titles = header && skipRows === undefined ? titleRows(rows) : 0;
    return { dialect, titles: rows.slice(0, titles).filter(filled).length, rows: rows.slice(titles) };
  };
  const { dialect, titles, rows } = tableBy(
    given ?? hinted ?? bestSeparator((sep) => tableBy(sep).rows, expected, isFromEngine(text.file)),
  );
  const [top] = rows;
  if (!top) return undefined;
  if (top.cells.length > maxColumns) {
    throw contentError('FILE_LIMIT_EXCEEDED.COLUMNS', { place: text.file.url, limit: maxColumns });
  }

  const first = header ? top.next : top.start;
  const names = rowsOf(await text.mend(head.subarray(top.start, top.next)), 0, dialect, 1)[0]?.cells ?? [];
  const body = await text.mend(head.subarray(first));
  let columns: string[][] | undefined;
  const values = () => {
    const all = columns ? [] : rowsOf(body, 0, dialect, Infinity);
    return (columns ??= names.map((_name, index) => all.flatMap(({ cells }) => cells[index] ?? []).filter(Boolean)));
  };
  const isColumn = (name: string, index: number) =>
    !header || index === 0 || name !== '' || values()[index]?.length !== 0;

  let habits: Habits[] | undefined;
  return {
    framing: new CsvFraming(dialect, names.length),
    first,
    titleRecords: titles,
    top: names,
    columnCount: names.findLastIndex(isColumn) + 1,
    habits: () => (habits ??= habitsOf(values(), dialect.sep, options.locale)),
  };
}

/** Gives nothing for a file that has no record. `expected` is the number of columns in the schema, if there is one. */
export async function layoutOf(text: TextFile, options: ReadOptions, expected?: number): Promise<Layout | undefined> {
  for (;;) {
    const { head, isAllInHead } = text;
    const whole = isAllInHead ? head : head.subarray(0, wholeLines(head));
    const layout = await layoutIn(whole, text, options, expected);
    if (isAllInHead || (layout && layout.first < layout.framing.whole(whole))) return layout;

    if (head.length > text.maxRecordBytes) {
      if (layout) return layout;
      throw text.tooLong(`line 1 of ${text.file.url}`);
    }
    await text.readHead(Math.min(head.length * 8, text.maxRecordBytes + 4));
  }
}
