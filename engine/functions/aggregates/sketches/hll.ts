/** HyperLogLog sketches. A coupon has the address of a register in its low 26 bits, and a rank above them. */
import { codecs, readEach, reader, written } from './bytes.ts';

export interface Hll {
  /** The logarithm of the number of registers. */
  readonly lgK: number;
  readonly coupons: readonly number[];
  /** Whether the coupons are just the highest of each register, and no longer one for each key. */
  readonly dense: boolean;
  /** The estimate that the sketch's maker kept up as the keys came, which is better than one from the registers. */
  readonly runningEstimate?: number | undefined;
}

export const LG_K_RANGE = [4, 21] as const;

const ADDRESS_BITS = 26;
const FAMILY = 7;
const [LIST, SET, DENSE] = [0, 1, 2];
/** One byte for each register. */
const BYTE_REGISTERS = 2 << 2;
const [EMPTY, COMPACT, OUT_OF_ORDER] = [4, 8, 16];
const LIST_CAPACITY = 8;
const REGISTERS_AT = 40;

export function couponOf([address, bits]: [bigint, bigint]): number {
  const high = Number(bits >> 32n);
  const zeros = high === 0 ? 32 + Math.clz32(Number(bits)) : Math.clz32(high);
  return ((Math.min(zeros, 62) + 1) << ADDRESS_BITS) | Number(BigInt.asUintN(ADDRESS_BITS, address));
}

function registersOf({ lgK, coupons }: Pick<Hll, 'lgK' | 'coupons'>): Uint8Array {
  const registers = new Uint8Array(2 ** lgK);
  for (const coupon of coupons) {
    const address = coupon & (registers.length - 1);
    registers[address] = Math.max(registers[address] ?? 0, coupon >>> ADDRESS_BITS);
  }
  return registers;
}

/** It is dense once its coupons would take more room than its registers. */
export function hllOf(lgK: number, all: readonly number[], dense = false): Hll {
  const coupons = dense ? all : [...new Set(all)];
  const most = lgK < 8 ? LIST_CAPACITY - 1 : 0.75 * 2 ** (lgK - 3);
  if (!dense && coupons.length <= most) return { lgK, coupons, dense };
  const highest = Array.from(registersOf({ lgK, coupons }), (rank, address) => (rank << ADDRESS_BITS) | address);
  return { lgK, coupons: highest, dense: true };
}

export function hllUnion(sketches: readonly Hll[], lgK: number): Hll {
  const [only, ...others] = sketches;
  if (only?.lgK === lgK && others.length === 0) return only;
  const coupons = sketches.flatMap((sketch) => sketch.coupons);
  return hllOf(
    lgK,
    coupons,
    sketches.some(({ dense }) => dense),
  );
}

/** Ertl's estimator, which has no bias at any count and needs no tables. */
export function estimateOfRegisters(registers: Uint8Array): number {
  const { length } = registers;
  let empty = registers.reduce((count, rank) => count + Number(rank === 0), 0) / length;
  if (empty === 1) return 0;

  let sigma = empty;
  for (let weight = 1; empty > 0; weight *= 2) sigma += (empty *= empty) * weight;
  const sum = registers.reduce((total, rank) => total + (rank > 0 ? 2 ** -rank : 0), sigma * length);
  return (length * length) / (2 * Math.LN2 * sum);
}

export function hllEstimate(sketch: Hll): number {
  if (sketch.dense) return sketch.runningEstimate ?? estimateOfRegisters(registersOf(sketch));
  // Two keys have one coupon with a chance of one in three times the number of addresses.
  const count = sketch.coupons.length;
  return count + (count * (count - 1)) / (6 * 2 ** ADDRESS_BITS);
}

function denseBody(sketch: Hll): Buffer[] {
  const registers = registersOf(sketch);
  const sum = (counts: (rank: number) => boolean) =>
    registers.reduce((total, rank) => total + (counts(rank) ? 2 ** -rank : 0), 0);
  return [
    written(codecs.double, [sketch.runningEstimate ?? 0, sum((rank) => rank < 32), sum((rank) => rank >= 32)]),
    written(codecs.int, [sum((rank) => rank === 0), 0]),
    Buffer.from(registers),
  ];
}

export function writeHll(sketch: Hll): Uint8Array {
  const { lgK, coupons } = sketch;
  const header = (words: number, lgTable: number, flags: number, count: number, mode: number) =>
    Buffer.of(words, 1, FAMILY, lgK, lgTable, flags, count, BYTE_REGISTERS | mode);

  if (sketch.dense) {
    const flags = sketch.runningEstimate === undefined ? OUT_OF_ORDER : 0;
    return Buffer.concat([header(REGISTERS_AT / 4, 0, flags, 0, DENSE), ...denseBody(sketch)]);
  }
  const { length } = coupons;
  if (length < LIST_CAPACITY) {
    const list = [header(2, 3, length === 0 ? EMPTY : 0, length, LIST), written(codecs.int, coupons)];
    return Buffer.concat(list, 8 + 4 * LIST_CAPACITY);
  }
  const lgTable = Math.max(5, Math.ceil(Math.log2(length / 0.75)));
  return Buffer.concat([header(3, lgTable, COMPACT, 0, SET), written(codecs.int, [length, ...coupons])]);
}

export const readHll = reader('HLL_INVALID_INPUT_SKETCH_BUFFER', 'hll_sketch_agg', (bytes): Hll | undefined => {
  const [, version, family, lgK = 0, lgTable = 0, flags = 0, listed = 0] = bytes;
  const layout = bytes.readUInt8(7);
  if (version !== 1 || family !== FAMILY || lgK < LG_K_RANGE[0] || lgK > LG_K_RANGE[1]) return undefined;

  const mode = layout & 3;
  if (mode === LIST || mode === SET) {
    const count = mode === LIST ? listed : flags & COMPACT ? bytes.readUInt32LE(8) : 2 ** lgTable;
    const slots = readEach(bytes, mode === LIST ? 8 : 12, count, 4, (at) => bytes.readInt32LE(at));
    return { lgK, coupons: slots.filter((coupon) => coupon !== 0), dense: false };
  }
  if (layout !== (BYTE_REGISTERS | DENSE)) return undefined;

  const couponAt = (at: number) => (bytes.readUInt8(at) << ADDRESS_BITS) | (at - REGISTERS_AT);
  const coupons = readEach(bytes, REGISTERS_AT, 2 ** lgK, 1, couponAt);
  const runningEstimate = flags & OUT_OF_ORDER ? undefined : bytes.readDoubleLE(8);
  return Number.isFinite(runningEstimate ?? 0) ? { lgK, coupons, dense: true, runningEstimate } : undefined;
});
