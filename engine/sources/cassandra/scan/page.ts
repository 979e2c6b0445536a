import type { RecordBatch } from 'apache-arrow';

import { recordBatch } from '../../../arrow/schema.ts';
import { present } from '../../../errors/error.ts';
import { cassandraError } from '../errors.ts';
import type { Column } from '../schema.ts';
import { Cells } from '../types/cells.ts';
import { sqlTypeOf } from '../types/cql-type.ts';
import { decodeColumn } from '../types/decode.ts';
import { UnfitValue } from '../types/unfit.ts';
import type { RawPage } from './raw-pages.ts';

/** Where the cells of each column are. The pages come from one statement, which may have selected more than is wanted. */
function locate(pages: readonly RawPage[], rowCount: number): Cells[] {
  const first = present(pages[0], 'page');
  const bytes = pages.length === 1 ? first.bytes : Buffer.concat(pages.map((page) => page.bytes));
  const cells = Array.from({ length: first.columnCount }, () => new Cells(bytes, rowCount));
  for (let row = 0, position = 0; row < rowCount; row++) {
    for (const column of cells) position = column.addPrefixed(position, bytes.length);
  }
  return cells;
}

export function decodePages(pages: readonly RawPage[], columns: readonly Column[], table: string): RecordBatch {
  const rowCount = pages.reduce((sum, page) => sum + page.rowCount, 0);
  const cells = columns.length > 0 ? locate(pages, rowCount) : [];

  const data = columns.map(({ name, type }, index) => {
    try {
      return decodeColumn(type, present(cells[index], 'cells'));
    } catch (error) {
      if (!(error instanceof UnfitValue)) throw error;
      throw cassandraError('CASSANDRA_VALUE_NOT_READABLE', { table, column: name, reason: error.message });
    }
  });
  const fields = columns.map(({ name, type }) => ({ name, type: sqlTypeOf(type), nullable: true }));
  return recordBatch(fields, data, rowCount);
}
