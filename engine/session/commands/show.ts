import type { Catalog, Found } from '../../catalog/catalog.ts';
import type { TableEntry } from '../../catalog/entries.ts';
import { catalogError } from '../../catalog/errors.ts';
import { nameFilter, tablesIn } from '../../catalog/listing.ts';
import { CATALOG, databaseKey } from '../../catalog/names.ts';
import { namespaceOf, ringsOf } from '../../catalog/rings.ts';
import { RingsideError } from '../../errors/error.ts';
import { functionNames } from '../../functions/registry.ts';
import { quotedName } from '../../plan/analyzer/errors.ts';
import type { Relation } from '../../plan/analyzer/relation.ts';
import { BOOLEAN, STRING } from '../../plan/types.ts';
import { columnTypeText, spelled } from '../../sql/column-types.ts';
import type { Column, Properties, Show } from '../../sql/statements.ts';
import { shownUrl } from '../../stores/urls.ts';
import { redacted, resultTable, shownPairs, textTable } from '../results.ts';
import { columnsNow } from './describe.ts';
import type { Handlers } from './handlers.ts';

function nameTable(heading: string, names: readonly string[], pattern?: string): Relation {
  const rows = names.filter(nameFilter(pattern)).map((name) => [name]);
  return textTable([heading], rows);
}

async function showTables(catalog: Catalog, within: string, { objects, pattern }: Show): Promise<Relation> {
  const rows = [];
  for (const { database, name, isTemporary } of await tablesIn(catalog, within, pattern)) {
    const wanted =
      objects === 'tables' || isTemporary || (await catalog.warehouse.table([database, name]))?.kind === 'view';
    if (wanted) rows.push([database, name, isTemporary]);
  }
  const heading = objects === 'views' ? 'viewName' : 'tableName';
  return resultTable({ namespace: STRING, [heading]: STRING, isTemporary: BOOLEAN }, rows);
}

function quoted(text: string): string {
  return `'${text.replace(/['\\]/g, '\\$&')}'`;
}

function block(heading: string, items: readonly string[]): string {
  return `${heading} (\n  ${items.join(',\n  ')})`;
}

function pairsClause(heading: string, pairs: Properties): string | false {
  const items = shownPairs(pairs).map(([key, value]) => `${quoted(key)} = ${quoted(value)}`);
  return items.length > 0 && block(heading, items);
}

function layoutClauses({ partitionBy, buckets }: TableEntry): (string | false)[] {
  const clause = (heading: string, names: readonly string[] = []) =>
    names.length > 0 && `${heading} (${names.map(spelled).join(', ')})`;
  return [
    clause('PARTITIONED BY', partitionBy),
    clause('CLUSTERED BY', buckets?.columns),
    clause('SORTED BY', buckets?.sortBy),
    buckets !== undefined && `INTO ${buckets.count} BUCKETS`,
  ];
}

function createStatement({ name, key, entry }: Extract<Found, { kind: 'table' | 'view' }>): string {
  const comment = (text: string | undefined) => text !== undefined && `COMMENT ${quoted(text)}`;
  const columnText = (column: Column) => {
    const type = entry.kind === 'table' && columnTypeText(column.type, 'sql');
    const initial = column.default !== undefined && `DEFAULT ${column.default}`;
    return [spelled(column.name), type, initial, comment(column.comment)].filter(Boolean).join(' ');
  };

  const columns = entry.columns.map(columnText);
  const properties = pairsClause('TBLPROPERTIES', entry.properties);
  const lines =
    entry.kind === 'view'
      ? [
          block(`CREATE VIEW ${key.map(spelled).join('.')}`, columns),
          comment(entry.comment),
          properties,
          `WITH SCHEMA ${entry.schemaMode}`,
          `AS ${entry.text}`,
        ]
      : [
          block(`CREATE TABLE ${name.map(spelled).join('.')}`, columns),
          `USING ${entry.format}`,
          pairsClause('OPTIONS', entry.options),
          ...layoutClauses(entry),
          comment(entry.comment),
          entry.location !== undefined && `LOCATION ${quoted(shownUrl(entry.location))}`,
          properties,
        ];
  return `${lines.filter(Boolean).join('\n')}\n`;
}

export const showHandlers = {
  async show(statement, { catalog, settings, functions }) {
    const { objects, pattern } = statement;
    const [named] = statement.database ? databaseKey(statement.database) : [];
    const database = named === CATALOG ? undefined : named;
    if (objects === 'tables' || objects === 'views')
      return showTables(catalog, database ?? catalog.currentDatabase, statement);

    if (database !== undefined) await catalog.database([database]);
    if (objects === 'catalogs') return nameTable('catalog', [...ringsOf(settings), CATALOG].sort(), pattern);
    if (objects === 'databases')
      return nameTable('namespace', database ? [] : await catalog.warehouse.databases(), pattern);

    const builtIn = objects === 'user functions' ? [] : functionNames;
    const registered = objects === 'system functions' ? [] : functions.keys();
    return nameTable('function', [...builtIn, ...registered].sort(), pattern);
  },

  'show-current-database': (_statement, { catalog }) =>
    textTable(['catalog', 'namespace'], [namespaceOf(catalog.currentDatabase)]),

  async 'show-columns'({ table, database }, session) {
    const [named] = database ? databaseKey(database) : [];
    const own = table.name.at(-2)?.toLowerCase();
    if (named !== undefined && own !== undefined && named !== own) {
      throw new RingsideError(
        'SHOW_COLUMNS_WITH_CONFLICT_NAMESPACE',
        `The table is in \`${own}\`, not in \`${named}\`.`,
      );
    }
    const name = named !== undefined && own === undefined ? [named, ...table.name] : table.name;
    const columns = await columnsNow(session, await session.catalog.get({ ...table, name }));
    return nameTable(
      'col_name',
      columns.map((column) => column.name),
    );
  },

  async 'show-properties'({ table, key }, { catalog }) {
    const found = await catalog.get(table);
    if (!('entry' in found)) return textTable(['key', 'value'], []);
    if (key === undefined) return textTable(['key', 'value'], shownPairs(found.entry.properties));

    const value = new Map(Object.entries(found.entry.properties)).get(key);
    const absent = `Table ${found.name.join('.')} does not have property: ${key}`;
    return textTable(['key', 'value'], [[key, value === undefined ? absent : redacted(key, value)]]);
  },

  async 'show-create'({ table }, { catalog }) {
    const found = await catalog.get(table);
    if (!('entry' in found)) throw catalogError('EXPECT_PERMANENT_VIEW_NOT_TEMP', { name: quotedName(found.name) });
    return textTable(['createtab_stmt'], [[createStatement(found)]]);
  },
} satisfies Handlers;
