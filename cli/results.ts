/** Runs SQL and prints what it gives. */
import { setImmediate as nextTurn } from 'node:timers/promises';

import { zoneOf } from '../engine/functions/time-zone.ts';
import { columnsOf, type Relation } from '../engine/plan/analyzer/relation.ts';
import { type DataType, type Field, isNumeric } from '../engine/plan/types.ts';
import { NO_PARAMETERS } from '../engine/session/analysis.ts';
import { completed } from '../engine/session/commands/dynamic.ts';
import type { SessionState } from '../engine/session/state.ts';
import { execute } from '../engine/session/statements.ts';
import { tableText } from '../engine/session/table-text.ts';
import { parseScript } from '../engine/sql/parse.ts';
import { formatValue, type TextStyle } from '../engine/values/text.ts';
import type { Value } from '../engine/values/value.ts';
import { print } from './terminal.ts';

export interface Output {
  readonly format: 'table' | 'csv' | 'json';
  /** The most rows of a table. */
  readonly rows: number;
}

/** NULL is nothing at all, and an empty string is two quotes. */
function csvLine(cells: readonly (string | null)[]): string {
  const quoted = cells.map((cell) =>
    cell !== null && /^$|[",\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell,
  );
  return `${quoted.join(',')}\n`;
}

function jsonObject(values: readonly Value[], fields: readonly Field[], style: TextStyle): string {
  return `{${fields.map(({ name, type }, index) => `${JSON.stringify(name)}:${json(values[index] ?? null, type, style)}`).join(',')}}`;
}

/** Numbers keep all their digits, which `JSON.stringify` cannot do for a bigint or a decimal. */
function json(value: Value, type: DataType, style: TextStyle): string {
  if (value === null) return 'null';
  if (value instanceof Uint8Array) return `"${Buffer.from(value).toString('base64')}"`;
  if (type.kind === 'array')
    return `[${(value as Value[]).map((element) => json(element, type.element, style)).join(',')}]`;
  if (type.kind === 'struct') return jsonObject(value as Value[], type.fields, style);
  if (type.kind === 'map') {
    const entries = value as [Value, Value][];
    const fields = entries.map(([key]) => ({
      name: formatValue(key, type.key, style),
      type: type.value,
      nullable: true,
    }));
    return jsonObject(
      entries.map(([, entry]) => entry),
      fields,
      style,
    );
  }

  const text = formatValue(value, type, style);
  const bare = type.kind === 'boolean' || (isNumeric(type) && (typeof value === 'bigint' || Number.isFinite(value)));
  return bare ? text : JSON.stringify(text);
}

async function printRows(session: SessionState, result: Relation, { format, rows: most }: Output): Promise<void> {
  if (format === 'table') return print(await tableText(session, result, most, 0));

  const columns = columnsOf(result);
  const style = { zone: zoneOf(session.settings), purpose: 'show' } as const;
  const cells = (row: readonly Value[]) =>
    columns.map(({ type }, index) => (row[index] === null ? null : formatValue(row[index] ?? null, type, style)));

  // The header waits for the first rows, so that a query that fails at once prints nothing.
  let header = format === 'csv' ? csvLine(columns.map(({ name }) => name)) : '';
  for await (const rows of session.rows(result)) {
    await print(
      header +
        rows.map((row) => (format === 'csv' ? csvLine(cells(row)) : `${jsonObject(row, columns, style)}\n`)).join(''),
    );
    header = '';

    // Writing to a terminal never waits, so Ctrl-C would go unheard until the last row.
    await nextTurn();
    session.driver.scopes.current.signal?.throwIfAborted();
  }
  await print(header);
}

/** Stops at the first statement that fails. Setting a value prints nothing, and a plan prints as the lines that it is. */
export async function runSql(session: SessionState, text: string, output: Output): Promise<void> {
  for (const written of parseScript(text)) {
    const [statement] = completed(written, session, NO_PARAMETERS);
    const result = await execute(session, statement);
    const sets = statement.kind === 'set-time-zone' || (statement.kind === 'set' && statement.value !== undefined);
    if (sets || columnsOf(result).length === 0) continue;

    if ((statement.kind === 'explain' || statement.kind === 'show-create') && output.format === 'table')
      await print(`${(await session.allRows(result)).join()}\n`);
    else await printRows(session, result, output);
  }
}
