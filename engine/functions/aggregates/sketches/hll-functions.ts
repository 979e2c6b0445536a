import { present, RingsideError } from '../../../errors/error.ts';
import { type Expr, intLiteral, literal, TRUE } from '../../../plan/expressions.ts';
import { BIGINT, BINARY, BOOLEAN, DOUBLE, INT, STRING } from '../../../plan/types.ts';
import type { Value } from '../../../values/value.ts';
import type { CallSite, FunctionTable } from '../../definition.ts';
import { expectOneOf, expectPresentConstant } from '../../numbers/arguments.ts';
import { expectType } from '../../signatures.ts';
import { aggregateMacro, labelWithDefaults } from '../building.ts';
import { folding, hosted, mergedBy, mergedByItself } from '../folding.ts';
import { unionOfAll } from './bytes.ts';
import { couponOf, estimateOfRegisters, type Hll, hllEstimate, hllOf, hllUnion, LG_K_RANGE } from './hll.ts';
import { readHll, writeHll } from './hll.ts';
import { hashOfKey } from './keys.ts';

const DEFAULT_LG_K = 12;
const DEFAULT_ERROR = 0.05;
const FALSE = literal(false, BOOLEAN);
const RANK_BITS = 6;
/** Beyond this, a register's address and its rank do not fit in an INT. */
const MOST_ADDRESS_BITS = 24;

function expectLgK(given: Expr, site: CallSite): Expr {
  const lgK = site.constant(expectOneOf(given, [INT], site));
  if (lgK === undefined) throw site.error('HLL_K_MUST_BE_CONSTANT', 'lgConfigK must be a constant');
  if (Number(lgK) >= LG_K_RANGE[0] && Number(lgK) <= LG_K_RANGE[1]) return literal(lgK, INT);
  throw site.error('HLL_INVALID_LG_K', `lgConfigK must be from ${LG_K_RANGE.join(' to ')}`);
}

function leastLgK(sketches: readonly Hll[], allowsDifferent: boolean): number {
  const sizes = [...new Set(sketches.map(({ lgK }) => lgK))];
  if (sizes.length > 1 && !allowsDifferent) {
    const problem = `Sketches have different values of lgConfigK: ${sizes.join(' and ')}. Pass TRUE last to allow that.`;
    throw new RingsideError('HLL_UNION_DIFFERENT_LG_K', problem);
  }
  return sizes.length > 0 ? Math.min(...sizes) : DEFAULT_LG_K;
}

function union(all: readonly Uint8Array[], allowsDifferent: boolean): Uint8Array {
  return writeHll(unionOfAll(all, readHll, (sketches) => hllUnion(sketches, leastLgK(sketches, allowsDifferent))));
}

/** As Spark's HyperLogLog++, but for the range in which that corrects its bias from tables. */
function distinctCount(codes: readonly number[], addressBits: number): bigint {
  const registers = new Uint8Array(2 ** addressBits);
  for (const code of codes) {
    registers[code >> RANK_BITS] = Math.max(registers[code >> RANK_BITS] ?? 0, code % 2 ** RANK_BITS);
  }
  const { length } = registers;
  const alpha = { 16: 0.673, 32: 0.697, 64: 0.709 }[length] ?? 0.7213 / (1 + 1.079 / length);
  const raw = (alpha * length * length) / registers.reduce((sum, rank) => sum + 1 / 2 ** rank, 0);
  const empty = registers.reduce((count, rank) => count + Number(rank === 0), 0);

  const isFew = empty > 0 && raw <= 2.5 * length;
  const estimate = isFew ? length * Math.log(length / empty) : raw < 5 * length ? estimateOfRegisters(registers) : raw;
  return BigInt(Math.round(estimate));
}

