import { Readable } from 'node:stream';

import { decodeBatches, encodeBatches } from '../arrow/ipc.ts';
import { numbered, recordBatch } from '../arrow/schema.ts';
import { columnOf } from '../arrow/values.ts';
import type { Field } from '../plan/types.ts';
import type { Value } from '../values/value.ts';
import { GeneratedSource } from './generated.ts';
import type { ScanInput, Source, Table } from './source.ts';

const ROWS_PER_SPLIT = 20_000;

/** Rows that the driver holds. They travel to executors with the tasks that read them. */
export function memoryTable(fields: readonly Field[], rows: readonly (readonly Value[])[]): Table<null, Uint8Array> {
  return {
    name: 'local rows',
    fields,
    measure: () => Promise.resolve({ rows: rows.length }),
    planScan(request) {
      const splits = [];
      for (let start = 0; start < rows.length; start += ROWS_PER_SPLIT) {
        const slice = rows.slice(start, start + ROWS_PER_SPLIT);
        const columns = request.fields.map((field) => {
          const index = fields.indexOf(field);
          return columnOf(
            slice.map((row) => row[index] ?? null),
            field.type,
          );
        });
        splits.push({
          part: encodeBatches([recordBatch(numbered(request.fields.map(({ type }) => type)), columns, slice.length)]),
          replicas: [],
        });
      }
      return Promise.resolve({ scan: null, splits, bytes: splits.reduce((total, { part }) => total + part.length, 0) });
    },
  };
}

export class MemorySource extends GeneratedSource implements Source<null, Uint8Array> {
  read(_scan: null, parts: readonly Uint8Array[]): ScanInput {
    return { kind: 'batches', batches: Readable.from(parts.flatMap(decodeBatches)) };
  }
}
