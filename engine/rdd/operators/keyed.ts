/** Operators on pairs whose equal keys are in one partition, or are about to be. */
import { type Chunks, decodeValue, encodeValue } from '../../records/frames.ts';
import { type Compare, compareKeys } from '../../records/keys.ts';
import { chunked, mapped, type Pair, pairOf, recordsIn } from '../chunks.ts';
import { combined, type Combiner, partlyCombined } from '../spill/aggregator.ts';
import { sortedByKey } from '../spill/sorter.ts';
import type { Binary, OperatorTable, Unary, Work } from './operator.ts';

export type Combination =
  | { readonly kind: 'reduce'; readonly add: Binary['fn'] }
  | { readonly kind: 'fold'; readonly zero: unknown; readonly add: Binary['fn']; readonly merge: Binary['fn'] }
  | { readonly kind: 'custom'; readonly create: Unary['fn']; readonly add: Binary['fn']; readonly merge: Binary['fn'] }
  | { readonly kind: 'count' | 'first' | 'group' };

/** A function may change the zero that it is given. */
export function copier(zero: unknown): () => unknown {
  if (typeof zero !== 'object' || zero === null) return () => zero;
  const frame = encodeValue(zero);
  return () => decodeValue(frame);
}

const same = (value: unknown) => value;

function appended(list: unknown[], more: readonly unknown[]): unknown[] {
  for (const value of more) list.push(value);
  return list;
}

const grouping: Combiner<unknown, unknown[]> = {
  create: (value) => [value],
  add: (list, value) => (list.push(value), list),
  merge: appended,
  keepsValues: true,
};

const counting: Combiner<unknown, number> = { create: () => 1, add: (count) => count + 1, merge: (a, b) => a + b };

function combinerOf(combination: Combination): Combiner {
  switch (combination.kind) {
    case 'reduce':
      return { create: same, add: combination.add, merge: combination.add };
    case 'fold': {
      const zero = copier(combination.zero);
      return { ...combination, create: (value) => combination.add(zero(), value) };
    }
    case 'custom':
      return combination;
    case 'count':
      return counting;
    case 'first':
      return { create: same, add: same, merge: same };
    case 'group':
      return grouping;
  }
}

type Groups = unknown[][];

function cogrouped({ inputs, task }: Work): Chunks<Pair<unknown, Groups>> {
  // Records are added as they are read, so the side that is being read is the side of each.
  let side = 0;
  function* bothSides() {
    for (; side < inputs.length; side++) yield* inputs[side] ?? [];
  }

  const add = (groups: Groups, value: unknown) => (groups[side]?.push(value), groups);
  const combiner: Combiner<unknown, Groups> = {
    create: (value) => inputs.map((_input, index) => (index === side ? [value] : [])),
    add,
    merge: (groups, more) => groups.map((values, index) => appended(values, more[index] ?? [])),
    keepsValues: true,
  };
  return combined(bothSides(), combiner, task) as Chunks<Pair<unknown, Groups>>;
}

export type JoinKind = 'inner' | 'left' | 'right' | 'full';

function* joined(work: Work, kind: JoinKind): Generator<Pair> {
  const padded = (values: unknown[], keepsOther: boolean) => (values.length === 0 && keepsOther ? [null] : values);
  for (const [key, [lefts = [], rights = []]] of recordsIn(cogrouped(work))) {
    const others = padded(rights, kind === 'left' || kind === 'full');
    for (const left of padded(lefts, kind === 'right' || kind === 'full')) {
      for (const right of others) yield [key, [left, right]];
    }
  }
}

function* intersected(work: Work): Generator {
  for (const [key, groups] of recordsIn(cogrouped(work))) if (groups.every(({ length }) => length > 0)) yield key;
}

function* subtracted(work: Work): Generator<Pair> {
  for (const [key, [lefts = [], rights = []]] of recordsIn(cogrouped(work))) {
    if (rights.length === 0) for (const value of lefts) yield [key, value];
  }
}

/** A function of one parameter gives a key to order by, as in PySpark. One of two compares. */
export function ordering(given: Compare | undefined, ascending: boolean): Compare {
  const keyOf = given?.length === 1 ? (given as Unary['fn']) : undefined;
  const order: Compare = keyOf ? (a, b) => compareKeys(keyOf(a), keyOf(b)) : (given ?? compareKeys);
  return ascending ? order : (a, b) => order(b, a);
}

function* spans(input: Chunks): Generator<Pair<unknown, unknown[]>> {
  let span: Pair<unknown, unknown[]> | undefined;
  for (const record of recordsIn(input)) {
    const [key, value] = pairOf(record);
    if (span && compareKeys(span[0], key) === 0) span[1].push(value);
    else {
      if (span) yield span;
      span = [key, [value]];
    }
  }
  if (span) yield span;
}

export const keyedOperators = {
  spanByKey: ({ input }: Work, _none: null) => chunked(spans(input)),

  combinePartly: ({ input, task }: Work, combination: Combination) =>
    partlyCombined(input, combinerOf(combination), task),
  combineValues: ({ input, task }: Work, combination: Combination) => combined(input, combinerOf(combination), task),

  combineTotals({ input, task }: Work, combination: Combination) {
    const combiner = combinerOf(combination);
    const merge = (total: unknown, other: unknown) => combiner.merge(total, other);
    return combined(input, { create: same, add: merge, merge }, task);
  },

  sort: ({ input, task }: Work, { compare, ascending }: { compare?: Compare | undefined; ascending: boolean }) =>
    sortedByKey(input, ordering(compare, ascending), task),

  cogroup: (work: Work, _none: null) => cogrouped(work),
  join: (work: Work, { kind }: { kind: JoinKind }) => chunked(joined(work, kind)),
  intersect: (work: Work, _none: null) => chunked(intersected(work)),
  subtractByKey: (work: Work, _none: null) => chunked(subtracted(work)),

  *lookup({ input }: Work, { key }: { key: unknown }) {
    for (const pairs of mapped(input, pairOf))
      yield pairs.flatMap((pair) => (compareKeys(pair[0], key) === 0 ? [pair[1]] : []));
  },
} satisfies OperatorTable;
