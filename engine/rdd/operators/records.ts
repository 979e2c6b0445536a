/** Operators that take a record at a time. */
import type { ZodType } from 'zod';

import { invalidArgument } from '../../errors/arguments.ts';
import { RingsideError } from '../../errors/error.ts';
import type { Chunks } from '../../records/frames.ts';
import { chunked, iterableOf, mapped, Pace, pairOf, recordsIn, shown } from '../chunks.ts';
import { randomFor } from '../random.ts';
import type { OperatorTable, Unary, Work } from './operator.ts';

function* filtered(input: Chunks, test: (record: unknown) => unknown): Chunks {
  for (const chunk of input) {
    const kept: unknown[] = [];
    for (const record of chunk) {
      const verdict = test(record);
      if (verdict instanceof Promise)
        throw invalidArgument('The function of filter gave a Promise. Use mapPartitions, which can be async.');
      if (verdict) kept.push(record);
    }
    yield kept;
  }
}

function* flatMapped(input: Chunks, expand: (record: unknown) => Iterable<unknown>): Chunks {
  const pace = new Pace();
  let out: unknown[] = [];
  for (const chunk of input) {
    for (const record of chunk) {
      for (const each of expand(record)) {
        if (out.push(each) < pace.size) continue;
        yield pace.measured(out);
        out = [];
      }
    }
  }
  yield out;
}

/** Each record, as many times as a Poisson process with this mean has events in one unit of time. */
function* resampled(input: Chunks, mean: number, random: () => number): Generator {
  const gap = () => -Math.log(1 - random()) / mean;
  let next = gap();
  for (const record of recordsIn(input)) {
    for (; next < 1; next += gap()) yield record;
    next--;
  }
}

export const recordOperators = {
  map: ({ input }: Work, { fn }: Unary) => mapped(input, fn),
  filter: ({ input }: Work, { fn }: Unary) => filtered(input, fn),
  flatMap: ({ input }: Work, { fn }: Unary) => flatMapped(input, (record) => iterableOf(fn(record), 'flatMap')),

  parse: ({ input }: Work, { schema }: { schema: ZodType }) =>
    mapped(input, (row) => {
      const { success, data, error } = schema.safeParse(row);
      if (success) return data;
      const problems = error.issues.map(({ path, message }) => `\`${path.join('.')}\`: ${message}`).join('; ');
      throw new RingsideError(
        'ROW_DOES_NOT_MATCH_SCHEMA',
        `The row ${shown(row)} does not fit its Dataset's schema. ${problems}.`,
      );
    }),

  keyBy: ({ input }: Work, { fn }: Unary) => mapped(input, (record) => [fn(record), record]),
  asKeys: ({ input }: Work, { value }: { value: unknown }) => mapped(input, (record) => [record, value]),
  side: ({ input }: Work, { index }: { index: 0 | 1 }) => mapped(input, (record) => pairOf(record)[index]),
  keyByPartition: ({ input, partition }: Work, { count }: { count: number }) =>
    mapped(input, (record) => [partition % count, record]),

  mapValues: ({ input }: Work, { fn }: Unary) =>
    mapped(input, (record) => {
      const pair = pairOf(record);
      return [pair[0], fn(pair[1])];
    }),

  flatMapValues: ({ input }: Work, { fn }: Unary) =>
    flatMapped(input, function* (record) {
      const [key, value] = pairOf(record);
      for (const each of iterableOf(fn(value), 'flatMapValues')) yield [key, each];
    }),

  /** The first record of each partition gets its `starts`, or else the number of the partition. */
  number({ input, partition }: Work, { starts, step }: { starts?: readonly number[]; step: number }) {
    let next = (starts?.[partition] ?? partition) - step;
    return mapped(input, (record) => [record, (next += step)]);
  },

  /** Keeps the records whose random number is in the span, so that spans that tile 0 to 1 split an RDD exactly. */
  sample({ input, partition }: Work, { from, to, seed }: { from: number; to: number; seed: number }) {
    const random = randomFor(seed, partition);
    return filtered(input, () => {
      const drawn = random();
      return drawn >= from && drawn < to;
    });
  },

  resample: ({ input, partition }: Work, { mean, seed }: { mean: number; seed: number }) =>
    chunked(resampled(input, mean, randomFor(seed, partition))),
} satisfies OperatorTable;
