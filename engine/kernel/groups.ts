/** A task's result as groups of rows, any run of which can be written as a file. It waits on disk, and is sorted a lot at a time. */
import { mkdir, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';

import { present } from '../errors/error.ts';
import { orderedSql } from '../functions/ordering.ts';
import { quote, type Sql } from '../functions/sql-text.ts';
import type { Attribute } from '../plan/expressions.ts';
import { BIGINT } from '../plan/types.ts';
import type { Grouping, RowGroup, TaskRows } from '../sources/source.ts';
import type { Connection } from './connection.ts';
import { copyToSql, readParquetSql } from './file-sql.ts';
import { columnSql, type ExpressionLowering, selectList } from './lower-expression.ts';

const LOT_BYTES = 32 * 2 ** 20;
/** The kernel keeps no more files open at once. */
const MOST_LOTS = 100;
/** Each open file holds a row group in memory. */
const ROW_GROUP_SIZE = 8192;
const PLACE = 'file_row_number';

export class GroupedResult {
  readonly #connection: Connection;
  readonly #lowering: ExpressionLowering;
  readonly #keys: readonly Attribute[];
  readonly #sortBy: readonly Attribute[];
  readonly #columns: readonly Attribute[];

  constructor(connection: Connection, lowering: ExpressionLowering, output: readonly Attribute[], grouping: Grouping) {
    const at = (places: readonly number[]) => places.map((place) => present(output[place], 'column'));
    this.#connection = connection;
    this.#lowering = lowering;
    this.#keys = at(grouping.keys);
    this.#sortBy = at(grouping.sortBy);
    this.#columns = at(grouping.columns);
  }

  /** `format` has the options of a COPY whose files keep the kernel's types. */
  async *groups(query: Sql, dir: string, format: string): AsyncGenerator<RowGroup> {
    await mkdir(dir, { recursive: true });
    const options = `${format}, ROW_GROUP_SIZE ${ROW_GROUP_SIZE}`;
    const whole = join(dir, 'whole');
    const count = await this.#connection.write(`COPY (${query}) TO ${quote(whole)} (${options})`);
    const numbered = readParquetSql([whole], `, ${PLACE} = true`);
    const lots = Math.min(MOST_LOTS, Math.ceil((await stat(whole)).size / LOT_BYTES));

    if (this.#keys.length === 0) {
      yield { key: [], count, slice: (start, end) => this.#rows(numbered, PLACE, start, end) };
    } else if (lots <= 2) {
      yield* this.#sorted(numbered);
    } else {
      const lot = `hash(${this.#keys.map(columnSql).join(', ')}) % ${lots}`;
      const into = join(dir, 'lots');
      await this.#connection.write(
        `COPY (SELECT *, ${PLACE} AS place, ${lot} AS lot FROM ${numbered}) TO ${quote(into)} (${options}, PARTITION_BY (lot))`,
      );
      await rm(whole);

      for (const name of await readdir(into)) {
        const files = (await readdir(join(into, name))).map((file) => join(into, name, file));
        yield* this.#sorted(readParquetSql(files), 'place');
      }
    }
  }

  /** Rows that are equal in the keys and in `sortBy` keep the order that they came in. */
  async *#sorted(rows: Sql, place = PLACE): AsyncGenerator<RowGroup> {
    const keys = this.#keys.map(columnSql).join(', ');
    const orders = [...this.#keys, ...this.#sortBy].map(
      (column) => `${orderedSql(columnSql(column), column.type, this.#lowering)} NULLS FIRST`,
    );
    const kept = [...this.#keys, ...this.#columns].map(columnSql).join(', ');
    await this.#connection.run(
      `CREATE TEMP TABLE sorted_lot AS SELECT ${kept} FROM ${rows} ORDER BY ${orders.join(', ')}, ${place}`,
    );

    const found = await this.#connection.rows(
      `SELECT min(rowid), count(*), ${keys} FROM sorted_lot GROUP BY ${keys} ORDER BY 1`,
      [BIGINT, BIGINT, ...this.#keys.map(({ type }) => type)],
    );
    for (const [first, count, ...key] of found) {
      const slice = (start: number, end: number) =>
        this.#rows('sorted_lot', 'rowid', Number(first) + start, Number(first) + end);
      yield { key, count: Number(count), slice };
    }
    await this.#connection.run('DROP TABLE sorted_lot');
  }

  #rows(table: Sql, place: Sql, start: number, end: number): TaskRows {
    const columns = this.#columns;
    const query = `SELECT ${selectList(columns.map(columnSql))} FROM ${table} WHERE ${place} >= ${start} AND ${place} < ${end}`;
    return {
      batches: () =>
        this.#connection.batches(
          query,
          columns.map(({ type }) => type),
        ),
      toFile: (target) => this.#connection.write(copyToSql(query, columns, target, this.#lowering)),
    };
  }
}
