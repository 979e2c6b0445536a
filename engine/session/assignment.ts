/** Spark's store assignment: which of a query's columns goes into which of a table's, and as what. */
import { checkDistinct } from '../catalog/names.ts';
import { errorTable, present, unsupported } from '../errors/error.ts';
import { bindCall } from '../functions/registry.ts';
import { quotedType } from '../functions/signatures.ts';
import { quotedName } from '../plan/analyzer/errors.ts';
import { sameName, Scope, unresolvedColumn } from '../plan/analyzer/scope.ts';
import { canStore } from '../plan/coercion.ts';
import { type Attribute, cast, type Expr, literal, newAttribute } from '../plan/expressions.ts';
import { type DataType, isFloating, isNumeric, sameType, STRING } from '../plan/types.ts';
import { hasLimit, plainType } from '../sql/column-types.ts';
import type { Column, Insert } from '../sql/statements.ts';

interface Arity {
  table: string;
  columns: readonly string[];
  given: number;
}

const arity = ({ table, columns, given }: Arity) =>
  `Cannot write to ${table}: the query gives ${given} columns for its ${columns.length} (${columns.join(', ')}).`;

const assignmentError = errorTable({
  'INSERT_COLUMN_ARITY_MISMATCH.TOO_MANY_DATA_COLUMNS': arity,
  'INSERT_COLUMN_ARITY_MISMATCH.NOT_ENOUGH_DATA_COLUMNS': arity,
  'INCOMPATIBLE_DATA_FOR_TABLE.CANNOT_SAFELY_CAST': (p: { name: string; from: string; to: string }) =>
    `Cannot safely store ${p.from} in column ${p.name}, which is ${p.to}. Cast it.`,
  'INCOMPATIBLE_DATA_FOR_TABLE.EXTRA_COLUMNS': (p: { table: string; name: string }) =>
    `Cannot write to ${p.table}: it has no column ${p.name}.`,
  'INCOMPATIBLE_DATA_FOR_TABLE.AMBIGUOUS_COLUMN_NAME': (p: { table: string; name: string }) =>
    `Cannot write to ${p.table}: the query has two columns named ${p.name}.`,
});

export function columnNamed<Named extends { readonly name: string }>(name: string, columns: readonly Named[]): Named {
  const column = columns.find((candidate) => sameName(candidate.name, name));
  if (column) return column;
  const known = columns.map((other) => newAttribute({ name: other.name, type: STRING, nullable: true }));
  throw unresolvedColumn({ kind: 'name', parts: [name] }, [Scope.of(known)]);
}

export function storedAs(value: Expr, type: DataType, name: string): Expr {
  if (canStore(value.type, type)) return cast(value, type);
  const details = { name: quotedName([name]), from: quotedType(value.type), to: quotedType(type) };
  throw assignmentError('INCOMPATIBLE_DATA_FOR_TABLE.CANNOT_SAFELY_CAST', details);
}

/** The value as a column of a table holds it. Whatever the ANSI setting, one that does not fit is an error. */
export function fitted(value: Expr, { name, type: declared }: Column): Expr {
  const type = plainType(declared);
  if (isNumeric(value.type) && isNumeric(type) && !isFloating(type) && !sameType(value.type, type)) {
    return bindCall('$fit_number', [value, cast(value, type, 'try'), literal(quotedName([name]), STRING)]);
  }
  const stored = storedAs(value, type, name);
  return hasLimit(declared) ? bindCall('$fit_lengths', [stored, literal(JSON.stringify(declared), STRING)]) : stored;
}

function fieldNames(type: DataType): string[] {
  if (type.kind === 'array') return fieldNames(type.element);
  if (type.kind === 'map') return [...fieldNames(type.key), ...fieldNames(type.value)];
  return type.kind === 'struct' ? type.fields.flatMap((field) => [field.name, ...fieldNames(field.type)]) : [];
}

function matchedByName(given: readonly Attribute[], columns: readonly Column[], table: string): Map<Column, Attribute> {
  const matches = new Map<Column, Attribute>();
  for (const value of given) {
    const details = { table, name: quotedName([value.name]) };
    const column = columns.find(({ name }) => sameName(name, value.name));
    if (!column) throw assignmentError('INCOMPATIBLE_DATA_FOR_TABLE.EXTRA_COLUMNS', details);
    if (matches.has(column)) throw assignmentError('INCOMPATIBLE_DATA_FOR_TABLE.AMBIGUOUS_COLUMN_NAME', details);

    const own = fieldNames(value.type).join();
    if (own !== '' && !sameName(own, fieldNames(plainType(column.type)).join())) {
      throw unsupported(`Matching by name the fields of ${details.name}, which differ from the table's,`);
    }
    matches.set(column, value);
  }
  return matches;
}

export type Matching = Pick<Insert, 'target' | 'columns' | 'byName'>;

/** Columns are matched by position with the statement's list of columns, or else with the table's, unless it says BY NAME. */
export function matched(
  given: readonly Attribute[],
  columns: readonly Column[],
  matching: Matching,
): Map<Column, Attribute> {
  const { target, byName } = matching;
  const table = quotedName(target.name);
  checkDistinct(matching.columns ?? []);
  const targets = matching.columns?.map((name) => columnNamed(name, columns)) ?? columns;

  if (given.length > targets.length || (given.length < targets.length && !byName)) {
    const subclass = given.length > targets.length ? 'TOO_MANY_DATA_COLUMNS' : 'NOT_ENOUGH_DATA_COLUMNS';
    const details = { table, columns: targets.map(({ name }) => name), given: given.length };
    throw assignmentError(`INSERT_COLUMN_ARITY_MISMATCH.${subclass}`, details, { position: target.position });
  }
  if (byName) return matchedByName(given, columns, table);
  return new Map(targets.map((column, index) => [column, present(given[index], 'column')]));
}
