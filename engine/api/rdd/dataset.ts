import { driverOnly } from '../../closures/parcel.ts';
import type { Field } from '../../plan/types.ts';
import type { StorageLevel } from '../../storage/levels.ts';
import type { RDD } from './rdd.ts';
import type { Inferred, Produced } from './types.ts';

/** Makes a DataFrame of records, with these columns, those of a schema's text, or else inferred ones. */
export type ToFrame<Frame> = (records: RDD<unknown>, columns: readonly Field[] | string | undefined) => Promise<Frame>;

/** A DataFrame's rows as values of a type, from `df.as(schema)`. All that an RDD can do besides is behind `rdd`. */
export class TypedRows<T, Frame> {
  readonly rdd: RDD<T>;
  readonly #toFrame: ToFrame<Frame>;
  /** Known until the rows are mapped. */
  readonly #columns: readonly Field[] | undefined;

  constructor(rdd: RDD<T>, toFrame: ToFrame<Frame>, columns?: readonly Field[]) {
    this.rdd = rdd;
    this.#toFrame = toFrame;
    this.#columns = columns;
  }

  get [driverOnly](): string {
    return 'a Dataset';
  }

  map<U extends Inferred>(fn: (row: T) => U): TypedRows<U, Frame> {
    return new TypedRows(this.rdd.map(fn), this.#toFrame);
  }

  flatMap<U extends Inferred>(fn: (row: T) => Iterable<U>): TypedRows<U, Frame> {
    return new TypedRows(this.rdd.flatMap(fn), this.#toFrame);
  }

  mapPartitions<U extends Inferred>(fn: (rows: IteratorObject<T, undefined>) => Produced<U>): TypedRows<U, Frame> {
    return new TypedRows(this.rdd.mapPartitions(fn), this.#toFrame);
  }

  filter<U extends T>(fn: (row: T) => row is U): TypedRows<U, Frame>;
  filter(fn: (row: T) => unknown): TypedRows<T, Frame>;
  filter(fn: (row: T) => unknown): TypedRows<T, Frame> {
    return new TypedRows(this.rdd.filter(fn), this.#toFrame, this.#columns);
  }

  cache(): this {
    return this.persist();
  }

  persist(level: StorageLevel | StorageLevel['name'] = 'MEMORY_AND_DISK'): this {
    this.rdd.persist(level);
    return this;
  }

  async unpersist(): Promise<this> {
    await this.rdd.unpersist();
    return this;
  }

  collect(): Promise<T[]> {
    return this.rdd.collect();
  }

  count(): Promise<number> {
    return this.rdd.count();
  }

  take(count: number): Promise<T[]> {
    return this.rdd.take(count);
  }

  async first(): Promise<T | undefined> {
    return (await this.take(1))[0];
  }

  /** Rows that have not been mapped keep their columns. For others give a schema, or the types are inferred by a job. */
  toDF(schema?: string): Promise<Frame> {
    return this.#toFrame(this.rdd, schema ?? this.#columns);
  }
}
