import { hash } from 'node:crypto';

import type { Table } from '../sources/source.ts';
import type { Plan } from './nodes.ts';

/** Text that is equal for two plans when they compute the same columns, whatever ids and names those have. */
export function canonicalKey(plan: Plan, identityOf: (table: Table) => unknown): string {
  const numbers = new Map<unknown, number>();

  function canonical(this: Record<string, unknown>, key: string, value: unknown): unknown {
    if (this.kind === 'column' && (key === 'name' || key === 'nullable')) return undefined;
    if (this.kind === 'scan' && key === 'table') return identityOf(value as Table);
    if (key === 'id' && typeof this.kind === 'string') {
      if (!numbers.has(value)) numbers.set(value, numbers.size);
      return numbers.get(value);
    }
    if (typeof value !== 'number' && typeof value !== 'bigint') return value;
    return Object.is(value, -0) ? '-0' : `${typeof value} ${value}`;
  }
  return hash('sha256', JSON.stringify(plan, canonical), 'base64');
}
