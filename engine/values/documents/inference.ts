/** Finding one type for values of several, and spelling it. */
import { type DataType, decimal, type DecimalType, DOUBLE, type Field, isNumeric } from '../../plan/types.ts';
import { MAX_PRECISION, sameType, sqlTypeName, STRING, TIMESTAMP } from '../../plan/types.ts';
import { spelled } from '../../sql/column-types.ts';

const BIGINT_DIGITS = decimal(20, 0);

export type Merge = (left: DataType, right: DataType) => DataType;

/** An inferred struct has its fields in the order of their names. */
export function sortedStruct(entries: Iterable<readonly [string, DataType]>): DataType {
  const fields = Array.from(entries, ([name, type]): Field => ({ name, type, nullable: true }));
  return { kind: 'struct', fields: fields.sort((a, b) => Number(a.name > b.name) - Number(a.name < b.name)) };
}

function widerDecimal(left: DecimalType, right: DecimalType): DataType {
  const scale = Math.max(left.scale, right.scale);
  const precision = Math.max(left.precision - left.scale, right.precision - right.scale) + scale;
  return precision > MAX_PRECISION ? DOUBLE : decimal(precision, scale);
}

/** A merge of the types that inference gives, in which VOID means that nothing is known. `conflict` settles the rest. */
export function merging(conflict: Merge): Merge {
  return function merge(left, right): DataType {
    if (left.kind === 'void') return right;
    if (right.kind === 'void' || sameType(left, right)) return left;

    const kinds = [left.kind, right.kind];
    if (isNumeric(left) && isNumeric(right)) {
      const exact = (type: DataType) => (type.kind === 'decimal' ? type : BIGINT_DIGITS);
      return kinds.includes('double') ? DOUBLE : widerDecimal(exact(left), exact(right));
    }
    if (kinds.includes('date') && kinds.includes('timestamp')) return TIMESTAMP;
    if (left.kind === 'array' && right.kind === 'array') {
      return { kind: 'array', element: merge(left.element, right.element) };
    }
    if (left.kind !== 'struct' || right.kind !== 'struct') return conflict(left, right);

    const types = new Map(left.fields.map(({ name, type }) => [name, type]));
    for (const { name, type } of right.fields) types.set(name, merge(types.get(name) ?? type, type));
    return sortedStruct(types);
  };
}

/** The type without its structs that have no fields. What only ever held NULL becomes `unknown`, or goes too if that is null. */
export function settle(type: DataType, unknown: DataType | null = STRING): DataType | undefined {
  if (type.kind === 'void') return unknown ?? undefined;
  if (type.kind === 'array') {
    const element = settle(type.element, unknown);
    return element && { kind: 'array', element };
  }
  if (type.kind !== 'struct') return type;

  const fields = type.fields.flatMap((field) => {
    const settled = field.name === '' ? undefined : settle(field.type, unknown);
    return settled ? [{ ...field, type: settled }] : [];
  });
  return fields.length > 0 ? { kind: 'struct', fields } : undefined;
}

/** The type as the `schema_of` functions spell it. */
export function schemaText(type: DataType, structWord: 'STRUCT' | 'OBJECT' = 'STRUCT'): string {
  if (type.kind === 'array') return `ARRAY<${schemaText(type.element, structWord)}>`;
  if (type.kind !== 'struct') return sqlTypeName(type);

  const fields = type.fields.map((field) => `${spelled(field.name)}: ${schemaText(field.type, structWord)}`);
  return `${structWord}<${fields.join(', ')}>`;
}
