/** The quantile sketch of Karnin, Lang and Liberty. A value at level `h` stands for `2 ** h` rows. */
import { murmur3 } from '../../numbers/murmur3.ts';
import { compareNumbers, type Ordered, type Weighted } from '../ranks.ts';
import { type Codec, codecs, readEach, reader, written } from './bytes.ts';

export interface Kll {
  /** The capacity of the top level. */
  readonly k: number;
  readonly levels: readonly (readonly Ordered[])[];
  /** The least and the greatest value, unless there is none. */
  readonly ends: readonly Ordered[];
}

export const K_RANGE = [8, 65_535] as const;

const FAMILY = 15;
const [EMPTY, SINGLE] = [1, 4];
const LEAST_CAPACITY = 8;
const OFFSETS_AT = 20;
const MOST_LEVELS = 61;

function capacities(k: number, count: number): number[] {
  return Array.from({ length: count }, (_unused, level) =>
    Math.max(LEAST_CAPACITY, Math.round(k * (2 / 3) ** (count - level - 1))),
  );
}

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, next) => total + next, 0);
}

export function rowsOf({ levels }: Pick<Kll, 'levels'>): number {
  return sum(levels.map(({ length }, level) => length * 2 ** level));
}

export function weightedValues({ levels, ends }: Kll): Weighted[] {
  const kept = levels.flatMap((values, level) => values.map((value): Weighted => [value, 2 ** level]));
  return [...ends.map((value): Weighted => [value, 0]), ...kept];
}

/** While there are too many values, every other one of the lowest full level moves up, and the rest go. */
function compacted(k: number, levels: Ordered[][]): Ordered[][] {
  for (;;) {
    const room = capacities(k, levels.length);
    if (sum(levels.map(({ length }) => length)) <= sum(room))
      return levels.map((values) => values.sort(compareNumbers));

    const level = levels.findIndex(({ length }, index) => length >= (room[index] ?? 0));
    const values = (levels[level] ?? []).sort(compareNumbers);
    // Which half moves must look random, and yet be the same when a task runs again.
    const side = murmur3.int(rowsOf({ levels }) + values.length, level) & 1;
    levels[level] = values.splice(0, values.length % 2);
    levels[level + 1] = [...(levels[level + 1] ?? []), ...values.filter((_value, index) => index % 2 === side)];
  }
}

export function kllUnion(k: number, sketches: readonly Kll[]): Kll {
  const height = sketches.reduce((most, { levels }) => Math.max(most, levels.length), 1);
  const levels = Array.from({ length: height }, (_unused, level) => sketches.flatMap((own) => own.levels[level] ?? []));
  const ends = sketches.flatMap((sketch) => sketch.ends).sort(compareNumbers);
  return { k, levels: compacted(k, levels), ends: [...ends.slice(0, 1), ...ends.slice(-1)] };
}

export function kllOf(k: number, all: readonly Ordered[]): Kll {
  const values = all.filter((value) => !Number.isNaN(value)).sort(compareNumbers);
  return kllUnion(k, [{ k, levels: [values], ends: [...values.slice(0, 1), ...values.slice(-1)] }]);
}

export function writeKll(sketch: Kll, codec: Codec<Ordered>): Uint8Array {
  const { k, levels, ends } = sketch;
  const [rows, values] = [rowsOf(sketch), written(codec, levels.flat())];
  const header = (words: number, version: number, flags: number) =>
    Buffer.of(words, version, FAMILY, flags, k & 255, k >> 8, LEAST_CAPACITY, 0);
  if (rows <= 1) return Buffer.concat([rows === 0 ? header(2, 1, EMPTY) : header(2, 2, SINGLE), values]);

  // The levels fill the sketch's capacity from its end.
  const capacity = sum(capacities(k, levels.length));
  const offsets = levels.map((_values, level) => capacity - sum(levels.slice(level).map(({ length }) => length)));
  return Buffer.concat([
    header(OFFSETS_AT / 4, 1, 0),
    written(codecs.bigint, [BigInt(rows)]),
    Buffer.of(k & 255, k >> 8, levels.length, 0),
    written(codecs.int, offsets),
    written(codec, ends),
    values,
  ]);
}

export function kllReader(maker: string, codec: Codec<Ordered>): (bytes: Uint8Array) => Kll {
  return reader('KLL_INVALID_INPUT_SKETCH_BUFFER', maker, (bytes): Kll | undefined => {
    const [flags, k, least] = [bytes.readUInt8(3), bytes.readUInt16LE(4), bytes.readUInt8(6)];
    if (bytes[2] !== FAMILY || k < K_RANGE[0] || least !== LEAST_CAPACITY) return undefined;
    if (flags & EMPTY) return kllOf(k, []);
    if (flags & SINGLE) return kllOf(k, [codec.read(bytes, 8)]);

    const height = bytes.readUInt8(18);
    const offsets = readEach(bytes, OFFSETS_AT, height, 4, (at) => bytes.readInt32LE(at));
    const [first = 0, capacity] = [offsets[0], sum(capacities(k, height))];
    const valuesFrom = (at: number, count: number) =>
      readEach(bytes, at, count, codec.width, (own) => codec.read(bytes, own));
    const endsAt = OFFSETS_AT + 4 * height;
    const values = valuesFrom(endsAt + 2 * codec.width, capacity - first);

    const levels = offsets.map((offset, level) =>
      values.slice(offset - first, (offsets[level + 1] ?? capacity) - first),
    );
    const sketch = { k, levels, ends: valuesFrom(endsAt, 2) };
    return height <= MOST_LEVELS && rowsOf(sketch) === Number(bytes.readBigInt64LE(8)) ? sketch : undefined;
  });
}
