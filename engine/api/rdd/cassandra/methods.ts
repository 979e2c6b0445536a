/** What spark-cassandra-connector adds to every RDD for reading. It is built on DataFrames, so it is added from here. */
import type { Row } from '../../../values/user-values.ts';
import { RDD } from '../rdd.ts';
import { node } from '../stored-methods.ts';
import { CassandraRDD } from './cassandra-rdd.ts';
import type { CassandraOptions } from './queries.ts';
import { byReplica } from './replicas.ts';

declare module '../rdd.ts' {
  interface RDD<T> {
    /**
     * Pairs each record with each row that has its key, which is looked up at a replica. An object has the key's values under
     * the columns' names, and an array has them first, in order. For a key of one column, a record can be the value itself.
     */
    joinWithCassandraTable<R = Row>(keyspace: string, table: string, options?: CassandraOptions): CassandraRDD<[T, R]>;
    /** The same, but a record whose key has no row comes with `null`. */
    leftJoinWithCassandraTable<R = Row>(
      keyspace: string,
      table: string,
      options?: CassandraOptions,
    ): CassandraRDD<[T, R | null]>;
    /** Moves each record into a partition that is computed beside a replica of its key. */
    repartitionByCassandraReplica(
      keyspace: string,
      table: string,
      partitionsPerHost?: number,
      options?: CassandraOptions,
    ): RDD<T>;
  }
}

function joining(type: 'inner' | 'left') {
  return function (this: RDD<unknown>, keyspace: string, table: string, options?: CassandraOptions) {
    const records = this[node];
    return new CassandraRDD({
      session: records.session,
      options: { ...options, keyspace, table },
      join: { records, type },
    });
  };
}

function repartition(this: RDD<unknown>, keyspace: string, table: string, perHost = 10, options?: CassandraOptions) {
  return new RDD(byReplica(this[node], { ...options, keyspace, table }, perHost));
}

Object.defineProperties(RDD.prototype, {
  joinWithCassandraTable: { value: joining('inner') },
  leftJoinWithCassandraTable: { value: joining('left') },
  repartitionByCassandraReplica: { value: repartition },
});
