/** Conditions on columns, as plain data that a source can act on. */
import type { Value } from '../values/value.ts';

/** A value in the type of the column that it is compared with, which is never a nested one. */
export type FilterValue = boolean | number | bigint | string | Uint8Array;

export type Comparison = '<' | '<=' | '>' | '>=';

/** Columns go by their exact names. An equality is an `in` with one value, and an `in` may have none. */
export type Filter =
  | { readonly kind: 'in' | 'not in'; readonly column: string; readonly values: readonly FilterValue[] }
  | { readonly kind: Comparison; readonly column: string; readonly value: FilterValue }
  | { readonly kind: 'is null' | 'is not null'; readonly column: string }
  | { readonly kind: 'and' | 'or'; readonly filters: readonly Filter[] };

/** SQL's order: text goes by its UTF-8 bytes, the two zeros are equal, and NaN is above every other number. */
export function compareValues(a: FilterValue, b: FilterValue): number {
  if (typeof a === 'string' && typeof b === 'string') return Buffer.compare(Buffer.from(a), Buffer.from(b));
  if (a instanceof Uint8Array && b instanceof Uint8Array) return Buffer.compare(a, b);
  if (Number.isNaN(a) || Number.isNaN(b)) return Number(Number.isNaN(a)) - Number(Number.isNaN(b));
  return Number(a > b) - Number(a < b);
}

/** Whether a comparison holds, given what `compareValues` says of its operands. */
export function holds(comparison: Comparison, order: number): boolean {
  if (order === 0) return comparison.endsWith('=');
  return order < 0 === comparison.startsWith('<');
}

/** False only if no row with these values can pass. Any other column may hold anything. */
export function mayMatch(filter: Filter, known: ReadonlyMap<string, Value>): boolean {
  if ('filters' in filter) {
    const may = (part: Filter) => mayMatch(part, known);
    return filter.kind === 'and' ? filter.filters.every(may) : filter.filters.some(may);
  }

  const value = known.get(filter.column) as FilterValue | null | undefined;
  if (value === undefined) return true;
  if (value === null) return filter.kind === 'is null';
  if ('value' in filter) return holds(filter.kind, compareValues(value, filter.value));
  if (!('values' in filter)) return filter.kind === 'is not null';
  return filter.values.some((listed) => compareValues(value, listed) === 0) === (filter.kind === 'in');
}
