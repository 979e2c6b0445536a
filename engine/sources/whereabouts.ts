/** Where each open table is kept, so that two openings of one table are known to be the same, and a write to it is noticed. */
import { relativeTo, resolveUrl } from '../stores/urls.ts';
import type { Options, Table } from './source.ts';

export interface Place {
  readonly format: string;
  readonly options: Options;
  readonly paths: readonly string[];
}

export interface Whereabouts extends Place {
  /** Gives the table as it is now, if it would otherwise stay as it was opened. */
  readonly reopen: (() => Promise<Table>) | undefined;
}

const known = new WeakMap<Table, Whereabouts>();
const numbers = new WeakMap<Table, number>();
let tables = 0;

export function noteWhereabouts(
  table: Table,
  { format, options, paths }: Place,
  reopen?: Whereabouts['reopen'],
): Table {
  known.set(table, { format, options, paths: paths.map(resolveUrl), reopen });
  return table;
}

export function whereaboutsOf(table: Table): Whereabouts | undefined {
  return known.get(table);
}

/** Any other table is only ever itself. */
export function identityOf(table: Table): unknown {
  if (table.identity !== undefined) return table.identity;
  const place = known.get(table);
  if (place) return [place.format, Object.entries(place.options).sort(), place.paths];
  if (!numbers.has(table)) numbers.set(table, tables++);
  return numbers.get(table);
}

/** The folder above the first name that is a pattern. */
function fixedPart(path: string): string {
  return resolveUrl(path).replace(/\/[^/]*[*?[{].*$/s, '') || '/';
}

/** Whether a write to one may change what is read from the other. */
export function overlap(a: Place, b: Place): boolean {
  if (a.paths.length + b.paths.length === 0)
    return (
      a.format === b.format &&
      ['keyspace', 'table'].every((key) => a.options[key]?.toLowerCase() === b.options[key]?.toLowerCase())
    );

  const nested = (one: string, other: string) => (relativeTo(one, other) ?? relativeTo(other, one)) !== undefined;
  return a.paths.some((one) => b.paths.some((other) => nested(fixedPart(one), fixedPart(other))));
}
