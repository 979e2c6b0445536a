/** Statements about tables and databases. */
import { unsupported } from '../../errors/error.ts';
import type { Change, Statement } from '../statements.ts';
import { clauses, columnDefinition, columnType, type CommandTable, DATABASE, mistake } from './clauses.ts';
import { properties, propertyKey, remarks } from './clauses.ts';
import { buckets, optionalPartition, partitionColumns, partitionSpec } from './layout.ts';
import type { Words } from './words.ts';

function createTable(words: Words): Statement {
  const ifNotExists = words.accept('IF NOT EXISTS');
  const table = words.name();
  const like = words.accept('LIKE') ? words.name() : undefined;
  const listed =
    !like && words.at('(') && !words.atQuery(2) ? words.bracketedList(() => columnDefinition(words)) : undefined;
  const given = clauses(words, {
    USING: () => words.name().name.join('.'),
    OPTIONS: () => properties(words),
    'PARTITIONED BY': () => partitionColumns(words),
    'CLUSTERED BY': () => buckets(words),
    LOCATION: () => words.string(),
    COMMENT: () => words.string(),
    TBLPROPERTIES: () => properties(words),
  });
  words.refuse('CLUSTER BY', 'SKEWED BY', 'STORED', 'ROW FORMAT');
  words.refuse('DEFAULT COLLATION');

  const { names: partitionBy, added = [] } = given['PARTITIONED BY'] ?? {};
  const columns = added.length > 0 ? [...(listed ?? []), ...added] : listed;
  const layout = { partitionBy, buckets: given['CLUSTERED BY'] };
  if (like && (partitionBy ?? layout.buckets)) {
    throw mistake(
      words,
      'OPERATION_NOT_ALLOWED',
      'A table that is LIKE another has the partitions and buckets of that.',
    );
  }

  const query = !like && (words.accept('AS') || !words.atEnd) ? words.read('query') : undefined;
  if (query && columns) {
    throw mistake(words, 'OPERATION_NOT_ALLOWED', 'A table takes its columns from a list or from a query, not both.');
  }
  const storage = { format: given.USING, options: given.OPTIONS ?? {}, location: given.LOCATION };
  const heading = { kind: 'create-table', table, ifNotExists } as const;
  return { ...heading, like, columns, query, ...storage, ...layout, ...remarks(given.COMMENT, given.TBLPROPERTIES) };
}

/** What can be changed in a table and in a view alike. */
export function commonChange(words: Words): Change | undefined {
  if (words.accept('RENAME TO')) return { kind: 'rename', to: words.name() };
  if (words.accept('SET TBLPROPERTIES')) return { kind: 'set-properties', properties: properties(words) };
  if (!words.accept('UNSET TBLPROPERTIES')) return undefined;
  words.accept('IF EXISTS');
  return { kind: 'unset-properties', keys: words.bracketedList(() => propertyKey(words)) };
}

function columnChange(words: Words): Change {
  const column = () => columnDefinition(words);
  if (words.accept('ADD COLUMN|COLUMNS')) {
    return { kind: 'add-columns', columns: words.at('(') ? words.bracketedList(column) : words.list(column) };
  }
  if (words.at('RENAME|DROP|REPLACE COLUMN|COLUMNS')) {
    throw mistake(words, 'UNSUPPORTED_FEATURE.TABLE_OPERATION', 'The files of a table fix the names of its columns.');
  }
  if (words.accept('ALTER|CHANGE')) {
    words.accept('COLUMN');
    const name = words.identifier();
    if (words.accept('TYPE')) return { kind: 'column', name, type: columnType(words) };
    if (words.accept('COMMENT')) return { kind: 'column', name, comment: words.string() };
    if (words.at('FIRST|AFTER')) {
      throw mistake(words, 'UNSUPPORTED_FEATURE.TABLE_OPERATION', 'The files of a table fix the order of its columns.');
    }
  }
  const { position } = words;
  throw unsupported(`ALTER TABLE with ${words.take()}`, position);
}

