import { driverOnly } from '../../closures/parcel.ts';
import type { JobScope } from '../../driver/job-scopes.ts';
import { poolOf, type PoolOptions } from '../../driver/pools.ts';
import { checkOptions, invalidArgument } from '../../errors/arguments.ts';
import { unsupported } from '../../errors/error.ts';
import { union } from '../../rdd/narrow.ts';
import * as origins from '../../rdd/origins.ts';
import type { SessionState } from '../../session/state.ts';
import type { Row } from '../../values/user-values.ts';
import { CassandraRDD } from './cassandra/cassandra-rdd.ts';
import './cassandra/methods.ts';
import './cassandra/writes.ts';
import type { CassandraOptions } from './cassandra/queries.ts';
import { nodeOf, RDD } from './rdd.ts';
import { Accumulator, Broadcast } from './shared-variables.ts';
import { type Inferred, syncFunction } from './types.ts';

export interface AccumulatorParam<Value, Added> {
  readonly add: (total: Value, added: Added) => Value;
  readonly merge: (a: Value, b: Value) => Value;
  readonly name?: string;
}

const localProperties = {
  'spark.scheduler.pool': 'pool',
  'spark.jobGroup.id': 'group',
  'spark.job.description': 'description',
} as const;

function scopeField(key: string) {
  if (Object.hasOwn(localProperties, key)) return localProperties[key as keyof typeof localProperties];
  throw unsupported(`The local property "${key}" (there are ${Object.keys(localProperties).join(', ')})`);
}

/** Makes RDDs and shared variables, and controls the jobs of a session, those of DataFrames included. */
export class SparkContext {
  readonly #session: SessionState;

  /** Get one from `spark.sparkContext`. */
  constructor(session: SessionState) {
    this.#session = session;
  }

  get [driverOnly](): string {
    return 'the SparkContext';
  }

  /** The address of the web UI on the driver's machine, unless `spark.ui.enabled` is off. */
  get uiWebUrl(): string | undefined {
    return this.#session.driver.uiUrl;
  }

  get defaultParallelism(): number {
    return origins.defaultParallelism(this.#session);
  }

  parallelize<T extends Inferred>(records: Iterable<T>, numSlices = this.defaultParallelism): RDD<T> {
    return new RDD(origins.parallelized(this.#session, records, numSlices));
  }

  /** Numbers from `start` up to but not including `end`. With one argument, from 0. */
  range(start: number, end?: number, step = 1, numSlices = this.defaultParallelism): RDD<number> {
    return new RDD(origins.range(this.#session, end === undefined ? 0 : start, end ?? start, step, numSlices));
  }

  /** The lines of UTF-8 files. `paths` are files, folders or patterns, between commas. A compressed file is one partition. */
  textFile(paths: string, minPartitions = this.defaultParallelism): RDD<string> {
    return new RDD(origins.textFiles(this.#session, 'lines', paths, minPartitions));
  }

  /** Each file's URL, and all of its text. */
  wholeTextFiles(paths: string, minPartitions = this.defaultParallelism): RDD<[string, string]> {
    return new RDD(origins.textFiles(this.#session, 'wholeFiles', paths, minPartitions));
  }

  /** The rows of a table, by token range. Those of one Cassandra partition are neighbours, in its clustering order. */
  cassandraTable<T = Row>(keyspace: string, table: string, options?: CassandraOptions): CassandraRDD<T> {
    return new CassandraRDD({ session: this.#session, options: { ...options, keyspace, table } });
  }

  emptyRDD<T = never>(): RDD<T> {
    return new RDD(origins.empty(this.#session));
  }

  union<T>(rdds: readonly RDD<T>[]): RDD<T> {
    const [first, ...rest] = rdds.map((rdd) => nodeOf(rdd, 'union'));
    return first ? new RDD(union([first, ...rest])) : this.emptyRDD();
  }

  broadcast<Value>(value: Value): Broadcast<Value> {
    return new Broadcast(this.#session, value);
  }

  /** A sum; or, given how to add to it, any value. That one's `zero` is where each task starts. */
  accumulator(initial: number, name?: string): Accumulator<number>;
  accumulator(initial: bigint, name?: string): Accumulator<bigint, bigint | number>;
  accumulator<Value, Added = Value>(zero: Value, param: AccumulatorParam<Value, Added>): Accumulator<Value, Added>;
  accumulator(initial: unknown, given?: string | AccumulatorParam<unknown, unknown>): Accumulator<unknown> {
    if (typeof given === 'object') {
      const [add, merge] = [syncFunction(given.add, 'accumulator'), syncFunction(given.merge, 'accumulator')];
      return new Accumulator(this.#session, { kind: 'custom', zero: initial, add, merge }, initial, given.name);
    }
    if (typeof initial !== 'number' && typeof initial !== 'bigint')
      throw invalidArgument('An accumulator of anything but a number needs { add, merge }.');
    return new Accumulator(this.#session, { kind: 'sum', zero: typeof initial === 'number' ? 0 : 0n }, initial, given);
  }

  longAccumulator(name?: string): Accumulator<number> {
    return this.accumulator(0, name);
  }

  doubleAccumulator(name?: string): Accumulator<number> {
    return this.accumulator(0, name);
  }

  collectionAccumulator<T>(name?: string): Accumulator<T[], T> {
    return new Accumulator<T[], T>(this.#session, { kind: 'list', zero: [] }, [], name);
  }

  /** In a cluster it must be a folder that all pods share. Checkpoints are not deleted. */
  setCheckpointDir(path: string): void {
    this.#session.setCheckpointDir(path);
  }

  getCheckpointDir(): string | undefined {
    return this.#session.checkpointDir;
  }

  /** Runs `work`, and puts every job that it starts, however late, in this group and pool and under this signal. */
  withJobs<Result>(scope: JobScope, work: () => Result): Result {
    return this.#session.driver.scopes.within(checkOptions(scope, ['group', 'description', 'pool', 'signal']), work);
  }

  /** For the jobs that the calling function starts from now on. */
  setJobGroup(group: string, description?: string): void {
    this.#session.driver.scopes.enter({ group, description });
  }

  clearJobGroup(): void {
    this.#session.driver.scopes.enter({ group: undefined, description: undefined });
  }

  /** As `setJobGroup`, for `spark.scheduler.pool`. Null clears it. */
  setLocalProperty(key: string, value: string | null): void {
    this.#session.driver.scopes.enter({ [scopeField(key)]: value ?? undefined });
  }

  getLocalProperty(key: string): string | undefined {
    return this.#session.driver.scopes.current[scopeField(key)];
  }

  /** As a pool in `spark.scheduler.allocation.file`. */
  definePool(name: string, options: PoolOptions): void {
    this.#session.driver.scopes.define(poolOf(name, checkOptions(options, ['weight', 'minShare', 'schedulingMode'])));
  }

  /** Those that are running reject with `SPARK_JOB_CANCELLED`. Later jobs of the group run. */
  cancelJobGroup(group: string): void {
    this.#session.driver.scopes.cancelGroup(group);
  }

  cancelAllJobs(): void {
    this.#session.driver.scopes.cancelAll();
  }
}
