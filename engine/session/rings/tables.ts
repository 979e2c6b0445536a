/** Statements about a ring's tables. */
import { catalogError } from '../../catalog/errors.ts';
import { locationOf } from '../../catalog/location.ts';
import { checkDistinct } from '../../catalog/names.ts';
import { ringLocation, type RingTable } from '../../catalog/rings.ts';
import { RingsideError, unsupported } from '../../errors/error.ts';
import { quotedName } from '../../plan/analyzer/errors.ts';
import { columnsOf, type Relation } from '../../plan/analyzer/relation.ts';
import { formatName } from '../../sources/registry.ts';
import { columnTypeText, hasLimit, plainType } from '../../sql/column-types.ts';
import type { ColumnDefinition, CreateTable } from '../../sql/statements.ts';
import { COLUMN_HEADINGS, section, shownPairs, textTable } from '../results.ts';
import type { SessionState } from '../state.ts';
import { save } from '../write.ts';
import type { RingHandlers, Subject } from './handlers.ts';
import { getKeyspace, shown, tableExists } from './lookup.ts';

function fieldsOf(columns: readonly ColumnDefinition[], session: SessionState) {
  return columns.map(({ name, type, notNull, comment, default: initial }) => {
    if (initial !== undefined) throw unsupported('DEFAULT in a Cassandra table');
    const unkept = [notNull && 'NOT NULL', comment !== undefined && 'comment', hasLimit(type) && 'length'];
    for (const what of unkept.filter(Boolean))
      session.warn(`Cassandra does not keep the ${what} of ${quotedName([name])}.`);
    return { name, type: plainType(type) };
  });
}

function refuseFileClauses({ format, location, buckets, like }: CreateTable): void {
  const clauses = {
    [`USING ${format}`]: format !== undefined && formatName(format) !== 'cassandra',
    LOCATION: location,
    'CLUSTERED BY': buckets,
    LIKE: like,
  };
  const [clause] = Object.entries(clauses).find(([, given]) => given) ?? [];
  if (clause) throw unsupported(`${clause} for a Cassandra table`);
}

/** `options` are those of the write. If that fails, the table is dropped again, as in Spark. */
export async function createRingTable(statement: CreateTable, subject: Subject<RingTable>, rows?: Relation) {
  const { name, schema, session } = subject;
  const { columns, comment, partitionBy = [], options } = statement;
  refuseFileClauses(statement);
  if (!rows && Object.keys(options).length > 0) {
    throw new RingsideError(
      'INVALID_OPTION',
      "OPTIONS are for the write of AS SELECT. A table's own are TBLPROPERTIES.",
    );
  }

  const table = { keyspace: (await getKeyspace(schema, name)).name, table: name.table };
  if (await tableExists(schema, name)) {
    if (statement.ifNotExists) return;
    throw catalogError('TABLE_OR_VIEW_ALREADY_EXISTS', { name: shown(name) });
  }

  const fields = rows ? columnsOf(rows) : fieldsOf(columns ?? [], session);
  checkDistinct(fields.map((field) => field.name));
  const properties = { ...statement.properties, ...(comment !== undefined && { comment }) };
  await schema.createTable(table, { fields, partitionKey: partitionBy, properties });
  if (!rows) return;

  try {
    await save(
      session,
      session.planOf(rows),
      locationOf('cassandra', { ...options, ...ringLocation(name).options }),
      'append',
    );
  } catch (error) {
    await schema.dropTable(table);
    session.warn(`${shown(name)} has been dropped again, since it could not be filled.`);
    throw error;
  }
}

function placeOf({ keyspace, table }: RingTable) {
  return { format: 'cassandra', options: { keyspace, table }, paths: [] };
}

export const tableHandlers = {
  async 'create-table'(statement, subject, parameters) {
    const rows = statement.query && (await subject.session.analyze(statement.query, parameters));
    await createRingTable(statement, subject, rows);
  },

  async drop({ object, ifExists }, { name, schema, session }) {
    if (ifExists && !(await tableExists(schema, name))) return;
    const table = await schema.describe(name);
    if (object === 'view' && !table.isView) throw catalogError('WRONG_COMMAND_FOR_OBJECT_TYPE', { name: shown(name) });
    await schema.dropTable(table, table.isView);
    session.catalog.noteWrite(placeOf(name), { isGone: true });
  },

  async truncate({ partition }, { name, schema, session }) {
    if (partition) throw unsupported('TRUNCATE of a partition of a Cassandra table');
    await schema.truncate(await schema.describe(name));
    session.catalog.noteWrite(placeOf(name));
  },

  async alter({ change }, { name, schema, session }) {
    const table = await schema.describe(name);
    if (change.kind === 'add-columns') return schema.addColumns(table, fieldsOf(change.columns, session));
    if (change.kind === 'set-properties') return schema.setProperties(table, change.properties);
    throw unsupported('Any change to a Cassandra table but ADD COLUMNS and SET TBLPROPERTIES');
  },

  async describe({ table: written, extended }, { name, schema, session }) {
    const table = await schema.describe(name);
    const columns = columnsOf(await session.analyze(written));
    const { declarations } = table;
    const role = (wanted: string) => table.columns.filter((column) => column.role === wanted);
    const properties = extended ? shownPairs(await schema.properties(table)).map((pair) => pair.join('=')) : [];
    const details = {
      Name: [name.catalog, table.keyspace, table.table].join('.'),
      Type: table.isView ? 'MATERIALIZED VIEW' : 'TABLE',
      Provider: 'cassandra',
      'Table Properties': `[${properties.join(', ')}]`,
    };

    return textTable(COLUMN_HEADINGS, [
      ...columns.map(({ name, type }) => [name, columnTypeText(type, 'shown'), declarations[name]?.type ?? null]),
      ...section(
        '# Partitioning',
        role('partition_key').map((column, index) => [`Part ${index}`, column.name, '']),
      ),
      ...section(
        '# Clustering',
        role('clustering').map(({ name }) => [name, declarations[name]?.isDescending ? 'DESC' : 'ASC', '']),
      ),
      ...section(
        '# Indexes',
        table.indexes.map((index) => [index.name, index.column, index.kind]),
      ),
      ...section('# Detailed Table Information', extended ? Object.entries(details).map((pair) => [...pair, '']) : []),
    ]);
  },

  async 'show-properties'({ key }, { name, schema }) {
    const pairs = shownPairs(await schema.properties(await schema.describe(name)));
    if (key === undefined) return textTable(['key', 'value'], pairs);
    const absent = [key, `Table ${shown(name)} does not have property: ${key}`];
    return textTable(['key', 'value'], [pairs.find(([own]) => own === key) ?? absent]);
  },

  'show-create': async (_statement, { name, schema }) =>
    textTable(['createtab_stmt'], [[await schema.createStatement(await schema.describe(name))]]),
} satisfies RingHandlers<RingTable>;
