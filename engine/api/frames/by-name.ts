/** Lines up the columns of two DataFrames, and the fields of their structs, by name. */
import { checkDistinct } from '../../catalog/names.ts';
import { sameName } from '../../plan/analyzer/scope.ts';
import { literal } from '../../plan/expressions.ts';
import { type DataType, type Field, mapAtomicTypes, sameType, VOID } from '../../plan/types.ts';
import type { Column } from '../columns/column.ts';
import { listSyntax } from '../columns/syntax.ts';
import { when } from '../functions/basics.ts';
import { struct } from '../functions/collections.ts';
import { transform, transform_values } from '../functions/lambdas.ts';
import { columnsNamed } from './duplicates.ts';
import { columnFor, type Frame } from './frame.ts';

function fieldNamed<Found extends Field>(fields: readonly Found[], name: string): Found | undefined {
  return fields.find((field) => sameName(field.name, name));
}

/** The left fields, then those that only the right has. */
function mergedFields(left: readonly Field[], right: readonly Field[]): Field[] {
  const shared = left.map((field) => ({ ...field, type: merged(field.type, fieldNamed(right, field.name)?.type) }));
  return [...shared, ...right.filter(({ name }) => !fieldNamed(left, name))];
}

function merged(left: DataType, right: DataType | undefined): DataType {
  if (left.kind === 'struct' && right?.kind === 'struct')
    return { ...left, fields: mergedFields(left.fields, right.fields) };
  if (left.kind === 'array' && right?.kind === 'array')
    return { ...left, element: merged(left.element, right.element) };
  if (left.kind === 'map' && right?.kind === 'map') return { ...left, value: merged(left.value, right.value) };
  return left;
}

function nullFor({ name, type }: Field): Column {
  return columnFor(literal(null, type)).as(name);
}

/** The value with the fields of `wanted`, in that order. Types are left for the union to widen. */
function reshaped(value: Column, type: DataType, wanted: DataType, fillsGaps: boolean): Column {
  const shape = (whole: DataType) => mapAtomicTypes(whole, () => VOID);
  if (sameType(shape(type), shape(wanted))) return value;

  if (type.kind === 'array' && wanted.kind === 'array') {
    return transform(value, (element) => reshaped(element, type.element, wanted.element, fillsGaps));
  }
  if (type.kind === 'map' && wanted.kind === 'map') {
    return transform_values(value, (_key, entry) => reshaped(entry, type.value, wanted.value, fillsGaps));
  }
  if (type.kind !== 'struct' || wanted.kind !== 'struct') return value;

  const fields = wanted.fields.map((field) => {
    const own = fieldNamed(type.fields, field.name);
    if (!own && fillsGaps) return nullFor(field);
    return reshaped(value.getField(field.name), own?.type ?? field.type, field.type, fillsGaps).as(field.name);
  });
  return when(value.isNotNull(), struct(fields));
}

function withFields(frame: Frame, wanted: readonly Field[], fillsGaps: boolean): Frame {
  const { columns } = frame;
  const items = wanted.map((field) => {
    const own = fillsGaps ? fieldNamed(columns, field.name) : columnsNamed(columns, field.name)[0];
    return own ? reshaped(columnFor(own), own.type, field.type, fillsGaps).as(field.name) : nullFor(field);
  });
  return frame.select(listSyntax(items));
}

/** Unless gaps are filled with NULL, a column that only the right has stays, so that the union refuses it. */
export function alignedByName(left: Frame, right: Frame, fillsGaps: boolean): [Frame, Frame] {
  for (const { columns } of [left, right]) checkDistinct(columns.map(({ name }) => name));
  const wanted = mergedFields(left.columns, right.columns);
  return [fillsGaps ? withFields(left, wanted, true) : left, withFields(right, wanted, fillsGaps)];
}
