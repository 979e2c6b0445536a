import { types } from 'node:util';

import { invalidArgument } from '../../errors/arguments.ts';
import type { Compare } from '../../records/keys.ts';

export type Pair<Key, Value> = readonly [Key, Value];

/** Any value. As a bound, it makes `[word, 1]` a pair and not an array. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- with `unknown` in it, the union would be no hint
export type Inferred = readonly [] | readonly Inferred[] | {} | null | undefined;

/** The sum of two values of the type `1`, which `as const` gives, is a number. */
export type Widened<Value> = Value extends number
  ? number
  : Value extends string
    ? string
    : Value extends bigint
      ? bigint
      : Value extends boolean
        ? boolean
        : Value extends readonly unknown[]
          ? { [Index in keyof Value]: Widened<Value[Index]> }
          : Value;

/** A comparator, as `Array.prototype.sort` takes; or, with one parameter, a function that gives a key to order by. */
export type Order<Record> = (a: Record, b: Record) => unknown;

export type Produced<Record> = Iterable<Record> | AsyncIterable<Record> | PromiseLike<Iterable<Record>>;

type Untyped = (...args: unknown[]) => unknown;

/** A user's function, as an operator takes it. */
export function anyFunction(fn: (...args: never[]) => unknown, method: string): Untyped {
  if (typeof fn === 'function') return fn as Untyped;
  throw invalidArgument(`${method} takes a function, not ${typeof fn}.`);
}

/** Nothing would wait for what an async one gives. */
export function syncFunction(fn: (...args: never[]) => unknown, method: string): Untyped {
  if (!types.isAsyncFunction(fn)) return anyFunction(fn, method);
  throw invalidArgument(`The function of ${method} cannot be async. Those of mapPartitions and foreachPartition can.`);
}

export function comparator<Key>(compare: Order<Key> | undefined, method: string): Compare | undefined {
  return compare && (syncFunction(compare, method) as Compare);
}
