import { present } from '../../../errors/error.ts';
import type { DataType, Field } from '../../../plan/types.ts';
import { cassandraError } from '../errors.ts';
import { findByName } from '../names.ts';
import { type Column, isKey } from '../schema.ts';
import { type CqlField, type CqlType, sqlTypeOf } from '../types/cql-type.ts';

export interface MatchedColumns {
  /** The table's column for each given field. */
  readonly columns: Column[];
  /** The given fields, with the names of their columns and the types to cast them to. */
  readonly fields: Field[];
}

export function matchColumns(given: readonly Field[], all: readonly Column[], table: string): MatchedColumns {
  const pairs = pairByName(given, all, table);
  const columns = pairs.map(({ target }) => target);

  const missing = all.filter((column) => isKey(column) && !columns.includes(column)).map((column) => column.name);
  if (missing.length > 0) throw cassandraError('INCOMPATIBLE_DATA_FOR_TABLE.CANNOT_FIND_DATA', { table, missing });

  return { columns, fields: pairs.map(({ field, target }) => castField(field, target, table)) };
}

function pairByName<Target extends CqlField>(given: readonly Field[], targets: readonly Target[], table: string) {
  const taken = new Set<Target>();
  return given.map((field) => {
    const target = findByName(targets, field.name);
    if (!target) {
      const candidates = targets.map(({ name }) => name);
      throw cassandraError('UNRESOLVED_COLUMN.WITH_SUGGESTION', { table, name: field.name, candidates });
    }
    if (taken.has(target)) throw cassandraError('COLUMN_ALREADY_EXISTS', { table, name: target.name });
    taken.add(target);
    return { field, target };
  });
}

function castField(field: Field, target: CqlField, parent: string): Field {
  const type = castType(field.type, target.type, `${parent}.${target.name}`);
  return { name: target.name, type, nullable: field.nullable };
}

/** The SQL type of `target`, except where a cast to that would round a decimal or put a value in the wrong field. */
function castType(given: DataType, target: CqlType, path: string): DataType {
  if (given.kind === 'decimal' && (target.kind === 'decimal' || target.kind === 'varint')) return given;
  if (given.kind === 'array' && 'element' in target) {
    return { kind: 'array', element: castType(given.element, target.element, path) };
  }
  if (given.kind === 'map' && target.kind === 'map') {
    return {
      kind: 'map',
      key: castType(given.key, target.key, path),
      value: castType(given.value, target.value, path),
    };
  }
  if (given.kind === 'struct' && 'fields' in target) {
    // A struct that shares no name with its target, such as that of `struct(1, 'a')`, can only be meant by position.
    const byPosition =
      given.fields.length === target.fields.length && !given.fields.some(({ name }) => findByName(target.fields, name));
    const pairs = byPosition
      ? given.fields.map((field, index) => ({ field, target: present(target.fields[index], 'field') }))
      : pairByName(given.fields, target.fields, path);
    return { kind: 'struct', fields: pairs.map((pair) => castField(pair.field, pair.target, path)) };
  }
  return sqlTypeOf(target);
}
