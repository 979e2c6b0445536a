/** ANALYZE TABLE: one pass over the table, whatever the number of columns. */
import type { StoredTable } from '../../catalog/catalog.ts';
import type { Statistics } from '../../catalog/entries.ts';
import { fullName } from '../../catalog/names.ts';
import { boundText, hasBounds } from '../../catalog/statistics.ts';
import { RingsideError } from '../../errors/error.ts';
import { quotedType } from '../../functions/signatures.ts';
import { quotedName } from '../../plan/analyzer/errors.ts';
import { type DataType, isNested } from '../../plan/types.ts';
import { plainType } from '../../sql/column-types.ts';
import { parseQuery } from '../../sql/parse.ts';
import type { Column } from '../../sql/statements.ts';
import { columnNamed } from '../assignment.ts';
import type { SessionState } from '../state.ts';
import type { Handlers } from './handlers.ts';

const narrowTypes = new Map(Object.entries({ boolean: 1, tinyint: 1, smallint: 2, int: 4, float: 4, date: 4 }));

/** The size that Spark reckons a value at, where its length is fixed or there is none to measure. */
function usualLength(type: DataType): number {
  if (type.kind === 'string' || type.kind === 'binary') return type.kind === 'string' ? 20 : 100;
  return type.kind === 'decimal' && type.precision > 18 ? 16 : (narrowTypes.get(type.kind) ?? 8);
}

function measuresOf(column: Column): string[] {
  const [name, type] = [quotedName([column.name]), plainType(column.type)];
  if (isNested(type)) {
    const message = `Column ${name} is ${quotedType(type)}, which has no statistics.`;
    throw new RingsideError('UNSUPPORTED_FEATURE.ANALYZE_UNSUPPORTED_COLUMN_TYPE', message);
  }
  const extremes = hasBounds(type)
    ? [`min(${name})`, `max(${name})`]
    : [`avg(length(${name}))`, `max(length(${name}))`];
  return [`count(${name})`, `approx_count_distinct(${name})`, ...extremes];
}

async function scanned(session: SessionState, { key }: StoredTable, columns: readonly Column[]) {
  const measures = columns.map(measuresOf);
  const query = parseQuery(`SELECT ${['count(*)', ...measures.flat()].join(', ')} FROM ${quotedName(fullName(key))}`);
  const [[count, ...values] = []] = await session.allRows(await session.analyze(query));
  const rows = Number(count);

  const counted = columns.map(({ name, type: declared }, index): Statistics['columns'][number] => {
    const type = plainType(declared);
    const [present, distinct, low, high] = values.splice(0, measures[index]?.length);
    const counts = { name, distinct: Math.min(Number(distinct), Number(present)), nulls: rows - Number(present) };
    const usual = usualLength(type);
    return hasBounds(type)
      ? { ...counts, min: boundText(low), max: boundText(high), averageLength: usual, maxLength: usual }
      : { ...counts, averageLength: Math.ceil(Number(low ?? usual)), maxLength: Number(high ?? usual) };
  });
  return { rows, columns: counted };
}

export const analyzeHandlers = {
  async analyze({ table: name, scan, columns: wanted }, session) {
    const { catalog } = session;
    const table = await catalog.table(name);
    const { key, entry } = table;
    const columns = wanted === 'all' ? entry.columns : wanted.map((column) => columnNamed(column, entry.columns));
    catalog.warehouse.checkWritable();

    // What was found before is kept if the files are as they were.
    const bytes = await catalog.bytesOf(table, session.settings);
    const earlier = entry.statistics?.bytes === bytes ? entry.statistics : { columns: [] };
    const found = scan ? await scanned(session, table, columns) : { columns: [] };
    const byName = new Map([...earlier.columns, ...found.columns].map((column) => [column.name, column]));
    await catalog.warehouse.replace(key, {
      ...entry,
      statistics: { ...earlier, ...found, bytes, columns: [...byName.values()] },
    });
  },
} satisfies Handlers;
