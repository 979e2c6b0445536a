import { formatValue } from '../../../values/text.ts';
import { UTC } from '../../../values/zone.ts';
import type { Filter, FilterValue } from '../../filters.ts';
import type { CassandraScan } from '../scan/statement.ts';
import type { Column } from '../schema.ts';
import { sqlTypeOf } from '../types/cql-type.ts';
import type { Restrictions } from './restrictions.ts';

const MOST_VALUES = 5;

export function filterText(filter: Filter, columns: readonly Column[]): string[] {
  const column = columns.find(({ name }) => 'column' in filter && name === filter.column);
  if (!column) return [];
  const shown = (value: FilterValue) => formatValue(value, sqlTypeOf(column.type), { zone: UTC, purpose: 'show' });

  if ('value' in filter) return [`${column.name} ${filter.kind} ${shown(filter.value)}`];
  if (!('values' in filter)) return [];
  const { length } = filter.values;
  const values = filter.values.slice(0, MOST_VALUES).map(shown).join(', ');
  const more = length > MOST_VALUES ? `, ... ${length - MOST_VALUES} more` : '';
  return [length === 1 ? `${column.name} = ${values}` : `${column.name} IN (${values}${more})`];
}

/** What EXPLAIN says of a read. */
export function pushedText(scan: CassandraScan, { pushed, indexes }: Restrictions, columns: readonly Column[]) {
  const list = (items: readonly string[]) => items.length > 0 && `[${items.join(', ')}]`;
  const texts = {
    Keys: list(scan.key?.map(({ column }) => column.name) ?? []),
    PushedFilters: list(pushed.flatMap((filter) => filterText(filter, columns))),
    Indexes: list(indexes),
    PushedLimit: scan.limit !== undefined && String(scan.limit),
    PushedAggregates: scan.countWidth !== undefined && '[count(*)]',
  };
  return Object.fromEntries(Object.entries(texts).filter((entry): entry is [string, string] => entry[1] !== false));
}
