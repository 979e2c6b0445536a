import { zoneOf } from '../functions/time-zone.ts';
import { columnsOf, type Relation, wrapped } from '../plan/analyzer/relation.ts';
import { limit } from '../plan/nodes.ts';
import { formatValue } from '../values/text.ts';
import type { SessionState } from './state.ts';

const LEAST_WIDTH = 3;
const DOUBLE_WIDTH =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe10-\ufe19\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6]/g;
const escapes = new Map(
  Object.entries({ '\n': 'n', '\r': 'r', '\t': 't', '\f': 'f', '\b': 'b', '\v': 'v', '\x07': 'a' }),
);

function widthOf(text: string): number {
  return text.length + (text.match(DOUBLE_WIDTH)?.length ?? 0);
}

function widest(texts: readonly string[]): number {
  return texts.reduce((most, text) => Math.max(most, widthOf(text)), LEAST_WIDTH);
}

function padded(text: string, width: number, { before = false } = {}): string {
  const padding = ' '.repeat(width - widthOf(text));
  return before ? padding + text : text + padding;
}

/** Control characters are spelled out, so that a value can neither break the table nor command the terminal. */
function cell(text: string, truncate: number): string {
  const safe = text.replace(
    /\p{Cc}/gu,
    (control) => `\\${escapes.get(control) ?? `x${control.charCodeAt(0).toString(16).padStart(2, '0')}`}`,
  );
  if (truncate <= 0 || safe.length <= truncate) return safe;
  return truncate < 4 ? safe.slice(0, truncate) : `${safe.slice(0, truncate - 3)}...`;
}

/** Spark's table: cut cells line up on the right, and whole ones on the left. */
function drawTable(names: readonly string[], rows: readonly (readonly string[])[], truncate: number): string {
  const lines = [names.map((name) => cell(name, 0)), ...rows.map((row) => row.map((text) => cell(text, truncate)))];
  const widths = names.map((_name, column) => widest(lines.map((line) => line[column] ?? '')));

  const drawn = lines.map(
    (line) => `|${line.map((text, column) => padded(text, widths[column] ?? 0, { before: truncate > 0 })).join('|')}|`,
  );
  const rule = `+${widths.map((width) => '-'.repeat(width)).join('+')}+`;
  return [rule, drawn[0], rule, ...drawn.slice(1), rule, ''].join('\n');
}

/** Each row as a block, with a line for each value. */
function drawRecords(names: readonly string[], rows: readonly (readonly string[])[], truncate: number): string {
  if (rows.length === 0) return '(0 rows)';
  const labels = names.map((name) => cell(name, 0));
  const records = rows.map((row) => row.map((text) => cell(text, truncate)));
  const [labelWidth, valueWidth] = [widest(labels), widest(records.flat())];

  const lines = records.flatMap((record, index) => [
    `-RECORD ${index}`.padEnd(labelWidth + valueWidth + 5, '-'),
    ...labels.map((label, column) => ` ${padded(label, labelWidth)} | ${padded(record[column] ?? '', valueWidth)} `),
  ]);
  return [...lines, ''].join('\n');
}

/** The first `count` rows as `show` prints them. `truncate` is the widest a cell may be; 0 for no limit. */
export async function showText(
  session: SessionState,
  relation: Relation,
  count: number,
  truncate: number,
  { vertical = false } = {},
): Promise<string> {
  const columns = columnsOf(relation);
  const rows = await session.allRows(
    count === Infinity ? relation : wrapped(relation, (plan) => limit(plan, count + 1)),
  );

  const style = { zone: zoneOf(session.settings), purpose: 'show' } as const;
  const cells = rows
    .slice(0, count)
    .map((row) => columns.map(({ type }, index) => formatValue(row[index] ?? null, type, style)));
  const footer = rows.length > count ? `only showing top ${count} row${count === 1 ? '' : 's'}` : '';
  const names = columns.map(({ name }) => name);
  return (vertical ? drawRecords : drawTable)(names, cells, truncate) + footer;
}

/** The same table, ending with a whole line. */
export async function tableText(...given: Parameters<typeof showText>): Promise<string> {
  return `${(await showText(...given)).trimEnd()}\n`;
}
