/** Spark's hashes of any values. Each value's hash is the seed of the next, and a NULL leaves the seed as it is. */
import { BIGINT, containsType, type DataType, INT, storageType } from '../../plan/types.ts';
import type { Value } from '../../values/value.ts';
import type { FunctionTable, ScalarFunction } from '../definition.ts';
import { murmur3 } from './murmur3.ts';
import { xxhash64 } from './xxhash64.ts';

interface Algorithm<Hash> {
  int(value: number, seed: Hash): Hash;
  long(value: bigint, seed: Hash): Hash;
  bytes(view: DataView, length: number, seed: Hash): Hash;
}

type Hasher<Hash> = (value: Value, seed: Hash) => Hash;

const SEED = 42;
const LONG_DIGITS = 18;
const SCRATCH_BYTES = 4096;
const LONGEST_UTF8_OF_UNIT = 3;

const scratch = Buffer.alloc(SCRATCH_BYTES);
const scratchView = new DataView(scratch.buffer, scratch.byteOffset, SCRATCH_BYTES);

/** All NaNs hash alike, and so do both zeros. */
function floatBits(value: number): number {
  scratchView.setFloat32(0, value + 0);
  return Number.isNaN(value) ? 0x7fc00000 : scratchView.getInt32(0);
}

function doubleBits(value: number): bigint {
  scratchView.setFloat64(0, value + 0);
  return Number.isNaN(value) ? 0x7ff8000000000000n : scratchView.getBigInt64(0);
}

/** Big-endian two's complement, in as few bytes as hold it. */
function signedBytes(value: bigint): Uint8Array {
  let size = 1;
  while (BigInt.asIntN(8 * size, value) !== value) size++;
  const digits = BigInt.asUintN(8 * size, value).toString(16);
  return Buffer.from(digits.padStart(2 * size, '0'), 'hex');
}

function inTurn<Hash>(types: readonly DataType[], algorithm: Algorithm<Hash>): Hasher<Hash> {
  const hashers = types.map((type) => hasherOf(type, algorithm));
  return (values, seed) =>
    hashers.reduce((hash, hasher, index) => hasher((values as Value[])[index] ?? null, hash), seed);
}

function hasherOfPresent<Hash>(given: DataType, algorithm: Algorithm<Hash>): Hasher<Hash> {
  const ofBytes = (bytes: Uint8Array, seed: Hash) =>
    algorithm.bytes(new DataView(bytes.buffer, bytes.byteOffset, bytes.length), bytes.length, seed);
  const ofText = (text: string, seed: Hash) =>
    text.length * LONGEST_UTF8_OF_UNIT > SCRATCH_BYTES
      ? ofBytes(Buffer.from(text), seed)
      : algorithm.bytes(scratchView, scratch.write(text), seed);

  if (given.kind === 'calendar_interval') {
    return (value, seed) => {
      const [months, days, microseconds] = value as [number, number, bigint];
      return algorithm.int(months, algorithm.int(days, algorithm.long(microseconds, seed)));
    };
  }

  const type = storageType(given);
  switch (type.kind) {
    case 'float':
      return (value, seed) => algorithm.int(floatBits(value as number), seed);
    case 'double':
      return (value, seed) => algorithm.long(doubleBits(value as number), seed);
    case 'string':
      return (value, seed) => ofText(value as string, seed);
    case 'binary':
      return (value, seed) => ofBytes(value as Uint8Array, seed);
    case 'struct':
      return inTurn(
        type.fields.map((field) => field.type),
        algorithm,
      );
    case 'array': {
      const ofElement = hasherOf(type.element, algorithm);
      return (value, seed) => (value as Value[]).reduce<Hash>((hash, element) => ofElement(element, hash), seed);
    }
    default:
      if (type.kind === 'decimal' && type.precision > LONG_DIGITS) {
        return (value, seed) => ofBytes(signedBytes(value as bigint), seed);
      }
      return (value, seed) =>
        typeof value === 'bigint' ? algorithm.long(value, seed) : algorithm.int(Number(value), seed);
  }
}

function hasherOf<Hash>(type: DataType, algorithm: Algorithm<Hash>): Hasher<Hash> {
  const ofPresent = hasherOfPresent(type, algorithm);
  return (value, seed) => (value === null ? seed : ofPresent(value, seed));
}

function hashFunction<Hash extends Value>(algorithm: Algorithm<Hash>, seed: Hash, returns: DataType): ScalarFunction {
  return {
    kind: 'scalar',
    arity: [1, Infinity],
    bind(args, site) {
      for (const refused of ['map', 'variant']) {
        if (!args.some(({ type }) => containsType(type, ({ kind }) => kind === refused))) continue;
        throw site.mismatch(`HASH_${refused.toUpperCase()}_TYPE`, `two equal ${refused}s could have different hashes`);
      }
      return { args, type: returns, nullable: false };
    },
    lower(args, call, lowering) {
      const parameters = call.args.map(({ type }) => type);
      const hasher = inTurn(parameters, algorithm);
      const run = (...values: Value[]) => hasher(values, seed);
      return lowering.host({ name: call.name, parameters, returns, takesNulls: true, run }, ...args);
    },
  };
}

/** `hash(...)` of a row of these types, by which Spark assigns it a bucket. */
export function hasherOfRow(types: readonly DataType[]): (row: readonly Value[]) => number {
  const hasher = inTurn(types, murmur3);
  return (row) => hasher(row, SEED);
}

export const hashes: FunctionTable = {
  hash: hashFunction(murmur3, SEED, INT),
  xxhash64: hashFunction(xxhash64, BigInt(SEED), BIGINT),
};
