/** Between the engine's Arrow batches and those of users' functions, which may have other types for the same values. */
import * as arrow from 'apache-arrow';

import { fromArrow } from '../arrow/foreign.ts';
import { arrowType, numbered, recordBatch } from '../arrow/schema.ts';
import { columnOf } from '../arrow/values.ts';
import { present, RingsideError } from '../errors/error.ts';
import type { Field } from '../plan/types.ts';
import { shown } from '../rdd/chunks.ts';
import { fromSqlValue, toSqlValue } from '../values/user-values.ts';

function wrongResult(problem: string): RingsideError {
  return new RingsideError('UDF_RETURN_TYPE', problem);
}

/** A program may have a copy of Arrow of its own, whose classes are not ours. */
function hasMembers<Kind>(value: unknown, ...names: (keyof Kind & string)[]): value is Kind {
  return typeof value === 'object' && value !== null && names.every((name) => name in value);
}

export function namedBatch({ data, numRows }: arrow.RecordBatch, fields: readonly Field[]): arrow.RecordBatch {
  return recordBatch(fields, data.children, numRows);
}

export function columnOfValues(values: readonly unknown[], field: Field): arrow.Data {
  return columnOf(
    values.map((value) => fromSqlValue(value, field)),
    field.type,
  );
}

function columnOfVector(vector: arrow.Vector, field: Field): arrow.Data {
  const [only, ...others] = vector.data as readonly arrow.Data[];
  if (only && others.length === 0 && arrow.util.compareTypes(arrowType(field.type), vector.type as arrow.DataType))
    return only;

  const { fields, rows } = fromArrow(new arrow.Table({ [field.name]: new arrow.Vector(vector.data) }));
  const { type } = present(fields[0], 'column');
  return columnOfValues(
    rows.map(([value = null]) => toSqlValue(value, type)),
    field,
  );
}

/** From a vector, a typed array or an array of values. */
export function resultColumn(given: unknown, field: Field, rows: number): arrow.Data {
  const values = ArrayBuffer.isView(given) ? (arrow.makeVector(given as Float64Array) as arrow.Vector) : given;
  if (!Array.isArray(values) && !hasMembers<arrow.Vector>(values, 'data', 'type'))
    throw wrongResult(`\`${field.name}\` must give an Arrow vector or an array, not ${shown(given)}.`);
  if (values.length !== rows) throw wrongResult(`\`${field.name}\` gave ${values.length} values for ${rows} rows.`);
  return Array.isArray(values) ? columnOfValues(values, field) : columnOfVector(values, field);
}

/** From a batch or a table, whose columns are matched by name. */
export function conformed(given: unknown, fields: readonly Field[]): arrow.RecordBatch[] {
  if (hasMembers<arrow.Table>(given, 'batches')) return given.batches.flatMap((batch) => conformed(batch, fields));
  if (!hasMembers<arrow.RecordBatch>(given, 'getChild', 'numRows'))
    throw wrongResult(`The function of mapInArrow must give Arrow batches or tables, not ${shown(given)}.`);
  if (given.numRows === 0) return [];

  const names = given.schema.fields.map(({ name }) => name);
  if (names.length !== fields.length || !fields.every(({ name }) => names.includes(name))) {
    const declared = fields.map(({ name }) => name).join(', ');
    throw wrongResult(
      `The function of mapInArrow gave the columns ${names.join(', ')}, but its schema has ${declared}.`,
    );
  }
  const columns = fields.map((field) => resultColumn(given.getChild(field.name), field, given.numRows));
  return [recordBatch(numbered(fields.map(({ type }) => type)), columns, given.numRows)];
}
