import { checkCount, invalidArgument } from '../../../errors/arguments.ts';
import { deferred } from '../../../rdd/deferred.ts';
import { LARGEST_LIMIT } from '../../../sources/cassandra/bounds.ts';
import { whereCondition } from '../../../sources/cassandra/pushdown/where.ts';
import type { ColumnOrName } from '../../columns/column.ts';
import { RDD } from '../rdd.ts';
import { frameFor, recordsOf, type TableQuery } from './queries.ts';

/** The rows of a Cassandra table, or their join with other records. Its own methods narrow what Cassandra is asked for. */
export class CassandraRDD<T> extends RDD<T> {
  readonly #query: TableQuery;

  /** Get one from `sparkContext.cassandraTable` or `rdd.joinWithCassandraTable`. */
  constructor(query: TableQuery) {
    const label = query.join ? 'joinWithCassandraTable' : 'cassandraTable';
    super(deferred(query.session, label, async () => ({ node: await recordsOf(query) })));
    this.#query = query;
  }

  /** The names of columns, or expressions such as `F.ttl('value').as('left')`. */
  select<U = T>(...columns: ColumnOrName[]): CassandraRDD<U> {
    if (columns.length === 0) throw invalidArgument('select takes at least one column.');
    return new CassandraRDD({ ...this.#query, columns });
  }

  /** Relations in CQL, with a value for each `?`. `IN ?` takes an array. */
  where(cql: string, ...values: unknown[]): CassandraRDD<T> {
    return new CassandraRDD({ ...this.#query, where: [...(this.#query.where ?? []), whereCondition(cql, values)] });
  }

  /** At most so many records in all. */
  limit(count: number): CassandraRDD<T> {
    return new CassandraRDD({ ...this.#query, limit: checkCount(count, 'limit') });
  }

  /** Only the first rows of each Cassandra partition. */
  perPartitionLimit(count: number): CassandraRDD<T> {
    if (!Number.isInteger(count) || count < 1 || count > LARGEST_LIMIT) {
      throw invalidArgument(`perPartitionLimit takes a whole number from 1 to ${LARGEST_LIMIT}.`);
    }
    return new CassandraRDD({ ...this.#query, perPartitionLimit: count });
  }

  /** For a join: its columns, which are the partition key and any first clustering columns. */
  on(...columns: string[]): CassandraRDD<T> {
    const { join } = this.#query;
    if (!join) throw invalidArgument('on is for the result of joinWithCassandraTable.');
    return new CassandraRDD({ ...this.#query, join: { ...join, on: columns } });
  }

  /** As `count`, but Cassandra does the counting, and no row is read. */
  cassandraCount(): Promise<number> {
    return this.#query.session.driver.busy(async () => (await frameFor(this.#query)).count());
  }
}
