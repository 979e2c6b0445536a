import type { Table as ArrowTable } from 'apache-arrow';

import { driverOnly } from '../closures/parcel.ts';
import { isModifiable } from '../config/settings.ts';
import { RingsideError, unsupported } from '../errors/error.ts';
import { scanOf } from '../plan/analyzer/leaves.ts';
import { relationOf } from '../plan/analyzer/relation.ts';
import { BIGINT, type Field } from '../plan/types.ts';
import type { JobMetrics } from '../protocol/metrics.ts';
import { openSession } from '../session/launch.ts';
import type { SessionState } from '../session/state.ts';
import { execute } from '../session/statements.ts';
import { memoryTable } from '../sources/memory.ts';
import { rangeTable } from '../sources/range.ts';
import { parseFields, parseStatement } from '../sql/parse.ts';
import { fromSqlValue, inferType, literalOf, type SqlValue } from '../values/user-values.ts';
import type { Value } from '../values/value.ts';
import { fromArrow } from '../arrow/foreign.ts';
import { SessionCatalog } from './catalog.ts';
import { DataFrame } from './dataframe.ts';
import type { OptionValue } from './option-builder.ts';
import { SparkContext } from './rdd/context.ts';
import { RDD } from './rdd/rdd.ts';
import './rdd/to-frame.ts';
import { DataFrameReader } from './reader.ts';
import { UdfRegistration } from './udf-registration.ts';

let current: Promise<Session> | undefined;

/** A session's settings. */
export interface RuntimeConfig {
  /** The value, or else `fallback`, or else the setting's default. With no fallback, throws for a `spark.` key that does not exist. */
  get(key: string, fallback?: string): string | undefined;
  set(key: string, value: OptionValue): void;
  /** Puts a setting back to its default. */
  unset(key: string): void;
  /** Every setting that has been given a value. */
  getAll(): Record<string, string>;
  /** Whether `set` can change the setting, and that has an effect. */
  isModifiable(key: string): boolean;
}

export class SessionBuilder {
  readonly #entries = new Map<string, string>();

  appName(name: string): this {
    return this.config('spark.app.name', name);
  }

  /** `local[N]` or `local-cluster[EXECUTORS,CORES,MB]`. Leave it out of a program that is to run as a Job. */
  master(master: string): this {
    return this.config('spark.master', master);
  }

  /** A setting here wins over `--conf` and a Job's `conf`. */
  config(key: string, value: OptionValue): this {
    this.#entries.set(key, String(value));
    return this;
  }

  /** The session that is running, with these settings applied to it, or else a new one. */
  async getOrCreate(): Promise<Session> {
    const entries = Object.fromEntries(this.#entries);
    if (current) {
      const session = await current;
      for (const [key, value] of this.#entries) session.conf.set(key, value);
      return session;
    }

    current = openSession(entries).then(({ state, close }) => new Session(state, close));
    return current.catch((error: unknown) => {
      current = undefined;
      throw error;
    });
  }
}

function inferFields(rows: readonly object[]): readonly Field[] {
  const type = inferType(rows);
  if (type.kind === 'struct') return type.fields;
  throw new RingsideError('CANNOT_INFER_SCHEMA', "Give objects, or a schema such as 'id INT, name STRING'.");
}

function fromObjects(objects: readonly object[], schema: string | undefined) {
  const fields = schema === undefined ? inferFields(objects) : parseFields(schema);
  const row = { name: 'row', type: { kind: 'struct', fields }, nullable: false } as const;
  return { fields, rows: objects.map((given) => fromSqlValue(given, row) as Value[]) };
}

/** The way in: it runs SQL and makes DataFrames. */
export class Session {
  readonly conf: RuntimeConfig;
  readonly catalog: SessionCatalog;
  readonly sparkContext: SparkContext;
  readonly udf: UdfRegistration;
  readonly #state: SessionState;
  readonly #close: () => Promise<void>;
  #stopping: Promise<void> | undefined;

  static builder(): SessionBuilder {
    return new SessionBuilder();
  }

  /** Get one from {@link Session.builder}. */
  constructor(state: SessionState, close: () => Promise<void>) {
    this.#state = state;
    this.#close = close;
    this.catalog = new SessionCatalog(state);
    this.sparkContext = new SparkContext(state);
    this.udf = new UdfRegistration(state);
    this.conf = {
      get: (key, fallback) =>
        fallback === undefined ? state.settings.text(key) : (state.settings.given(key) ?? fallback),
      unset: (key) => state.unset(key),
      getAll: () => state.settings.entries(),
      isModifiable,
      set: (key, value) => state.configure({ [key]: String(value) }),
    };
  }

  get [driverOnly](): string {
    return 'the Session';
  }

  get read(): DataFrameReader {
    return new DataFrameReader(this.#state);
  }

  /**
   * One statement. A command, such as INSERT, has run when the promise resolves; a query runs at its first action.
   * `args` gives the values of `:name` as an object, or of `?` as an array. They stay values, whatever text they hold.
   */
  async sql(text: string, args: Readonly<Record<string, SqlValue>> | readonly SqlValue[] = []): Promise<DataFrame> {
    const entries: [string | number, unknown][] = Array.isArray(args) ? [...args.entries()] : Object.entries(args);
    const parameters = new Map(entries.map(([key, value]) => [key, literalOf(value)]));
    return new DataFrame(this.#state, await execute(this.#state, parseStatement(text), parameters));
  }

  /** A view, or a table such as `cassandra.iot.readings`. */
  table(name: string): Promise<DataFrame> {
    return this.read.table(name);
  }

  /** One BIGINT column, `id`, from `start` up to but not including `end`. With one argument, from 0. */
  range(start: number | bigint, end?: number | bigint, step: number | bigint = 1, partitions?: number): DataFrame {
    const args = [
      ...(end === undefined ? [0, start] : [start, end]),
      step,
      ...(partitions === undefined ? [] : [partitions]),
    ];
    const bounds = args.map((arg) => fromSqlValue(arg, { name: 'range', type: BIGINT, nullable: false }) as bigint);
    return new DataFrame(this.#state, relationOf(scanOf('range', rangeTable(bounds))));
  }

  /** Rows from an Arrow table, from objects or, given a schema such as `'id INT, name STRING'`, also from arrays. */
  createDataFrame(table: ArrowTable): DataFrame;
  createDataFrame(rows: readonly object[], schema?: string): DataFrame;
  createDataFrame(records: RDD<unknown>, schema: string): DataFrame;
  createDataFrame(data: ArrowTable | readonly object[] | RDD<unknown>, schema?: string): DataFrame {
    if (data instanceof RDD) {
      if (schema !== undefined) return data.toDF(schema);
      throw new RingsideError('CANNOT_INFER_SCHEMA', 'Give a schema with an RDD, or await rdd.toDF().');
    }
    if ('batches' in data && schema !== undefined) throw unsupported('A schema beside that of an Arrow table');
    const { fields, rows } = 'batches' in data ? fromArrow(data) : fromObjects(data, schema);
    return new DataFrame(this.#state, relationOf(scanOf('memory', memoryTable(fields, rows))));
  }

  /** Totals over all that the driver has run so far, as a Job's status shows them. */
  metrics(): JobMetrics {
    return this.#state.driver.dispatcher.metrics;
  }

  /** Ends the session. Locally this also stops its executors and deletes their files. */
  stop(): Promise<void> {
    if (!this.#stopping) {
      current = undefined;
      this.#state.stop();
    }
    return (this.#stopping ??= this.#close());
  }

  /** Lets `await using` stop it. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.stop();
  }
}