function alterTable(words: Words): Statement {
  const table = words.name();
  if (words.accept('RECOVER PARTITIONS')) return { kind: 'refresh', table };
  words.refuse('ADD PARTITION', 'ADD IF NOT EXISTS PARTITION');
  if (!words.at('DROP PARTITION') && !words.at('DROP IF EXISTS PARTITION')) {
    return { kind: 'alter', object: 'table', target: table, change: commonChange(words) ?? columnChange(words) };
  }

  words.expect('DROP');
  const ifExists = words.accept('IF EXISTS');
  const partitions = words.list(() => partitionSpec(words));
  words.accept('PURGE');
  return { kind: 'drop-partitions', table, partitions, ifExists };
}

function commentText(words: Words): string {
  words.expect('IS');
  return words.accept('NULL') ? '' : words.string();
}

export const tableCommands: CommandTable = {
  'CREATE TABLE': createTable,

  'DROP TABLE'(words) {
    const ifExists = words.accept('IF EXISTS');
    const target = words.name();
    // Nothing is ever kept in a bin, so every drop is a purge.
    words.accept('PURGE');
    return { kind: 'drop', object: 'table', target, ifExists };
  },

  'TRUNCATE TABLE': (words) => ({ kind: 'truncate', table: words.name(), partition: optionalPartition(words) }),

  'REFRESH TABLE': (words) => ({ kind: 'refresh', table: words.name() }),

  // A table's partitions are always those of its folders, so all that there is to repair is a listing that is out of date.
  'MSCK REPAIR TABLE': (words) => ({ kind: 'refresh', table: words.name() }),
  'REPAIR TABLE': (words) => ({ kind: 'refresh', table: words.name() }),

  'ALTER TABLE': alterTable,

  'COMMENT ON TABLE'(words) {
    const target = words.name();
    const comment = commentText(words);
    return { kind: 'alter', object: 'table', target, change: { kind: 'set-properties', properties: { comment } } };
  },

  'ANALYZE TABLE'(words) {
    const table = words.name();
    words.refuse('PARTITION');
    words.expect('COMPUTE STATISTICS');
    if (words.accept('FOR ALL COLUMNS')) return { kind: 'analyze', table, scan: true, columns: 'all' };
    const columns = words.accept('FOR COLUMNS') ? words.list(() => words.identifier()) : [];
    return { kind: 'analyze', table, scan: columns.length > 0 || !words.accept('NOSCAN'), columns };
  },

  [`CREATE ${DATABASE}`](words) {
    const ifNotExists = words.accept('IF NOT EXISTS');
    const database = words.name();
    const WITH = 'WITH DBPROPERTIES|PROPERTIES';
    const given = clauses(words, { COMMENT: () => words.string(), [WITH]: () => properties(words) });
    words.refuse('LOCATION', 'DEFAULT COLLATION');
    return { kind: 'create-database', database, ifNotExists, ...remarks(given.COMMENT, given[WITH]) };
  },

  [`ALTER ${DATABASE}`](words) {
    const database = words.name();
    words.refuse('SET LOCATION', 'UNSET', 'DEFAULT COLLATION');
    words.expect('SET DBPROPERTIES|PROPERTIES');
    return { kind: 'alter-database', database, properties: properties(words) };
  },

  [`COMMENT ON ${DATABASE}`]: (words) => ({
    kind: 'alter-database',
    database: words.name(),
    comment: commentText(words),
    properties: {},
  }),

  [`DROP ${DATABASE}`](words) {
    const ifExists = words.accept('IF EXISTS');
    const database = words.name();
    return { kind: 'drop-database', database, ifExists, cascade: !words.accept('RESTRICT') && words.accept('CASCADE') };
  },

  USE(words) {
    if (!words.is('end', 2)) words.accept(DATABASE);
    return { kind: 'use', database: words.name() };
  },
};
