import { timeZoneOf } from '../config/session.ts';
import { sessionZone } from '../functions/time-zone.ts';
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
export function drawTable(names: readonly string[], rows: readonly (readonly string[])[], truncate: number): string {
  const lines = [names.map((name) => cell(name, 0)), ...rows.map((row) => row.map((text) => cell(text, truncate)))];
  const widths = names.map((_name, column) =>
    lines.reduce((widest, line) => Math.max(widest, widthOf(line[column] ?? '')), LEAST_WIDTH),
  );

  const drawn = lines.map((line) => {
    const padded = line.map((text, column) => {
      const padding = ' '.repeat((widths[column] ?? 0) - widthOf(text));
      return truncate > 0 ? padding + text : text + padding;
    });
    return `|${padded.join('|')}|`;
  });
  const rule = `+${widths.map((width) => '-'.repeat(width)).join('+')}+`;
  return [rule, drawn[0], rule, ...drawn.slice(1), rule, ''].join('\n');
}

/** The first `count` rows as `show` prints them. `truncate` is the widest a cell may be; 0 for no limit. */
export async function tableText(
  session: SessionState,
  relation: Relation,
  count: number,
  truncate: number,
): Promise<string> {
  const columns = columnsOf(relation);
  const rows = await session.allRows(
    count === Infinity ? relation : wrapped(relation, (plan) => limit(plan, count + 1)),
  );

  const style = { zone: sessionZone({ timeZone: timeZoneOf(session.settings) }), purpose: 'show' } as const;
  const cells = rows
    .slice(0, count)
    .map((row) => columns.map(({ type }, index) => formatValue(row[index] ?? null, type, style)));
  const footer = rows.length > count ? `only showing top ${count} row${count === 1 ? '' : 's'}\n` : '';
  return (
    drawTable(
      columns.map(({ name }) => name),
      cells,
      truncate,
    ) + footer
  );
}
