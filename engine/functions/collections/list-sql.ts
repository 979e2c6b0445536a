/** The kernel's lists and lambdas. Positions count from 1 here, as the kernel's do. */
import type { Lowering } from '../definition.ts';
import type { Sql } from '../sql-text.ts';

type Body = (element: Sql, position: Sql) => Sql;

function overList(name: string) {
  return (list: Sql, lowering: Lowering, body: Body): Sql => {
    const [element, position] = [lowering.variable(), lowering.variable()];
    const sql = body(element, position);
    const parameters = new RegExp(`\\b${position}\\b`).test(sql) ? `${element}, ${position}` : element;
    return `${name}(${list}, lambda ${parameters}: ${sql})`;
  };
}

export const transformed = overList('list_transform');
export const filtered = overList('list_filter');

/** Computes `value` once. Unlike `Lowering.share`, it does so however short the text is, so a lambda can use it freely. */
export function bound(value: Sql, lowering: Lowering, body: (value: Sql) => Sql): Sql {
  return `list_extract(${transformed(`[${value}]`, lowering, body)}, 1)`;
}

export function hasNull(list: Sql): Sql {
  return `(list_count(${list}) < len(${list}))`;
}

export function unlessNull(operands: readonly Sql[], result: Sql): Sql {
  return `CASE WHEN ${operands.map((operand) => `${operand} IS NOT NULL`).join(' AND ')} THEN ${result} END`;
}
