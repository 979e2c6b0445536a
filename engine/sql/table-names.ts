import type { Expression, Query, TableName } from './syntax.ts';

/** Every query and expression within this one, itself included. */
export function partsOf(syntax: Query | Expression): (Query | Expression)[] {
  const parts: (Query | Expression)[] = [];
  const waiting: unknown[] = [syntax];

  while (waiting.length > 0) {
    const node = waiting.pop();
    if (typeof node !== 'object' || node === null) continue;
    const kind = 'kind' in node ? node.kind : undefined;
    if (kind !== undefined) parts.push(node as Query | Expression);
    if (kind !== 'resolved') for (const part of Object.values(node)) waiting.push(part);
  }
  return parts;
}

/** Every name in a query that stands for a table, at any depth. Some may turn out to be those of common tables. */
export function tableNamesIn(query: Query): TableName[] {
  return partsOf(query).filter((part) => part.kind === 'table');
}
