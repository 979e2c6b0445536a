import { present } from '../../../errors/error.ts';
import type { DataType, Field } from '../../../plan/types.ts';
import { cassandraError } from '../errors.ts';
import { findByName } from '../names.ts';
import { type CqlField, type CqlType, sqlTypeOf } from '../types/cql-type.ts';
import { writeError } from './errors.ts';

export function columnNamed<Target extends { readonly name: string }>(
  name: string,
  targets: readonly Target[],
  table: string,
): Target {
  const target = findByName(targets, name);
  if (target) return target;
  const candidates = targets.map((candidate) => candidate.name);
  throw cassandraError('UNRESOLVED_COLUMN.WITH_SUGGESTION', { table, name, candidates });
}

export function pairByName<Target extends CqlField>(
  given: readonly Field[],
  targets: readonly Target[],
  table: string,
) {
  const taken = new Set<Target>();
  return given.map((field) => {
    const target = columnNamed(field.name, targets, table);
    if (taken.has(target)) throw writeError('COLUMN_ALREADY_EXISTS', { table, name: target.name });
    taken.add(target);
    return { field, target };
  });
}

/** The field with the name of its target, and the type to cast it to. */
export function castField(field: Field, target: CqlField, parent: string): Field {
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
