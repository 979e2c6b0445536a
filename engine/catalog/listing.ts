import { unsupported } from '../errors/error.ts';
import type { Catalog } from './catalog.ts';
import { GLOBAL_DATABASE } from './names.ts';

/** Whether the name is these pieces with any text between them. */
function fits(name: string, pieces: readonly string[]): boolean {
  const [first = '', ...rest] = pieces;
  const last = rest.pop();
  if (last === undefined) return name === first;

  let end = first.length;
  for (const piece of rest) {
    const start = name.indexOf(piece, end);
    if (start < 0) return false;
    end = start + piece.length;
  }
  return name.startsWith(first) && name.endsWith(last) && end <= name.length - last.length;
}

/** In a pattern, `*` is any text and `|` divides choices. Spark takes the rest as a regular expression. */
export function nameFilter(pattern = '*'): (name: string) => boolean {
  if (/[.?+[\]()\\^${}]/.test(pattern))
    throw unsupported(`The pattern '${pattern}', which has more than names, * and |,`);
  const choices = pattern.trim().toLowerCase().split('|');
  return (name) => choices.some((choice) => fits(name.toLowerCase(), choice.split('*')));
}

export interface Listed {
  /** Empty for a temporary view. */
  readonly database: string;
  readonly name: string;
  readonly isTemporary: boolean;
}

/** The names of the temporary views that have so many parts: two for a global one. */
function viewNames(catalog: Catalog, parts: number): string[] {
  return catalog
    .temporaryViews()
    .flatMap((name) => (name.length === parts ? name.slice(-1) : []))
    .map((name) => name.toLowerCase())
    .sort();
}

/** They are seen from every database. */
export function temporaryViewsIn(catalog: Catalog, pattern?: string): Listed[] {
  return viewNames(catalog, 1)
    .filter(nameFilter(pattern))
    .map((name) => ({ database: '', name, isTemporary: true }));
}

/** What a database holds, and then the temporary views. */
export async function tablesIn(catalog: Catalog, database: string, pattern?: string): Promise<Listed[]> {
  const isGlobal = database === GLOBAL_DATABASE;
  if (!isGlobal) await catalog.database([database]);
  const own = isGlobal ? viewNames(catalog, 2) : await catalog.warehouse.tables([database]);
  return [
    ...own.filter(nameFilter(pattern)).map((name) => ({ database, name, isTemporary: isGlobal })),
    ...temporaryViewsIn(catalog, pattern),
  ];
}
