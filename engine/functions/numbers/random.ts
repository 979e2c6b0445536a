/** Random numbers are functions of a seed and of the row's place, so a task that runs again gives the same rows. */
import { randomBytes } from 'node:crypto';

import { unsupported } from '../../errors/error.ts';
import { commonType } from '../../plan/coercion.ts';
import { cast, type Expr, literal } from '../../plan/expressions.ts';
import { BIGINT, type DataType, DOUBLE, INT, isFloating, isNumeric, STRING } from '../../plan/types.ts';
import type { Value } from '../../values/value.ts';
import type { Args, CallSite, FunctionTable, Macro, ScalarFunction } from '../definition.ts';
import { expectType, implicitCast, macro, simple, wrongType } from '../signatures.ts';
import type { Sql } from '../sql-text.ts';
import { expectLiteral } from './arguments.ts';
import { RowSequence, type Xorshift } from './xorshift.ts';

const ALPHABET = '0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ';
const LONGEST_RANDOM_TEXT = 100_000;
const SEQUENCES_KEPT = 256;
const ROW_BITS = 33;

function freshSeed(): Expr {
  return literal(randomBytes(8).readBigInt64BE(), BIGINT);
}

function expectSeed(given: Expr, site: CallSite): Expr {
  if (!['int', 'bigint', 'void'].includes(given.type.kind)) throw wrongType(given, '"INT" or "BIGINT"', site);
  return literal(expectLiteral(cast(given, BIGINT), 'the seed', site).value ?? 0n, BIGINT);
}

function forRow(name: string, seed: Expr, site: CallSite, ...others: Expr[]): Expr {
  return site.call(name, seed, site.call('$partition_index'), site.call('$row_index'), ...others);
}

/** Takes a seed, a partition and a row. `bits` gives 64 random bits, which differ for each `salt`. */
function hashed(returns: DataType, sql: (bits: (salt: number) => Sql) => Sql): ScalarFunction {
  return simple({
    takes: [BIGINT, INT, BIGINT],
    returns,
    sql: ([seed, partition, row]) =>
      sql(
        (salt) =>
          `hash(xor(hash(xor(hash(${seed}, ${salt}), CAST(${partition} AS UBIGINT))), CAST(${row} AS UBIGINT)))`,
      ),
  });
}

function unitSql(bits: Sql): Sql {
  return `(CAST(CAST(${bits} >> 11 AS BIGINT) AS DOUBLE) / ${2 ** 53})`;
}

/** Takes a seed, a partition, a row and a length, and gives what Spark draws for that row. */
function drawn(name: string, returns: DataType, draw: (generator: Xorshift, length: number) => Value): ScalarFunction {
  const sequences = new Map<string, RowSequence>();
  const sequenceOf = (seed: bigint, partition: number, length: number) => {
    const key = `${seed} ${partition} ${length}`;
    const sequence = sequences.get(key) ?? new RowSequence(seed + BigInt(partition), (source) => draw(source, length));
    if (sequences.size > SEQUENCES_KEPT) sequences.clear();
    sequences.set(key, sequence);
    return { seed, partition, length, sequence };
  };

  let latest: ReturnType<typeof sequenceOf> | undefined;
  const run = (seed: bigint, partition: number, row: bigint, length: number) => {
    if (latest?.seed !== seed || latest.partition !== partition || latest.length !== length) {
      latest = sequenceOf(seed, partition, length);
    }
    return latest.sequence.at(Number(row));
  };
  const parameters = [BIGINT, INT, BIGINT, INT];
  return simple({
    takes: parameters,
    returns,
    sql: (args, lowering) => lowering.host({ name, parameters, returns, run }, ...args),
  });
}

function randomNumber(kind: 'unit' | 'normal', seed: Expr | undefined, site: CallSite): Expr {
  if (!seed) return forRow(`$hashed_${kind}`, freshSeed(), site);
  return forRow(`$drawn_${kind}`, expectSeed(seed, site), site, literal(1, INT));
}

function randomFunction(kind: 'unit' | 'normal', label: string): Macro {
  return {
    kind: 'macro',
    arity: [0, 1],
    label: (args) => `${label}(${args.join()})`,
    expand(args, site) {
      if (args.length > 0 && site.constant(args[0]) === undefined) {
        throw site.error('SEED_EXPRESSION_IS_UNFOLDABLE', 'the seed must be a constant');
      }
      return randomNumber(kind, args.at(0), site);
    },
  };
}

