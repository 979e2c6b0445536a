import { invalidArgument } from '../errors/arguments.ts';

type Combine = (total: unknown, added: unknown) => unknown;

/** How an accumulator adds up. Each task starts from `zero`. */
export type Accumulation = { readonly zero: unknown } & (
  { readonly kind: 'sum' | 'list' } | { readonly kind: 'custom'; readonly add: Combine; readonly merge: Combine }
);

type Addition = Record<'add' | 'merge', Combine>;

function sum(total: unknown, added: unknown): unknown {
  if (typeof total === 'number' && typeof added === 'number') return total + added;
  if (typeof total === 'bigint' && (typeof added === 'bigint' || Number.isInteger(added)))
    return total + BigInt(added as number | bigint);
  throw invalidArgument(`An accumulator of a ${typeof total} cannot add the ${typeof added} ${String(added)}.`);
}

const list: Addition = {
  add: (total, added) => ((total as unknown[]).push(added), total),
  merge: (total, more) => (total as unknown[]).concat(more),
};

export function additionOf(accumulation: Accumulation): Addition {
  if (accumulation.kind === 'custom') return accumulation;
  return accumulation.kind === 'sum' ? { add: sum, merge: sum } : list;
}
