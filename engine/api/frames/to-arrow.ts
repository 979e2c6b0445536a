import { Field, makeData, RecordBatch, Schema, Struct, Table } from 'apache-arrow';

import { arrowType } from '../../arrow/schema.ts';
import { checkDistinctNames } from '../../values/user-values.ts';
import type { Frame } from './frame.ts';

/** The engine's batches name their columns by position. These share their buffers, under the real names. */
export async function arrowTable({ session, relation, columns }: Frame): Promise<Table> {
  checkDistinctNames(columns);
  const schema = new Schema(columns.map(({ name, type, nullable }) => new Field(name, arrowType(type), nullable)));
  const type = new Struct(schema.fields);

  const batches = (await Array.fromAsync(session.batches(relation))).flat();
  const renamed = batches.map(
    ({ numRows, data }) => new RecordBatch(schema, makeData({ type, length: numRows, children: data.children })),
  );
  return new Table(schema, renamed);
}