const approximateCount = aggregateMacro(
  [1, 2],
  (args, site) => {
    const error = expectPresentConstant(args.at(1) ?? literal(DEFAULT_ERROR, DOUBLE), DOUBLE, 'the error', site);
    const addressBits = Math.ceil((2 * Math.log(1.106 / Number(error.value))) / Math.LN2);
    if (!(addressBits >= LG_K_RANGE[0] && addressBits <= MOST_ADDRESS_BITS)) {
      throw site.error('FAILED_FUNCTION_CALL', 'the error must be from 0.0003 to 0.39');
    }
    const [value, bits] = [args[0], intLiteral(addressBits)];
    const code = site.call('$register_code', site.call('xxhash64', value), bits);
    const codes = site.call('$collect_set', site.call('$case', site.call('isnotnull', value), code));
    return site.call('$distinct_count', codes, bits);
  },
  ([value], name) => `${name}(${value})`,
);

export const hllFunctions: FunctionTable = {
  approx_count_distinct: approximateCount,
  /** The first bits of a hash, then the place of the first one among the others. */
  $register_code: {
    kind: 'scalar',
    arity: [2, 2],
    bind: (args) => ({ args, type: INT }),
    lower(args, _call, lowering) {
      const [hash, others] = [lowering.variable(), `(64 - ${args[1]})`];
      const address = `((${hash} >> ${others}) & ((1 << ${args[1]}) - 1))`;
      const rank = `${others} - floor(log2(greatest(${hash} & ((1::BIGINT << ${others}) - 1), 0.5::DOUBLE)))`;
      // The kernel would call the host twice for a hash that is written twice under CASE.
      return `list_transform([${args[0]}], lambda ${hash}: (${address} << ${RANK_BITS}) + CAST(${rank} AS BIGINT))[1]`;
    },
  },
  $distinct_count: hosted({ arity: [2, 2], bind: (args) => ({ args, type: BIGINT }), run: () => distinctCount }),
  hll_sketch_agg: folding({
    arity: [1, 2],
    gathers: 'distinct',
    label: labelWithDefaults(2, DEFAULT_LG_K),
    bind: (args, site) => ({
      args: [
        expectOneOf(args[0], [INT, BIGINT, STRING, BINARY], site),
        expectLgK(args.at(1) ?? intLiteral(DEFAULT_LG_K), site),
      ],
      type: BINARY,
      nullable: false,
    }),
    run: (call) => (keys: Value[], lgK: number) => {
      const hashes = keys.map((key) => hashOfKey(key, present(call.args[0], 'key').type));
      return writeHll(hllOf(lgK, hashes.filter((hash) => hash !== undefined).map(couponOf)));
    },
    merge: mergedBy('hll_union_agg', () => [TRUE]),
  }),
  hll_union_agg: folding({
    arity: [1, 2],
    label: labelWithDefaults(2, 'false'),
    bind: (args, site) => ({
      args: [
        expectOneOf(args[0], [BINARY], site),
        expectPresentConstant(args.at(1) ?? FALSE, BOOLEAN, 'its second argument', site),
      ],
      type: BINARY,
      nullable: false,
    }),
    run: () => union,
    merge: mergedByItself,
  }),
  hll_union: hosted({
    arity: [2, 3],
    label: labelWithDefaults(3, 'false'),
    bind: (args, site) => ({
      args: [
        ...args.slice(0, 2).map((arg) => expectOneOf(arg, [BINARY], site)),
        expectType(args.at(2) ?? FALSE, BOOLEAN, site),
      ],
      type: BINARY,
    }),
    run: () => (a: Uint8Array, b: Uint8Array, allowsDifferent: boolean) => union([a, b], allowsDifferent),
  }),
  hll_sketch_estimate: hosted({
    arity: [1, 1],
    bind: ([sketch], site) => ({ args: [expectOneOf(sketch, [BINARY], site)], type: BIGINT }),
    run: () => (sketch: Uint8Array) => BigInt(Math.round(hllEstimate(readHll(sketch)))),
  }),
};
