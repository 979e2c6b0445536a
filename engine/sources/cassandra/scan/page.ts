import type { RecordBatch } from 'apache-arrow';

import { recordBatch } from '../../../arrow/schema.ts';
import { present } from '../../../errors/error.ts';
import { cassandraError } from '../errors.ts';
import type { Column } from '../schema.ts';
import { Cells } from '../types/cells.ts';
import { UnfitValue } from '../types/codec.ts';
import { sqlTypeOf } from '../types/cql-type.ts';
import { decodeColumn } from '../types/decode.ts';
import type { RawPage } from './raw-pages.ts';

export interface DecodedPage {
  readonly batch: RecordBatch;
  /** The size of the rows on the wire. */
  readonly byteLength: number;
}

/** With no columns, each row still has one cell, since CQL cannot select nothing. */
export function decodePage({ rowCount, bytes }: RawPage, columns: readonly Column[], table: string): DecodedPage {
  const cells = Array.from({ length: Math.max(1, columns.length) }, () => new Cells(bytes, rowCount));
  let byteLength = 0;
  for (let row = 0; row < rowCount; row++) {
    for (const column of cells) byteLength = column.addPrefixed(byteLength);
  }

  const data = columns.map(({ name, type }, index) => {
    try {
      return decodeColumn(type, present(cells[index], 'cells'));
    } catch (error) {
      if (!(error instanceof UnfitValue)) throw error;
      throw cassandraError('CASSANDRA_VALUE_NOT_READABLE', { table, column: name, reason: error.message });
    }
  });
  const fields = columns.map(({ name, type }) => ({ name, type: sqlTypeOf(type), nullable: true }));
  return { batch: recordBatch(fields, data, rowCount), byteLength };
}
