import type { RecordBatch } from 'apache-arrow';

import { numbered, recordBatch } from '../../arrow/schema.ts';
import { columnOf } from '../../arrow/values.ts';
import type { DataType } from '../../plan/types.ts';
import type { Value } from '../../values/value.ts';

const BATCH_ROWS = 2048;
const BATCH_TEXT_LENGTH = 4 * 2 ** 20;

/** Gathers rows into batches, so that many small files make few. */
export class RowBatches {
  readonly #types: readonly DataType[];
  #rows: (readonly Value[])[] = [];
  #textLength = 0;

  constructor(types: readonly DataType[]) {
    this.#types = types;
  }

  /** Gives the batches that these rows fill. */
  *add(rows: Iterable<readonly Value[]>): Generator<RecordBatch> {
    for (const row of rows) {
      for (const value of row)
        if (typeof value === 'string' || value instanceof Uint8Array) this.#textLength += value.length;
      if (this.#rows.push(row) === BATCH_ROWS || this.#textLength > BATCH_TEXT_LENGTH) yield* this.flush();
    }
  }

  flush(): RecordBatch[] {
    const rows = this.#rows;
    if (rows.length === 0) return [];
    this.#rows = [];
    this.#textLength = 0;

    const column = (type: DataType, index: number) =>
      columnOf(
        rows.map((row) => row[index] ?? null),
        type,
      );
    return [recordBatch(numbered(this.#types), this.#types.map(column), rows.length)];
  }
}
