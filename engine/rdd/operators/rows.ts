/** Operators between records and the rows of queries, which cross as Arrow batches. */
import type { RecordBatch } from 'apache-arrow';

import { decodeBatches, encodeBatches } from '../../arrow/ipc.ts';
import { numbered, recordBatch } from '../../arrow/schema.ts';
import { childOf, columnOf, rowsOf } from '../../arrow/values.ts';
import type { DataType, Field } from '../../plan/types.ts';
import { writePieces } from '../../shuffle/piece-files.ts';
import type { ThreadTask } from '../../threads/thread-task.ts';
import { conformed, namedBatch } from '../../udf/arrow.ts';
import { columnMaker, type UserCall } from '../../udf/evaluate.ts';
import { fromSqlValue, isPlainObject, toRow } from '../../values/user-values.ts';
import type { Value } from '../../values/value.ts';
import { iterableOf } from '../chunks.ts';
import type { OperatorTable, Work } from './operator.ts';

export interface BatchMapping {
  readonly fn: (batches: Iterable<RecordBatch>) => unknown;
  readonly input: readonly Field[];
  readonly output: readonly Field[];
}

function typesOf(fields: readonly Field[]): DataType[] {
  return fields.map(({ type }) => type);
}

/** The kernel cannot take rows while it gives some, so they wait in a file. */
function offer(batches: Iterable<RecordBatch>, task: ThreadTask): void {
  const path = task.call('newPath', 'batches');
  const pieces = Iterator.from(batches).map((batch) => (task.breathe(), encodeBatches([batch])));
  writePieces(path, pieces);
  task.call('offerBatches', path);
}

function isBare(record: unknown): boolean {
  return !Array.isArray(record) && !isPlainObject(record);
}

function argumentBatches(task: ThreadTask): IteratorObject<RecordBatch> {
  return task.read({ kind: 'arguments' }).flatMap(decodeBatches);
}

export const rowOperators = {
  async queryRows({ partition, task }: Work, { dataset, fields }: { dataset: number; fields: readonly Field[] }) {
    return Iterator.from(await task.open({ kind: 'query', dataset, partition }))
      .flatMap(decodeBatches)
      .map((batch) => rowsOf(batch, typesOf(fields)).map((row) => toRow(row, fields)));
  },

  /** A record is an object or an array, or else the value of the one column. Only the `wanted` columns go on. */
  toBatches({ input, task }: Work, { fields, wanted }: { fields: readonly Field[]; wanted: readonly number[] }) {
    const row = { name: 'record', type: { kind: 'struct', fields }, nullable: false } as const;
    const types = wanted.flatMap((index) => fields[index]?.type ?? []);

    const batchOf = (chunk: readonly unknown[]) => {
      const rows = chunk.map(
        (record) => fromSqlValue(fields.length === 1 && isBare(record) ? [record] : record, row) as Value[],
      );
      const valuesAt = (index = 0) => rows.map((values) => values[index] ?? null);
      return recordBatch(
        numbered(types),
        types.map((type, at) => columnOf(valuesAt(wanted[at]), type)),
        rows.length,
      );
    };
    offer(
      Iterator.from(input)
        .filter(({ length }) => length > 0)
        .map(batchOf),
      task,
    );
    return [];
  },

  /** Gives the first `kept` columns again, and one more for each call. */
  applyCalls(
    { task }: Work,
    { calls, types, kept }: { calls: readonly UserCall[]; types: readonly DataType[]; kept: number },
  ) {
    const makers = calls.map((call) => columnMaker(call, types));
    const fields = numbered([...types.slice(0, kept), ...calls.map(({ result }) => result.type)]);

    const extended = (batch: RecordBatch) => {
      const columns = Array.from({ length: kept }, (_unused, index) => childOf(batch.data, index));
      return recordBatch(fields, [...columns, ...makers.map((make) => make(batch))], batch.numRows);
    };
    offer(argumentBatches(task).map(extended), task);
    return [];
  },

  async applyToBatches({ task }: Work, { fn, input, output }: BatchMapping) {
    const result: unknown = await fn(argumentBatches(task).map((batch) => namedBatch(batch, input)));
    if (typeof result !== 'object' || result === null || !(Symbol.asyncIterator in result)) {
      offer(
        Iterator.from(iterableOf(result, 'mapInArrow')).flatMap((given) => conformed(given, output)),
        task,
      );
    } else for await (const given of result as AsyncIterable<unknown>) offer(conformed(given, output), task);
    return [];
  },
} satisfies OperatorTable;
