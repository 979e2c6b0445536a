/** CQL that defines keyspaces and tables. Such statements take no bound values, so every name and text is quoted here. */
import { RingsideError, unsupported } from '../../../errors/error.ts';
import { didYouMean } from '../../../errors/suggest.ts';
import { type DataType, type Field, sqlTypeName } from '../../../plan/types.ts';
import { cqlName, findByName, quote, shownName, type TableName } from '../names.ts';

export type Properties = Readonly<Record<string, string>>;

export interface TableDefinition {
  readonly fields: readonly Pick<Field, 'name' | 'type'>[];
  readonly partitionKey: readonly string[];
  /** `clustering_key`, such as `day.desc, id`, and Cassandra's own options of a table. */
  readonly properties: Properties;
}

const scalarNames = new Map(
  Object.entries({
    string: 'text',
    binary: 'blob',
    ...Object.fromEntries(
      ['boolean', 'tinyint', 'smallint', 'int', 'bigint', 'float', 'double', 'decimal', 'date', 'timestamp'].map(
        (name) => [name, name],
      ),
    ),
  }),
);

function invalid(problem: string): RingsideError {
  return new RingsideError('CASSANDRA_INVALID_DEFINITION', `${problem}.`);
}

function text(value: string): string {
  return `'${value.replaceAll("'", "''")}'`;
}

function map(entries: readonly (readonly [string, string])[]): string {
  return `{${entries.map(([key, value]) => `${text(key)}: ${text(value)}`).join(', ')}}`;
}

/** A collection must be frozen in a key, and within another type. */
function typeCql(type: DataType, column: string, isFrozen: boolean): string {
  const inner = (part: DataType) => typeCql(part, column, true);
  const collection = (cql: string) => (isFrozen ? `frozen<${cql}>` : cql);
  if (type.kind === 'array') return collection(`list<${inner(type.element)}>`);
  if (type.kind === 'map') return collection(`map<${inner(type.key)}, ${inner(type.value)}>`);
  if (type.kind === 'struct') return `frozen<tuple<${type.fields.map((field) => inner(field.type)).join(', ')}>>`;

  const name = scalarNames.get(type.kind);
  if (!name) throw unsupported(`The type ${sqlTypeName(type)} of column "${column}" in a Cassandra table`);
  return name;
}

export function columnCql({ name, type }: TableDefinition['fields'][number], isKey = false): string {
  return `${quote(name)} ${typeCql(type, name, isKey)}`;
}

/** A value such as `{class=LeveledCompactionStrategy, sstable_size_in_mb=80}` is a map. Cassandra reads a number from text. */
export function optionsCql(properties: Properties): string[] {
  return Object.entries(properties).map(([name, value]) => {
    if (!/^[a-z_]\w*$/i.test(name)) throw invalid(`Cassandra has no option "${name}"`);
    const [, pairs] = (name !== 'comment' && /^\s*\{(.*)\}\s*$/s.exec(value)) || [];
    if (pairs === undefined) return `${name} = ${text(value)}`;

    const entries = pairs
      .split(',')
      .filter((pair) => pair.trim() !== '')
      .map((pair) => {
        const [, key, entry] = /^\s*([^=]+?)\s*=\s*(.*?)\s*$/s.exec(pair) ?? [];
        if (key === undefined || entry === undefined)
          throw invalid(`Write the map for ${name} as {key=value, other=value}`);
        return [key, entry] as const;
      });
    return `${name} = ${map(entries)}`;
  });
}

export function keyspaceOptionsCql({ durable_writes: durable, ...replication }: Properties, isNew: boolean): string {
  const entries = Object.entries(replication);
  if ((isNew || entries.length > 0) && replication.class === undefined) {
    throw invalid(
      "A keyspace needs its replication among its DBPROPERTIES, as in (class = 'NetworkTopologyStrategy', dc1 = 3)",
    );
  }
  return [
    ...(entries.length > 0 ? [`replication = ${map(entries)}`] : []),
    ...(durable === undefined ? [] : [`durable_writes = ${text(durable)}`]),
  ].join(' AND ');
}

export function createTableCql(table: TableName, { fields, partitionKey, properties }: TableDefinition): string {
  const { clustering_key: clusteringKey = '', ...options } = properties;
  if (partitionKey.length === 0) {
    throw invalid(`${shownName(table)} needs a partition key. Give it with PARTITIONED BY, or with partitionBy`);
  }
  const own = (name: string) => {
    const field = findByName(fields, name);
    if (field) return field.name;
    const hint = didYouMean(
      name,
      fields.map((candidate) => candidate.name),
    );
    throw new RingsideError(
      'COLUMN_NOT_DEFINED_IN_TABLE',
      `The key of ${shownName(table)} has "${name}", which is not a column.${hint}`,
    );
  };

  const partition = partitionKey.map(own);
  const clustering = clusteringKey
    .split(',')
    .filter((item) => item.trim() !== '')
    .map((item) => {
      const [, name = '', order = 'asc'] = /^\s*(.*?)(?:\.(asc|desc))?\s*$/is.exec(item) ?? [];
      return { name: own(name), order: order.toUpperCase() };
    });
  const keyNames = [...partition, ...clustering.map(({ name }) => name)];

  const key = [`(${partition.map(quote).join(', ')})`, ...clustering.map(({ name }) => quote(name))];
  const columns = [
    ...fields.map((field) => columnCql(field, keyNames.includes(field.name))),
    `PRIMARY KEY (${key.join(', ')})`,
  ];
  const orders = clustering.map(({ name, order }) => `${quote(name)} ${order}`);
  const clauses = [
    ...(orders.length > 0 ? [`CLUSTERING ORDER BY (${orders.join(', ')})`] : []),
    ...optionsCql(options),
  ];
  return `CREATE TABLE ${cqlName(table)} (${columns.join(', ')})${clauses.length > 0 ? ` WITH ${clauses.join(' AND ')}` : ''}`;
}
