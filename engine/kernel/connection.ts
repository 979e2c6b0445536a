import duckdb from '@duckdb/node-bindings';
import type { RecordBatch } from 'apache-arrow';

import { childOf, rowsOf } from '../arrow/values.ts';
import { RingsideError } from '../errors/error.ts';
import { type Sql, typeSql } from '../functions/sql-text.ts';
import type { DataType } from '../plan/types.ts';
import type { Value } from '../values/value.ts';
import { translateError } from './errors.ts';
import { logicalType } from './logical-types.ts';
import { readChunk } from './read-vector.ts';
import { writeVector } from './write-vector.ts';

const INTERRUPT_EVERY_MS = 20;

interface Computed {
  readonly table: Sql;
  readonly rows: number;
}

/** One line of work in a kernel: statements run one after another, and its temporary tables go when it is disposed. */
export class Connection implements Disposable {
  readonly #handle: duckdb.Connection;
  readonly #signal: AbortSignal | undefined;
  readonly #disposers: (() => void)[] = [];
  #tables = 0;

  constructor(handle: duckdb.Connection, signal?: AbortSignal) {
    this.#handle = handle;
    this.#signal = signal;
  }

  /** An interrupt is lost if it comes while the statement still waits for a thread, so it is repeated. */
  async #interruptible<Result>(start: () => Promise<Result>): Promise<Result> {
    this.#signal?.throwIfAborted();
    let timer: NodeJS.Timeout | undefined;
    const interrupt = () => (timer = setInterval(() => duckdb.interrupt(this.#handle), INTERRUPT_EVERY_MS));
    this.#signal?.addEventListener('abort', interrupt);
    try {
      return await start();
    } catch (error) {
      this.#signal?.throwIfAborted();
      throw translateError(error);
    } finally {
      clearInterval(timer);
      this.#signal?.removeEventListener('abort', interrupt);
    }
  }

  run(statement: Sql): Promise<duckdb.Result> {
    return this.#interruptible(() => duckdb.query(this.#handle, statement));
  }

  /** All of a small result, whose columns have these types. */
  async rows(query: Sql, types: readonly DataType[]): Promise<Value[][]> {
    const result = await this.run(query);
    return Array.from({ length: duckdb.result_chunk_count(result) }, (_unused, index) =>
      rowsOf(readChunk(duckdb.result_get_chunk(result, index), types), types),
    ).flat();
  }

  /** Runs COPY or CREATE TABLE AS, and gives the number of rows that it wrote. */
  async write(statement: Sql): Promise<number> {
    const [[count] = []] = await this.rows(statement, [{ kind: 'bigint' }]);
    return Number(count ?? 0);
  }

  /**
   * A result of any size. A stream from the kernel ends without a word when its query fails, so the query first runs into a
   * table, which can spill, and what is streamed from there is counted.
   */
  async *batches(query: Sql, types: readonly DataType[]): AsyncGenerator<RecordBatch> {
    yield* this.drain(await this.compute(query), types);
  }

  /** Runs a query into a table, which can spill. */
  async compute(query: Sql): Promise<Computed> {
    const table = `result_${this.#tables++}`;
    return { table, rows: await this.write(`CREATE TEMP TABLE ${table} AS ${query}`) };
  }

  /** Streams such a table's rows, and drops it. */
  async *drain({ table, rows }: Computed, types: readonly DataType[]): AsyncGenerator<RecordBatch> {
    let remaining = rows;
    if (remaining === 0) return;

    const result = await this.#interruptible(async () =>
      duckdb.execute_pending(duckdb.pending_prepared_streaming(await duckdb.prepare(this.#handle, `FROM ${table}`))),
    );
    while (remaining > 0) {
      const chunk = await this.#interruptible(() => duckdb.fetch_chunk(result));
      const size = chunk ? duckdb.data_chunk_get_size(chunk) : 0;
      if (!chunk || size === 0) {
        throw new RingsideError('INCOMPLETE_RESULT', `The kernel lost ${remaining} rows of a result.`, {
          transient: true,
        });
      }
      remaining -= size;
      yield readChunk(chunk, types);
    }
    await this.run(`DROP TABLE ${table}`);
  }

  /** Computes a query now, and gives a query for its rows. */
  async keep(query: Sql): Promise<Sql> {
    const { table } = await this.compute(query);
    return `SELECT * FROM ${table}`;
  }

  /** Puts batches in a table, which can spill, and gives a query for them. It stops reading once it has `limit` rows. */
  async land(
    batches: AsyncIterable<RecordBatch> | Iterable<RecordBatch>,
    types: readonly DataType[],
    limit = Infinity,
  ): Promise<Sql> {
    const table = `input_${this.#tables++}`;
    const columns = types.map((type, index) => `a${index} ${typeSql(type)}`);
    await this.run(`CREATE TEMP TABLE ${table} (${columns.join(', ') || 'filler BOOLEAN'})`);

    const appender = duckdb.appender_create_ext(this.#handle, 'temp', 'main', table);
    let rows = 0;
    try {
      const chunk = types.length > 0 ? duckdb.create_data_chunk(types.map(logicalType)) : undefined;
      for await (const batch of batches) {
        this.#signal?.throwIfAborted();
        if (chunk) append(appender, chunk, batch, types);
        rows += batch.numRows;
        if (rows >= limit) break;
      }
    } finally {
      translating(() => duckdb.appender_close_sync(appender));
    }
    return types.length > 0 ? `SELECT * FROM ${table}` : `SELECT TRUE FROM range(${rows})`;
  }

  /** For letting go of files that its queries read. */
  onDispose(dispose: () => void): void {
    this.#disposers.push(dispose);
  }

  [Symbol.dispose](): void {
    duckdb.disconnect_sync(this.#handle);
    for (const dispose of this.#disposers.splice(0)) dispose();
  }
}

function translating(action: () => void): void {
  try {
    action();
  } catch (error) {
    throw translateError(error);
  }
}

function append(
  appender: duckdb.Appender,
  chunk: duckdb.DataChunk,
  batch: RecordBatch,
  types: readonly DataType[],
): void {
  const capacity = duckdb.vector_size();
  for (let start = 0; start < batch.numRows; start += capacity) {
    const count = Math.min(capacity, batch.numRows - start);
    duckdb.data_chunk_reset(chunk);
    types.forEach((type, index) =>
      writeVector(duckdb.data_chunk_get_vector(chunk, index), childOf(batch.data, index), type, start, count),
    );
    duckdb.data_chunk_set_size(chunk, count);
    translating(() => duckdb.append_data_chunk(appender, chunk));
  }
}
