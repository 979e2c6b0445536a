import type { SortOrder } from '../plan/expressions.ts';
import { type DataType, isNested } from '../plan/types.ts';
import type { Lowering } from './definition.ts';
import { fieldSql, type Sql, structSql } from './sql-text.ts';

/**
 * A value that the kernel orders and compares as Spark does this one. Inside an array or a struct, the kernel puts NULL
 * last and Spark puts it first, so each part gets a flag in front of it.
 */
export function orderedSql(value: Sql, type: DataType, lowering: Lowering): Sql {
  if (!isNested(type)) return value;

  const flagged = (part: Sql, partType: DataType) =>
    structSql([`(${part} IS NOT NULL)`, orderedSql(part, partType, lowering)]);

  if (type.kind === 'array') {
    const element = lowering.variable();
    return `list_transform(${value}, lambda ${element}: ${flagged(element, type.element)})`;
  }
  const fields = type.kind === 'struct' ? type.fields : [];
  return lowering.share([value], (struct) => {
    const parts = fields.map((field, index) => flagged(fieldSql(struct, index), field.type));
    return `CASE WHEN ${struct} IS NOT NULL THEN ${structSql(parts)} END`;
  });
}

export function directionSql({ descending, nullsFirst }: Omit<SortOrder, 'expr'>): string {
  return `${descending ? 'DESC' : 'ASC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`;
}
