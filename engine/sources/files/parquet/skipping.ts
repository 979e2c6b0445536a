/** Which row groups may have a wanted row, by the statistics in their footer. */
import type { ColumnChunk, RowGroup } from '../../../kernel/parquet-metadata.ts';
import { type DataType, isFloating, isIntegral } from '../../../plan/types.ts';
import { scalarReader } from '../../../values/documents/scalars.ts';
import { compareValues, type Filter, type FilterValue, holds } from '../../filters.ts';

/** What is known of a column in a row group. Its bounds need not be among its values. */
export interface Bounds {
  readonly min?: FilterValue | undefined;
  readonly max?: FilterValue | undefined;
  readonly hasNull: boolean;
  readonly hasValue: boolean;
}

/** The kernel gives a bound as text, in which it escapes bytes that are not UTF-8. */
function boundOf(text: string | null, type: DataType): FilterValue | undefined {
  const isOrdered = isIntegral(type) || /^(?:string|decimal|double|boolean|date|timestamp)/.test(type.kind);
  if (text === null || !isOrdered || text.includes('\\x')) return undefined;
  return (scalarReader(type, {})(text) ?? undefined) as FilterValue | undefined;
}

export function boundsOf({ min, max, nulls }: ColumnChunk, { rows }: RowGroup, type: DataType): Bounds {
  const least = boundOf(min, type);
  return {
    min: Number.isNaN(least) ? undefined : least,
    // Writers leave NaN out, and it is above every other number.
    max: isFloating(type) ? undefined : boundOf(max, type),
    hasNull: nulls !== 0,
    hasValue: nulls !== rows,
  };
}

/** False only if no row within these bounds can pass. */
export function mayHave(filter: Filter, boundsOfColumn: (name: string) => Bounds | undefined): boolean {
  if ('filters' in filter) {
    const may = (part: Filter) => mayHave(part, boundsOfColumn);
    return filter.kind === 'and' ? filter.filters.every(may) : filter.filters.some(may);
  }

  const bounds = boundsOfColumn(filter.column);
  if (!bounds) return true;
  if (filter.kind === 'is null') return bounds.hasNull;
  if (!bounds.hasValue) return false;

  const { min, max } = bounds;
  if ('value' in filter) {
    const nearest = filter.kind.startsWith('<') ? min : max;
    return nearest === undefined || holds(filter.kind, compareValues(nearest, filter.value));
  }
  if (filter.kind !== 'in') return true;
  const isOrdered = (low?: FilterValue, high?: FilterValue) =>
    low === undefined || high === undefined || compareValues(low, high) <= 0;
  return filter.values.some((value) => isOrdered(min, value) && isOrdered(value, max));
}
