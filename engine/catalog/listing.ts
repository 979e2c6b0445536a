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

/** What a database holds, and then the temporary views, which are seen from every database. */
export async function tablesIn(catalog: Catalog, database: string, pattern?: string): Promise<Listed[]> {
  const temporary = (parts: number) =>
    catalog
      .temporaryViews()
      .flatMap((name) => (name.length === parts ? name.slice(-1) : []))
      .map((name) => name.toLowerCase())
      .sort();

  const isGlobal = database === GLOBAL_DATABASE;
  if (!isGlobal) await catalog.database([database]);
  const own = isGlobal ? temporary(2) : await catalog.warehouse.tables([database]);
  const wanted = nameFilter(pattern);
  return [
    ...own.map((name) => ({ database, name, isTemporary: isGlobal })),
    ...temporary(1).map((name) => ({ database: '', name, isTemporary: true })),
  ].filter(({ name }) => wanted(name));
}