/** A decimal bound decides the type by itself, however many digits the other has. */
function uniformType(types: readonly DataType[]): DataType {
  if (types.some(({ kind }) => kind === 'double' || kind === 'void')) return DOUBLE;
  const decimals = types.filter((type) => type.kind === 'decimal').sort((a, b) => b.precision - a.precision);
  return types.find(isFloating) ?? decimals[0] ?? commonType(types, true) ?? DOUBLE;
}

function uniform(args: Args<Expr>, site: CallSite): Expr {
  const bound = (given: Expr) => {
    if (!isNumeric(given.type) && given.type.kind !== 'void') throw wrongType(given, '"NUMERIC"', site);
    return expectLiteral(cast(given, DOUBLE), 'each bound', site);
  };
  const [low, high] = [bound(args[0]), bound(args[1])];
  const offset = site.call('*', site.call('-', high, low), randomNumber('unit', args.at(2), site));
  return implicitCast(site.call('+', low, offset), uniformType([args[0].type, args[1].type]), site);
}

function randomText(args: Args<Expr>, site: CallSite): Expr {
  const length = Number(expectLiteral(expectType(args[0], INT, site), 'the length', site).value);
  if (length < 0 || length > LONGEST_RANDOM_TEXT) {
    throw site.error('INVALID_PARAMETER_VALUE.LENGTH', `the length must be from 0 to ${LONGEST_RANDOM_TEXT}`);
  }
  return forRow('$drawn_text', args.length > 1 ? expectSeed(args[1], site) : freshSeed(), site, literal(length, INT));
}

export const random: FunctionTable = {
  rand: randomFunction('unit', 'rand'),
  random: randomFunction('unit', 'rand'),
  randn: randomFunction('normal', 'randn'),
  uniform: { kind: 'macro', arity: [2, 3], expand: uniform },
  randstr: { kind: 'macro', arity: [1, 2], expand: randomText },
  uuid: {
    kind: 'macro',
    arity: [0, 1],
    expand(args, site) {
      if (args.length > 0) throw unsupported('uuid with a seed');
      return forRow('$hashed_uuid', freshSeed(), site);
    },
  },
  monotonically_increasing_id: macro(0, (_args, site) => {
    const first = site.call('*', cast(site.call('$partition_index'), BIGINT), literal(2n ** BigInt(ROW_BITS), BIGINT));
    return site.call('+', first, site.call('$row_index'));
  }),
  spark_partition_id: macro(
    0,
    (_args, site) => site.call('$partition_index'),
    () => 'SPARK_PARTITION_ID()',
  ),
  /** From 0 up to 1, for a seed that is a BIGINT. It is fast, and not what Spark draws. */
  $unit_random: macro(1, ([seed], site) => forRow('$hashed_unit', seed, site)),
  $hashed_unit: hashed(DOUBLE, (bits) => unitSql(bits(0))),
  /** By the method of Box and Muller. */
  $hashed_normal: hashed(
    DOUBLE,
    (bits) => `(sqrt(-2 * ln(1 - ${unitSql(bits(0))})) * cos(2 * pi() * ${unitSql(bits(1))}))`,
  ),
  /** The masks set the version to 4 and the variant to the standard one. */
  $hashed_uuid: hashed(STRING, (bits) => {
    const half = (salt: number, kept: bigint, set: bigint) =>
      `lpad(hex((${bits(salt)} & ${kept}::UBIGINT) | ${set}::UBIGINT), 16, '0')`;
    return `CAST(${half(0, 0xffffffffffff0fffn, 0x4000n)} || ${half(1, 2n ** 62n - 1n, 2n ** 63n)} AS UUID)`;
  }),
  $drawn_unit: drawn('rand', DOUBLE, (generator) => generator.unit()),
  $drawn_normal: drawn('randn', DOUBLE, (generator) => generator.normal()),
  $drawn_text: drawn('randstr', STRING, (generator, length) =>
    Array.from({ length }, () => ALPHABET[Math.abs(generator.int() % ALPHABET.length)]).join(''),
  ),
};
