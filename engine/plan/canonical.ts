/** Text that is equal for two plans when they compute the same, whatever ids and names their columns have. */
import { hash } from 'node:crypto';

import type { Table } from '../sources/source.ts';
import type { Plan } from './nodes.ts';

type Holder = Record<string, unknown>;

/** Numbers the ids of each space in the order in which they are met. */
type InOrder = (space: string, id: unknown) => number;

/** `standIn` gives what stands for a field of the caller's own, and nothing for any other. */
export function canonicalHash(
  root: unknown,
  standIn: (holder: Holder, key: string, inOrder: InOrder) => unknown,
): string {
  const numbers = new Map<string, number>();
  const inOrder: InOrder = (space, id) => {
    const key = `${space} ${String(id)}`;
    const number = numbers.get(key) ?? numbers.size;
    numbers.set(key, number);
    return number;
  };

  function canonical(this: Holder, key: string, value: unknown): unknown {
    if (this.kind === 'column' && (key === 'name' || key === 'nullable')) return undefined;
    if (key === 'id' && typeof this.kind === 'string') return inOrder(this.kind === 'input' ? 'input' : 'value', value);

    const own = standIn(this, key, inOrder);
    if (own !== undefined) return own;
    if (typeof value !== 'number' && typeof value !== 'bigint') return value;
    return Object.is(value, -0) ? '-0' : `${typeof value} ${value}`;
  }
  return hash('sha256', JSON.stringify(root, canonical), 'base64');
}

export function canonicalKey(plan: Plan, identityOf: (table: Table) => unknown): string {
  return canonicalHash(plan, (holder, key) =>
    holder.kind === 'scan' && key === 'table' ? identityOf(holder.table as Table) : undefined,
  );
}
