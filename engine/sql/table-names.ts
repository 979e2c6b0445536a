import type { Query, TableName } from './syntax.ts';

/** Every name in a query that stands for a table, at any depth. Some may turn out to be those of common tables. */
export function tableNamesIn(query: Query): TableName[] {
  const names: TableName[] = [];
  const waiting: unknown[] = [query];

  while (waiting.length > 0) {
    const node = waiting.pop();
    if (typeof node !== 'object' || node === null) continue;
    const kind = 'kind' in node ? node.kind : undefined;
    if (kind === 'table') names.push(node as TableName);
    else if (kind !== 'resolved') for (const part of Object.values(node)) waiting.push(part);
  }
  return names;
}
