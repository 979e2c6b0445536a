/** What spark-cassandra-connector adds to every RDD for writing. Records become rows, and go the way of a DataFrame's. */
import { invalidArgument } from '../../../errors/arguments.ts';
import { BIGINT, type Field, INT, STRING } from '../../../plan/types.ts';
import { aligned } from '../../../rdd/narrow.ts';
import type { Node } from '../../../rdd/node.ts';
import { findByName } from '../../../sources/cassandra/names.ts';
import type { CassandraTable } from '../../../sources/cassandra/table.ts';
import { isWriteOption, type WriteOptions, writeOptions } from '../../../sources/cassandra/write/options.ts';
import type { OptionValue } from '../../option-builder.ts';
import { RDD } from '../rdd.ts';
import { node } from '../stored-methods.ts';
import { frameOf } from '../to-frame.ts';
import { openTable } from './queries.ts';

type Names = readonly string[];

/** The options of a DataFrame's write, beside lists of columns. */
type OptionsWith<Lists extends string> = Readonly<Partial<Record<Lists, Names>> & Record<string, OptionValue | Names>>;

export type SaveToCassandraOptions = OptionsWith<'columns'>;
export type DeleteFromCassandraOptions = OptionsWith<'keyColumns' | 'deleteColumns'>;

declare module '../rdd.ts' {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- a merged interface must repeat the class's parameter
  interface RDD<T> {
    /**
     * Writes objects by the columns' names, and arrays in the order of `columns`. A `null` deletes the stored value, and a
     * property that is absent leaves it alone.
     */
    saveToCassandra(keyspace: string, table: string, options?: SaveToCassandraOptions): Promise<void>;
    /** Deletes the rows that have the records' keys, or only their `deleteColumns`. */
    deleteFromCassandra(keyspace: string, table: string, options?: DeleteFromCassandraOptions): Promise<void>;
  }
}

/** The option `unset` names it. */
const UNSET: Field = { name: '(unset)', type: { kind: 'array', element: STRING }, nullable: true };

function fieldsFor(names: Names, table: CassandraTable, options: WriteOptions): Field[] {
  const columns = names.map((name): Field => {
    // The write itself refuses a name that the table lacks, and says which was meant.
    const { type } = findByName(table.fields, name) ?? { type: STRING };
    const removesKeys = type.kind === 'map' && options.collections.get(name.toLowerCase()) === 'remove';
    return { name, type: removesKeys ? { kind: 'array', element: type.key } : type, nullable: true };
  });
  const stamps = [[options.ttlColumn, INT] as const, [options.writetimeColumn, BIGINT] as const].flatMap(
    ([name, type]) => (name === undefined || names.includes(name) ? [] : [{ name, type, nullable: true }]),
  );
  return [...columns, ...stamps];
}

async function write(records: Node, given: Readonly<Record<string, OptionValue | Names>>, listed: Names | undefined) {
  const entries = Object.entries(given).map(([key, value]) => [key.toLowerCase(), String(value)] as const);
  const all = Object.fromEntries(entries);
  if ('unset' in all) throw invalidArgument('An RDD takes no option unset. Leave a property out of a record instead.');

  const table = await openTable(records.session, Object.fromEntries(entries.filter(([key]) => !isWriteOption(key))));
  const own = Object.fromEntries(entries.filter(([key]) => isWriteOption(key)));
  const options = writeOptions({ ...own, keyspace: table.schema.keyspace, table: table.schema.table });

  // Only the primary key cannot be null.
  const chosen = table.fields.filter(({ nullable }) => !options.deleted || !nullable);
  const columns = listed ?? chosen.map(({ name }) => name);
  const fields = fieldsFor(columns, table, options);
  const layout = {
    names: fields.map(({ name }) => name),
    columnCount: columns.length,
    isStrict: !listed && !options.deleted,
  };
  const rows = frameOf(new RDD(aligned([records], 'rows', ['cassandraRows', layout])), [...fields, UNSET]);
  await rows.write
    .format('cassandra')
    .options({ ...all, unset: UNSET.name })
    .mode('append')
    .save();
}

async function save(this: RDD<unknown>, keyspace: string, table: string, given: SaveToCassandraOptions = {}) {
  const { columns, ...options } = given;
  await this[node].session.driver.busy(() => write(this[node], { ...options, keyspace, table }, columns));
}

async function remove(this: RDD<unknown>, keyspace: string, table: string, given: DeleteFromCassandraOptions = {}) {
  const { keyColumns, deleteColumns = [], ...options } = given;
  const what = { delete: true, ...(deleteColumns.length > 0 && { 'delete.columns': deleteColumns }) };
  await this[node].session.driver.busy(() => write(this[node], { ...options, ...what, keyspace, table }, keyColumns));
}

Object.defineProperties(RDD.prototype, { saveToCassandra: { value: save }, deleteFromCassandra: { value: remove } });
