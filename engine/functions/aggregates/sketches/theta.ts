/** Theta sketches keep the hashes that are below a threshold. A tuple sketch also has a summary for each of them. */
import { compareNumbers } from '../ranks.ts';
import { type Codec, codecs, readEach, reader, written } from './bytes.ts';

export interface Theta {
  readonly theta: bigint;
  readonly entries: ReadonlyMap<bigint, number>;
}

/** How the summaries of one key are combined, and the summary of a key that came with none. In the order of their codes. */
export const modes = {
  sum: { neutral: 0, combine: (a: number, b: number) => a + b },
  min: { neutral: Infinity, combine: Math.min },
  max: { neutral: -Infinity, combine: Math.max },
  alwaysone: { neutral: 1, combine: () => 1 },
};

export type Mode = keyof typeof modes;

export const WHOLE_RANGE = 2n ** 63n - 1n;
export const EMPTY_THETA: Theta = { theta: WHOLE_RANGE, entries: new Map() };

const [THETA_FAMILY, TUPLE_FAMILY] = [3, 9];
const [PLAIN_VERSION, PACKED_VERSION] = [3, 4];
const [READ_ONLY, EMPTY, COMPACT, ORDERED] = [2, 4, 8, 16];
/** It stands for the seed of the keys' hash. */
const SEED_HASH = 0x93cc;

function isEmpty({ theta, entries }: Theta): boolean {
  return theta === WHOLE_RANGE && entries.size === 0;
}

function least(a: bigint, b: bigint): bigint {
  return a < b ? a : b;
}

export function fractionOf({ theta }: Theta): number {
  return Number(theta) / Number(WHOLE_RANGE);
}

export function thetaEstimate(sketch: Theta): number {
  return sketch.entries.size / fractionOf(sketch);
}

/** The sketch of the `2 ** lgSize` least hashes that are below `limit`. */
export function thetaOf(
  all: Iterable<readonly [bigint, number]>,
  lgSize: number,
  mode: Mode,
  limit = WHOLE_RANGE,
): Theta {
  const { neutral, combine } = modes[mode];
  const entries = new Map<bigint, number>();
  for (const [hash, summary] of all)
    if (hash < limit) entries.set(hash, combine(entries.get(hash) ?? neutral, summary));

  const theta = BigInt64Array.from(entries.keys()).sort()[2 ** lgSize] ?? limit;
  return { theta, entries: new Map([...entries].filter(([hash]) => hash < theta)) };
}

export function thetaUnion(sketches: readonly Theta[], lgSize: number, mode: Mode): Theta {
  const limit = sketches.map(({ theta }) => theta).reduce(least, WHOLE_RANGE);
  const entries = sketches.flatMap((sketch) => [...sketch.entries]);
  return thetaOf(entries, lgSize, mode, limit);
}

export function thetaIntersection(a: Theta, b: Theta, mode: Mode): Theta {
  if (isEmpty(a) || isEmpty(b)) return EMPTY_THETA;
  const shared = [...a.entries].flatMap(([hash, summary]) => {
    const other = b.entries.get(hash);
    return other === undefined ? [] : [[hash, modes[mode].combine(summary, other)] as const];
  });
  return { theta: least(a.theta, b.theta), entries: new Map(shared) };
}

export function thetaDifference(a: Theta, b: Theta): Theta {
  if (isEmpty(a)) return a;
  const theta = least(a.theta, b.theta);
  return { theta, entries: new Map([...a.entries].filter(([hash]) => hash < theta && !b.entries.has(hash))) };
}

/** With `summaries`, it is a tuple sketch. */
export function writeTheta(sketch: Theta, summaries?: { codec: Codec<number>; mode: Mode }): Uint8Array {
  const { theta, entries } = sketch;
  const words = theta < WHOLE_RANGE ? 3 : entries.size > 1 ? 2 : 1;
  const flags = READ_ONLY | COMPACT | (isEmpty(sketch) ? EMPTY : 0) | (summaries ? 0 : ORDERED);
  const kind = summaries ? [TUPLE_FAMILY, 1] : [THETA_FAMILY, 0];
  const seed = isEmpty(sketch) && !summaries ? 0 : SEED_HASH;
  const header = Buffer.of(words, PLAIN_VERSION, ...kind, 0, flags, seed & 255, seed >> 8);

  const counts = written(codecs.bigint, [BigInt(entries.size), theta].slice(0, words - 1));
  const modeCode = Buffer.of(Object.keys(modes).indexOf(summaries?.mode ?? 'sum'));
  const body = [...entries]
    .sort(([a], [b]) => compareNumbers(a, b))
    .flatMap(([hash, summary]) => [
      written(codecs.bigint, [hash]),
      ...(summaries ? [written(summaries.codec, [summary]), modeCode] : []),
    ]);
  return Buffer.concat([header, counts, ...body]);
}

function readPlain(bytes: Buffer, family: number, summary?: Codec<number>): Theta | undefined {
  const [words, flags] = [bytes.readUInt8(0) & 63, bytes.readUInt8(5)];
  if (bytes[1] !== PLAIN_VERSION || bytes[2] !== family || !(flags & COMPACT) || words < 1) return undefined;
  if (flags & EMPTY) return EMPTY_THETA;
  if (bytes.readUInt16LE(6) !== SEED_HASH) return undefined;

  const [count, width] = [words > 1 ? bytes.readUInt32LE(8) : 1, summary ? 9 + summary.width : 8];
  const entryAt = (at: number) => [bytes.readBigInt64LE(at), summary?.read(bytes, at + 8) ?? 0] as const;
  const entries = new Map(readEach(bytes, 8 * words, count, width, entryAt));
  const theta = words > 2 ? bytes.readBigInt64LE(16) : WHOLE_RANGE;
  // Summaries of another type have another width.
  return theta > 0n && bytes.length === 8 * words + count * width ? { theta, entries } : undefined;
}

/** The differences between neighbouring hashes, each in the same number of bits. */
function readPacked(bytes: Buffer): Theta | undefined {
  const [words = 0, , family, bits = 0, countBytes = 0] = bytes;
  if (family !== THETA_FAMILY || bytes.readUInt16LE(6) !== SEED_HASH || bits < 1 || bits > 63) return undefined;
  const [count, theta] = [bytes.readUIntLE(8 * words, countBytes), words > 1 ? bytes.readBigInt64LE(8) : WHOLE_RANGE];

  const entries = new Map<bigint, number>();
  let [at, hash, pending, pendingBits] = [8 * words + countBytes, 0n, 0n, 0];
  for (let index = 0; index < count; index++) {
    for (; pendingBits < bits; pendingBits += 8) pending = (pending << 8n) | BigInt(bytes.readUInt8(at++));
    pendingBits -= bits;
    entries.set((hash += pending >> BigInt(pendingBits)), 0);
    pending = BigInt.asUintN(pendingBits, pending);
  }
  return theta > 0n && hash < theta ? { theta, entries } : undefined;
}

export const readTheta = reader('THETA_INVALID_INPUT_SKETCH_BUFFER', 'theta_sketch_agg', (bytes) =>
  bytes[1] === PACKED_VERSION ? readPacked(bytes) : readPlain(bytes, THETA_FAMILY),
);

export function tupleReader(maker: string, summary: Codec<number>): (bytes: Uint8Array) => Theta {
  return reader('TUPLE_INVALID_INPUT_SKETCH_BUFFER', maker, (bytes) => readPlain(bytes, TUPLE_FAMILY, summary));
}
