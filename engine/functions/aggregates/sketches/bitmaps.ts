/** Exact distinct counts of whole numbers: each falls in a bucket, which has a bitmap of a fixed size. */
import { RingsideError } from '../../../errors/error.ts';
import { BIGINT, BINARY } from '../../../plan/types.ts';
import type { AggregateFunction, FunctionTable, ScalarFunction } from '../../definition.ts';
import { expectOneOf } from '../../numbers/arguments.ts';
import { expectType, simple } from '../../signatures.ts';
import type { Sql } from '../../sql-text.ts';
import { folding, mergedBy } from '../folding.ts';

const BYTES = 4096;
const BITS = 8 * BYTES;

function bitmapOf(positions: readonly bigint[]): Uint8Array {
  const bitmap = new Uint8Array(BYTES);
  for (const position of positions.map(Number)) {
    if (position < 0 || position >= BITS) {
      throw new RingsideError(
        'INVALID_BITMAP_POSITION',
        `A position must be from 0 to ${BITS - 1}, but it is ${position}.`,
      );
    }
    bitmap[position >> 3] = (bitmap[position >> 3] ?? 0) | (1 << (position & 7));
  }
  return bitmap;
}

function combining(name: string, neutral: number, combine: (a: number, b: number) => number): AggregateFunction {
  const withBitmap = (total: Uint8Array, bitmap: Uint8Array) =>
    total.map((byte, index) => combine(byte, bitmap[index] ?? 0));
  return folding({
    arity: [1, 1],
    bind: ([bitmap], site) => ({ args: [expectOneOf(bitmap, [BINARY], site)], type: BINARY, nullable: false }),
    run: () => (bitmaps: Uint8Array[]) => bitmaps.reduce(withBitmap, new Uint8Array(BYTES).fill(neutral)),
    merge: mergedBy(name),
  });
}

function ofNumber(sql: (value: Sql) => Sql): ScalarFunction {
  return simple({ takes: [BIGINT], returns: BIGINT, sql: ([value], lowering) => lowering.share([value], sql) });
}

export const bitmaps: FunctionTable = {
  bitmap_bucket_number: ofNumber((n) => `CASE WHEN ${n} > 0 THEN 1 + (${n} - 1) // ${BITS} ELSE ${n} // ${BITS} END`),
  bitmap_bit_position: ofNumber((n) => `CASE WHEN ${n} > 0 THEN (${n} - 1) % ${BITS} ELSE -(${n} % ${BITS}) END`),
  bitmap_count: {
    kind: 'scalar',
    arity: [1, 1],
    bind: ([bitmap], site) => ({ args: [expectOneOf(bitmap, [BINARY], site)], type: BIGINT }),
    // The kernel has no empty string of bits.
    lower: ([bitmap]) => `bit_count(CAST(${bitmap} || unhex('00') AS BIT))`,
  },
  bitmap_construct_agg: folding({
    arity: [1, 1],
    gathers: 'distinct',
    bind: ([position], site) => ({ args: [expectType(position, BIGINT, site)], type: BINARY, nullable: false }),
    run: () => bitmapOf,
    merge: mergedBy('bitmap_or_agg'),
  }),
  bitmap_or_agg: combining('bitmap_or_agg', 0, (a, b) => a | b),
  bitmap_and_agg: combining('bitmap_and_agg', 255, (a, b) => a & b),
};
