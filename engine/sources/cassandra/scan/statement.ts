/** What the driver tells executors of a read, and the CQL for it. Every value is bound. */
import { cqlName, quote, type TableName } from '../names.ts';
import type { Overrides } from '../options.ts';
import type { Bounds } from '../pushdown/key-splits.ts';
import type { Condition, KeyColumn } from '../pushdown/restrictions.ts';
import { fromHex } from '../pushdown/values.ts';
import type { Column } from '../schema.ts';
import type { Replication } from '../topology/placement.ts';
import { RAW_PAGE_ALIAS } from './raw-pages.ts';

export interface Selected extends Column {
  /** The CQL that gives it, if that is not its name: `ttl("value")`, say. */
  readonly selector?: string | undefined;
}

/** What only the RDD calls ask for. */
export interface Refinement {
  readonly where?: readonly Condition[] | undefined;
  readonly perPartitionLimit?: number | undefined;
  /** Whether the rows of a partition must come one after another. */
  readonly isContiguous?: boolean | undefined;
}

export interface CassandraScan extends TableName, Omit<Refinement, 'where'> {
  readonly partitioner: string;
  readonly replication: Replication;
  readonly partitionKey: readonly string[];
  readonly columns: readonly Selected[];
  /** Selected after the columns and then dropped, where CQL does not allow those alone. */
  readonly filler?: string | undefined;
  readonly conditions: readonly Condition[];
  /** Set if rows are read by key, and not by token range. */
  readonly key?: readonly KeyColumn[] | undefined;
  readonly limit?: number | undefined;
  /** Set if Cassandra is to count the rows: the most tokens that one request covers. */
  readonly countWidth?: string | undefined;
  readonly overrides: Overrides;
}

export interface CassandraPart {
  readonly ranges: readonly Bounds[];
  readonly replicas: readonly string[];
  /** Keys to read in place of the ranges, with each value in hexadecimal. */
  readonly keys?: readonly (readonly string[])[] | undefined;
}

/** `values` follow those of the relations that the statement was made with. */
export interface Statement {
  readonly cql: string;
  readonly values: readonly Buffer[];
}

export function selectorsOf({ columns, filler }: CassandraScan): string[] {
  const selectors = columns.map(({ name, selector }) => selector ?? quote(name));
  return filler === undefined ? selectors : [...selectors, filler];
}

export function tokenSelector({ partitionKey }: CassandraScan): string {
  return `token(${partitionKey.map(quote).join(', ')})`;
}

export function statementOf(
  scan: CassandraScan,
  selectors: readonly string[],
  relations: readonly string[],
): Statement {
  const selection = selectors.map((selector, index) =>
    index > 0 ? selector : `${selector} AS ${quote(RAW_PAGE_ALIAS)}`,
  );
  const where = [...relations, ...scan.conditions.map(({ cql }) => cql)];
  const limits = Object.entries({ 'PER PARTITION LIMIT': scan.perPartitionLimit, LIMIT: scan.limit });
  const clauses = [
    `SELECT ${selection.join(', ')} FROM ${cqlName(scan)} WHERE ${where.join(' AND ')}`,
    ...limits.flatMap(([words, count]) => (count === undefined ? [] : [`${words} ${count}`])),
    ...(scan.conditions.length > 0 ? ['ALLOW FILTERING'] : []),
  ];
  return { cql: clauses.join(' '), values: scan.conditions.flatMap(({ values }) => values.map(fromHex)) };
}
