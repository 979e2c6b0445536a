/** How much of the heap a value takes, roughly. Large collections are sampled. */
import { types } from 'node:util';

const SAMPLES = 8;
const MOST_DEPTH = 8;
const POINTER = 8;

/** The size of all the values, and of the array that holds them. */
export function sizeOfAll(values: ArrayLike<unknown>, depth = 0): number {
  const { length } = values;
  const samples = Math.min(length, depth > 2 ? 2 : SAMPLES);
  let [bytes, numbers] = [0, 0];
  for (let sample = 0; sample < samples; sample++) {
    const value = values[Math.floor(((sample + 0.5) * length) / samples)];
    bytes += sizeOf(value, depth + 1);
    if (typeof value === 'number') numbers++;
  }
  // An array of nothing but numbers holds them in place.
  return 48 + length * (POINTER + (numbers === samples ? 0 : bytes / samples));
}

export function sizeOf(value: unknown, depth = 0): number {
  if (typeof value === 'string') return 24 + value.length * (value.charCodeAt(value.length >> 1) > 0xff ? 2 : 1);
  if (typeof value === 'number') return (value | 0) === value ? 0 : 16;
  if (typeof value === 'bigint') return 24;
  if (typeof value !== 'object' || value === null || depth > MOST_DEPTH) return 0;
  if (Array.isArray(value)) return sizeOfAll(value, depth);
  if (ArrayBuffer.isView(value)) return 200 + value.byteLength;

  if (types.isMap(value) || types.isSet(value)) {
    const first = Iterator.from<unknown>(value).take(SAMPLES).toArray();
    return 200 + value.size * (32 + sizeOfAll(first, depth) / Math.max(1, first.length));
  }
  const fields: unknown[] = Object.values(value);
  if (fields.length > 4 * SAMPLES) return 40 * fields.length + sizeOfAll(fields, depth);
  return fields.reduce<number>(
    (bytes, field) => bytes + POINTER + sizeOf(field, depth + 1),
    types.isDate(value) ? 112 : 32,
  );
}
