import { entryOf, type Found } from '../../catalog/catalog.ts';
import { columnsFor } from '../../catalog/declared.ts';
import type { TableEntry, ViewEntry } from '../../catalog/entries.ts';
import { CATALOG, databaseKey } from '../../catalog/names.ts';
import { boundValue } from '../../catalog/statistics.ts';
import { RingsideError, unsupported } from '../../errors/error.ts';
import { didYouMean } from '../../errors/suggest.ts';
import { findFunction, functionNames } from '../../functions/registry.ts';
import { sessionZone } from '../../functions/time-zone.ts';
import { quotedName } from '../../plan/analyzer/errors.ts';
import { visiblePlan } from '../../plan/analyzer/relation.ts';
import { columnTypeText, plainType } from '../../sql/column-types.ts';
import type { Column, Properties } from '../../sql/statements.ts';
import { shownUrl } from '../../stores/urls.ts';
import { formatValue } from '../../values/text.ts';
import { columnNamed } from '../assignment.ts';
import { COLUMN_HEADINGS, section, shownPairs, type TextRow, textTable } from '../results.ts';
import type { SessionState } from '../state.ts';
import { evolvedColumns } from '../view-shape.ts';
import type { Handlers } from './handlers.ts';

const INFO_HEADINGS = ['info_name', 'info_value'];

type Details = Record<string, string | false | undefined>;

/** A view whose columns follow its query, and whose query no longer works, has those that it was made with. */
export async function columnsNow(session: SessionState, found: Found): Promise<readonly Column[]> {
  const entry = entryOf(found);
  const rows = () => session.analyze({ kind: 'table', name: found.name });
  if (!entry) return columnsFor(visiblePlan(await rows()));
  if (entry.kind === 'table' || !entry.schemaMode.endsWith('EVOLUTION')) return entry.columns;
  return rows().then(
    (given) => evolvedColumns(entry, given),
    () => entry.columns,
  );
}

function columnRow({ name, type, comment }: Column): TextRow {
  return [name, columnTypeText(type, 'shown'), comment ?? null];
}

function listed(pairs: Properties): string | false {
  const items = shownPairs(pairs).map((pair) => pair.join('='));
  return items.length > 0 && `[${items.join(', ')}]`;
}

function namesText(names: readonly string[]): string {
  return `[${names.map((name) => quotedName([name])).join(', ')}]`;
}

function partitionRows(found: Found, columns: readonly Column[]): TextRow[] {
  const names = found.kind === 'table' ? found.entry.partitionBy : undefined;
  if (!names) return [];
  const rows = names.map((name) => columnRow(columnNamed(name, columns)));
  return [['# Partition Information', '', ''], ['# col_name', 'data_type', 'comment'], ...rows];
}

function viewDetails(entry: ViewEntry, columns: readonly Column[]): Details {
  const names = entry.schemaMode === 'EVOLUTION' ? columns.map(({ name }) => name) : entry.queryColumns;
  return {
    Type: 'VIEW',
    Comment: entry.comment,
    'View Text': entry.text,
    'View Original Text': entry.text,
    'View Schema Mode': entry.schemaMode,
    'View Catalog and Namespace': `${CATALOG}.${entry.database}`,
    'View Query Output Columns': namesText(names),
    'Table Properties': listed(entry.properties),
  };
}

function tableDetails(entry: TableEntry, path: string): Details {
  const { statistics: counted, buckets } = entry;
  return {
    Type: entry.location === undefined ? 'MANAGED' : 'EXTERNAL',
    Provider: entry.format,
    'Num Buckets': buckets && String(buckets.count),
    'Bucket Columns': buckets && namesText(buckets.columns),
    'Sort Columns': buckets && namesText(buckets.sortBy),
    Comment: entry.comment,
    'Table Properties': listed(entry.properties),
    Statistics: counted && `${counted.bytes} bytes${counted.rows === undefined ? '' : `, ${counted.rows} rows`}`,
    Location: shownUrl(path),
    'Storage Properties': listed(entry.options),
  };
}

