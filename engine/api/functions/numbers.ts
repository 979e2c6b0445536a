/** Arithmetic, maths, bits, random numbers, hashes and vectors. */
import { operator } from '../../sql/operators.ts';
import { Column, type ColumnOrName } from '../columns/column.ts';
import { nameSyntax } from '../columns/syntax.ts';
import { call, type Numeric, ofMany, ofNone, ofOne, ofTwo, type Operand, taking, withConstants } from './shapes.ts';

export const abs = ofOne('abs');
export const negative = ofOne('negative');
export const positive = ofOne('positive');
export const sign = ofOne('sign');
export const signum = ofOne('signum');
export const negate = negative;
export const div = ofTwo('div');
export const mod = ofTwo('mod');
export const pmod = ofTwo('pmod');
export const try_add = ofTwo('try_add');
export const try_subtract = ofTwo('try_subtract');
export const try_multiply = ofTwo('try_multiply');
export const try_divide = ofTwo('try_divide');
export const try_mod = ofTwo('try_mod');

export const e = ofNone('e');
export const pi = ofNone('pi');
export const sqrt = ofOne('sqrt');
export const cbrt = ofOne('cbrt');
export const exp = ofOne('exp');
export const expm1 = ofOne('expm1');
export const ln = ofOne('ln');
export const log2 = ofOne('log2');
export const log10 = ofOne('log10');
export const log1p = ofOne('log1p');
export const factorial = ofOne('factorial');
export const hypot = ofTwo('hypot');
export const power = ofTwo('power');
export const pow = power;
/** With one argument, the natural logarithm. With two, the first is the base. */
export const log = (first: Operand, second?: Operand): Column =>
  second === undefined ? ln(first) : call('log', first, second);
export const sin = ofOne('sin');
export const cos = ofOne('cos');
export const tan = ofOne('tan');
export const csc = ofOne('csc');
export const sec = ofOne('sec');
export const cot = ofOne('cot');
export const asin = ofOne('asin');
export const acos = ofOne('acos');
export const atan = ofOne('atan');
export const sinh = ofOne('sinh');
export const cosh = ofOne('cosh');
export const tanh = ofOne('tanh');
export const asinh = ofOne('asinh');
export const acosh = ofOne('acosh');
export const atanh = ofOne('atanh');
export const degrees = ofOne('degrees');
export const radians = ofOne('radians');
export const atan2 = ofTwo('atan2');

const rounding = taking<[column: Operand, scale?: Numeric]>;
/** Halves go away from zero. */
export const round = rounding('round');
/** Halves go to the even neighbour. */
export const bround = rounding('bround');
export const floor = rounding('floor');
export const ceil = rounding('ceil');
export const ceiling = rounding('ceiling');
export const rint = ofOne('rint');
export const width_bucket = taking<[value: Operand, least: Operand, most: Operand, buckets: Operand]>('width_bucket');

export const bin = ofOne('bin');
export const hex = ofOne('hex');
export const unhex = ofOne('unhex');
export const conv = withConstants<[fromBase: Numeric, toBase: Numeric]>('conv');
export const bitwise_not = (column: ColumnOrName): Column => new Column(operator('$unary~', [nameSyntax(column)]));
export const bit_count = ofOne('bit_count');
export const bit_get = ofTwo('bit_get');
export const getbit = ofTwo('getbit');
export const shiftleft = ofTwo('shiftleft');
export const shiftright = ofTwo('shiftright');
export const shiftrightunsigned = ofTwo('shiftrightunsigned');

const seeded = taking<[seed?: Numeric]>;
/** From 0 up to 1. */
export const rand = seeded('rand');
export const random = rand;
/** From the standard normal distribution. */
export const randn = seeded('randn');
export const uuid = seeded('uuid');
export const uniform = taking<[least: Numeric, most: Numeric, seed?: Numeric]>('uniform');
export const randstr = taking<[length: Numeric, seed?: Numeric]>('randstr');

export const hash = ofMany('hash');
export const xxhash64 = ofMany('xxhash64');

export const vector_inner_product = ofTwo('vector_inner_product');
export const vector_l2_distance = ofTwo('vector_l2_distance');
export const vector_cosine_similarity = ofTwo('vector_cosine_similarity');
export const vector_norm = taking<[vector: ColumnOrName, degree?: Operand]>('vector_norm');
export const vector_normalize = taking<[vector: ColumnOrName, degree?: Operand]>('vector_normalize');
export const vector_sum = ofOne('vector_sum');
export const vector_avg = ofOne('vector_avg');
