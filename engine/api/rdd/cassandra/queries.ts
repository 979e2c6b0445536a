/** The queries behind the RDDs of Cassandra tables. */
import { locationOf } from '../../../catalog/location.ts';
import { invalidArgument } from '../../../errors/arguments.ts';
import { quotedName } from '../../../plan/analyzer/errors.ts';
import { scanOf } from '../../../plan/analyzer/leaves.ts';
import { relationOf } from '../../../plan/analyzer/relation.ts';
import { BINARY } from '../../../plan/types.ts';
import { aligned } from '../../../rdd/narrow.ts';
import type { Node } from '../../../rdd/node.ts';
import { queryRows } from '../../../rdd/origins.ts';
import { cassandraSource } from '../../../session/rings/lookup.ts';
import type { SessionState } from '../../../session/state.ts';
import type { Refinement } from '../../../sources/cassandra/scan/statement.ts';
import type { CassandraTable } from '../../../sources/cassandra/table.ts';
import type { ColumnOrName } from '../../columns/column.ts';
import { frame } from '../../columns/subqueries.ts';
import { DataFrame } from '../../dataframe.ts';
import { col } from '../../functions/basics.ts';
import { struct } from '../../functions/collections.ts';
import type { OptionValue } from '../../option-builder.ts';
import { RDD } from '../rdd.ts';
import { frameOf } from '../to-frame.ts';

/** The options of a read, as `spark.read` takes them. */
export type CassandraOptions = Readonly<Record<string, OptionValue>>;

export interface TableQuery extends Refinement {
  readonly session: SessionState;
  /** They include the keyspace and the table. */
  readonly options: CassandraOptions;
  readonly columns?: readonly ColumnOrName[];
  readonly limit?: number;
  /** Set for a join with these records. `on` is the partition key if it is absent. */
  readonly join?: { readonly records: Node; readonly type: 'inner' | 'left'; readonly on?: readonly string[] };
}

export async function openTable(session: SessionState, given: CassandraOptions): Promise<CassandraTable> {
  const texts = Object.entries(given).map(([key, value]) => [key, String(value)] as const);
  const { options, paths } = locationOf('cassandra', Object.fromEntries(texts));
  return (await cassandraSource(session)).open({ options, paths }, session.settings);
}

const exactly = (name: string) => col(quotedName([name]));

function joined(
  { join }: Required<Pick<TableQuery, 'join'>>,
  table: CassandraTable,
  rows: DataFrame,
  row: ColumnOrName[],
) {
  const keyOf = (role: string) => table.schema.columns.filter((column) => column.role === role).map(({ name }) => name);
  const primaryKey = [...keyOf('partition_key'), ...keyOf('clustering')];
  const { records, type, on: names = keyOf('partition_key') } = join;
  const prefix = primaryKey.slice(0, Math.max(names.length, keyOf('partition_key').length));
  if (prefix.length !== names.length || !prefix.every((name) => names.includes(name))) {
    throw invalidArgument(
      `A join with ${table.name} is on its whole partition key, and then any first clustering columns: ${primaryKey.join(', ')}.`,
    );
  }

  const keys = names.flatMap((name) => table.fields.filter((field) => field.name === name));
  const fields = [...keys.map((key) => ({ ...key, nullable: true })), { name: '', type: BINARY, nullable: false }];
  const aliases = names.map((_name, position) => `key${position}`);
  const left = frameOf(new RDD(aligned([records], 'keys', ['cassandraKeys', { names }])), fields).toDF([
    ...aliases,
    'record',
  ]);
  const right = rows.select(...names.map(exactly), struct(...row)).toDF([...aliases, 'row']);
  return left.join(right, aliases, type).select('record', 'row');
}

export async function frameFor(query: TableQuery): Promise<DataFrame> {
  const { session, options, columns, limit, join, where, perPartitionLimit } = query;
  const opened = await openTable(session, { ...(join && { directJoinSetting: 'on' }), ...options });
  const table = opened.refined({ where, perPartitionLimit, isContiguous: !join });
  const rows = new DataFrame(session, relationOf(scanOf('cassandra', table)));

  const chosen = (columns ?? table.fields.map(({ name }) => name)).map((column) =>
    typeof column === 'string' ? exactly(column) : column,
  );
  const result = join ? joined({ join }, table, rows, chosen) : rows.select(...chosen);
  return limit === undefined ? result : result.limit(limit);
}

export async function recordsOf(query: TableQuery): Promise<Node> {
  const { session, join } = query;
  const rows = queryRows(session, session.planOf((await frameFor(query))[frame].relation), { isOrdered: !join });
  return join ? aligned([rows], 'pairs', ['cassandraPairs', null]) : rows;
}