function detailRows({ catalog }: SessionState, found: Found, columns: readonly Column[]): TextRow[] {
  if (!('entry' in found)) return [];
  const [database, table] = found.key;
  const details: Details = {
    Catalog: CATALOG,
    Database: database,
    Table: table,
    'Created Time': found.entry.createdAt,
    'Last Access': 'UNKNOWN',
    'Created By': 'Ringside',
    ...(found.kind === 'view'
      ? viewDetails(found.entry, columns)
      : tableDetails(found.entry, catalog.locate(found).paths.join())),
  };
  return Object.entries(details).flatMap(([name, value]) => (typeof value === 'string' ? [[name, value, '']] : []));
}

function columnFacts(session: SessionState, found: Found, column: Column, extended: boolean): TextRow[] {
  const all = found.kind === 'table' ? found.entry.statistics?.columns : undefined;
  const counted = all?.find(({ name }) => name === column.name);
  const bound = (text: string | undefined) => {
    const type = plainType(column.type);
    return formatValue(boundValue(text, type) ?? null, type, {
      zone: sessionZone(session.environment),
      purpose: 'show',
    });
  };
  const facts = {
    col_name: column.name,
    data_type: columnTypeText(column.type, 'shown'),
    comment: column.comment,
    ...(extended && {
      min: bound(counted?.min),
      max: bound(counted?.max),
      num_nulls: counted?.nulls,
      distinct_count: counted?.distinct,
      avg_col_len: counted?.averageLength,
      max_col_len: counted?.maxLength,
      histogram: undefined,
      ...(column.default !== undefined && { default: column.default }),
    }),
  };
  return Object.entries(facts).map(([name, value]) => [name, String(value ?? 'NULL')]);
}

export const describeHandlers = {
  async describe({ table, extended, column }, session) {
    const found = await session.catalog.get(table);
    const columns = await columnsNow(session, found);
    if (column) {
      const qualified = column.length > 1 && found.name.at(-1) === column.at(-2);
      const [first = '', ...inner] = qualified ? column.slice(-1) : column;
      const described = columnNamed(first, columns);
      if (inner.length > 0) throw unsupported('DESCRIBE of a field within a column');
      return textTable(INFO_HEADINGS, columnFacts(session, found, described, extended));
    }

    const defaults = columns.flatMap((own) =>
      own.default === undefined ? [] : [columnRow({ ...own, comment: own.default })],
    );
    return textTable(COLUMN_HEADINGS, [
      ...columns.map(columnRow),
      ...partitionRows(found, columns),
      ...section('# Detailed Table Information', extended ? detailRows(session, found, columns) : []),
      ...section('# Column Default Values', defaults),
    ]);
  },

  'describe-query': async ({ query }, session, parameters) =>
    textTable(COLUMN_HEADINGS, columnsFor(visiblePlan(await session.analyze(query, parameters))).map(columnRow)),

  async 'describe-database'({ database, extended }, { catalog }) {
    const key = databaseKey(database);
    const { comment = '', properties } = await catalog.database(key);
    const pairs = shownPairs(properties).map((pair) => `(${pair.join()})`);
    return textTable(INFO_HEADINGS, [
      ['Catalog Name', CATALOG],
      ['Namespace Name', key[0]],
      ['Comment', comment],
      ['Location', shownUrl(catalog.warehouse.folder(key))],
      ['Owner', ''],
      ...(extended ? [['Properties', pairs.length > 0 ? `(${pairs.join(', ')})` : '']] : []),
    ]);
  },

  'describe-function'({ name: written }, { functions }) {
    const name = written.toLowerCase();
    const builtIn = name.startsWith('$') ? undefined : findFunction(name);
    if (!builtIn && !functions.has(name)) {
      throw new RingsideError(
        'UNRESOLVED_ROUTINE',
        `There is no function \`${name}\`.${didYouMean(name, [...functionNames, ...functions.keys()])}`,
      );
    }
    const [fewest, most] = builtIn?.arity ?? [0, Infinity];
    const count = fewest === most ? fewest : most === Infinity ? `${fewest} or more` : `${fewest} to ${most}`;
    return textTable(['function_desc'], [[`Function: ${name}`], [`Arguments: ${count}`]]);
  },
} satisfies Handlers;
