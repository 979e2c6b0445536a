/** The count-min sketch, in Spark's own format: a header, a multiplier for each row, and the rows of counts. */
import { type Expr, literal } from '../../../plan/expressions.ts';
import { BIGINT, BINARY, DOUBLE, INT, SMALLINT, STRING, TINYINT } from '../../../plan/types.ts';
import type { CallSite, FunctionTable } from '../../definition.ts';
import { expectOneOf, expectPresentConstant, expectWithin } from '../../numbers/arguments.ts';
import { murmur3 } from '../../numbers/murmur3.ts';
import { folding, mergedBy } from '../folding.ts';
import { JavaRandom } from '../java-random.ts';
import { bufferOf } from './bytes.ts';

type Item = number | bigint | string | Uint8Array;

const [TOTAL_AT, DEPTH_AT, WIDTH_AT, MULTIPLIERS_AT] = [4, 12, 16, 20];
const GREATEST_INT = 2 ** 31 - 1;
/** It makes a row of counts 16 MB. */
const LEAST_ERROR = 1e-6;

function columnsOf(item: Item, multipliers: readonly bigint[], width: number): number[] {
  if (typeof item === 'number' || typeof item === 'bigint') {
    const products = multipliers.map((multiplier) => BigInt.asIntN(64, multiplier * BigInt(item)));
    return products.map((product) => Number(BigInt.asUintN(31, product + (product >> 32n))) % width);
  }
  const bytes = typeof item === 'string' ? Buffer.from(item) : item;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const first = murmur3.bytes(view, bytes.length, 0);
  const second = murmur3.bytes(view, bytes.length, first);
  return multipliers.map((_multiplier, row) => Math.abs(((first + Math.imul(row, second)) | 0) % width));
}

function add(sketch: Buffer, at: number, count: bigint): void {
  sketch.writeBigInt64BE(sketch.readBigInt64BE(at) + count, at);
}

function sketchOf(items: readonly Item[], error: number, confidence: number, seed: number): Uint8Array {
  const [depth, width] = [Math.ceil(-Math.log1p(-confidence) / Math.LN2), Math.ceil(2 / error)];
  const random = new JavaRandom(BigInt(seed));
  const multipliers = Array.from({ length: depth }, () => BigInt(random.bits(31) % GREATEST_INT));

  const countsAt = MULTIPLIERS_AT + 8 * depth;
  const sketch = Buffer.alloc(countsAt + 8 * depth * width);
  sketch.writeInt32BE(1);
  sketch.writeBigInt64BE(BigInt(items.length), TOTAL_AT);
  sketch.writeInt32BE(depth, DEPTH_AT);
  sketch.writeInt32BE(width, WIDTH_AT);
  multipliers.forEach((multiplier, row) => sketch.writeBigInt64BE(multiplier, MULTIPLIERS_AT + 8 * row));
  for (const item of items) {
    columnsOf(item, multipliers, width).forEach((column, row) =>
      add(sketch, countsAt + 8 * (row * width + column), 1n),
    );
  }
  return sketch;
}

function merged(parts: readonly Uint8Array[], error: number, confidence: number, seed: number): Uint8Array {
  const sketch = bufferOf(sketchOf([], error, confidence, seed));
  const countsAt = MULTIPLIERS_AT + 8 * sketch.readInt32BE(DEPTH_AT);
  for (const part of parts.map(bufferOf)) {
    add(sketch, TOTAL_AT, part.readBigInt64BE(TOTAL_AT));
    for (let at = countsAt; at < sketch.length; at += 8) add(sketch, at, part.readBigInt64BE(at));
  }
  return sketch;
}

function expectFraction(given: Expr, range: [number, number], what: string, site: CallSite): Expr {
  const fraction = expectPresentConstant(expectOneOf(given, [DOUBLE], site), DOUBLE, what, site);
  expectWithin(Number(fraction.value), range, what, site);
  return fraction;
}

export const countMin: FunctionTable = {
  count_min_sketch: {
    ...folding({
      arity: [4, 4],
      bind([item, error, confidence, seed = item], site) {
        const { value } = expectPresentConstant(expectOneOf(seed, [INT, BIGINT], site), seed.type, 'the seed', site);
        const args = [
          expectOneOf(item, [INT, BIGINT, SMALLINT, TINYINT, STRING, BINARY], site),
          expectFraction(error, [LEAST_ERROR, Number.MAX_VALUE], 'the error', site),
          expectFraction(confidence, [Number.MIN_VALUE, 1 - Number.EPSILON / 2], 'the confidence', site),
          literal(Number(BigInt.asIntN(32, BigInt(value as number | bigint))), INT),
        ];
        return { args, type: BINARY, nullable: false };
      },
      run: () => sketchOf,
      merge: mergedBy('$merged_count_min'),
    }),
    parameterNames: ['column', 'epsilon', 'confidence', 'seed'],
  },
  $merged_count_min: folding({
    arity: [4, 4],
    bind: (args) => ({ args, type: BINARY, nullable: false }),
    run: () => merged,
  }),
};
