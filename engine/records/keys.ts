/** Keys are equal, hashed and ordered by value. 0 is -0 and NaN is NaN, as in a Map, and 1 is neither 1n nor '1'. */
import { types } from 'node:util';

import { RingsideError } from '../errors/error.ts';

export type Compare<Key = unknown> = (a: Key, b: Key) => number;

const RANKS = [
  'undefined',
  'null',
  'boolean',
  'number',
  'string',
  'date',
  'bytes',
  'array',
  'set',
  'map',
  'object',
] as const;

type Kind = (typeof RANKS)[number];

function kindOf(key: unknown): Kind {
  const type = typeof key;
  if (type === 'function' || type === 'symbol') throw new RingsideError('INVALID_KEY', `A ${type} cannot be a key.`);
  if (type !== 'object') return type === 'bigint' ? 'number' : type;
  if (key === null) return 'null';
  if (Array.isArray(key)) return 'array';
  if (types.isDate(key)) return 'date';
  if (ArrayBuffer.isView(key)) return 'bytes';
  return types.isSet(key) ? 'set' : types.isMap(key) ? 'map' : 'object';
}

/** What a compound key is made of, in an order that does not depend on how it was built. */
function partsOf(key: unknown, kind: Kind): readonly unknown[] {
  switch (kind) {
    case 'array':
      return key as unknown[];
    case 'date': {
      const { epochMicroseconds = 0n } = key as { epochMicroseconds?: bigint };
      return [(key as Date).getTime(), Number(((epochMicroseconds % 1000n) + 1000n) % 1000n)];
    }
    case 'bytes': {
      const { buffer, byteOffset, byteLength } = key as ArrayBufferView;
      return [Buffer.from(buffer, byteOffset, byteLength).toString('latin1')];
    }
    case 'set':
    case 'map':
      return [...(key as Iterable<unknown>)].sort(compareKeys);
    default: {
      const names = Object.keys(key as object).sort();
      // Such as a URL or a RegExp, which have no properties to tell them apart by.
      if (names.length === 0 && Object.prototype.toString.call(key) !== '[object Object]') return [String(key)];
      return names.flatMap((name) => [name, (key as Record<string, unknown>)[name]]);
    }
  }
}

function compareNumbers(a: number | bigint, b: number | bigint): number {
  if (a < b) return -1;
  if (a > b) return 1;
  return (
    Number(Number.isNaN(a)) - Number(Number.isNaN(b)) || Number(typeof a === 'bigint') - Number(typeof b === 'bigint')
  );
}

/** A total order: NULLs first, NaN after all other numbers, text by code unit, arrays by their elements in turn. */
export function compareKeys(a: unknown, b: unknown): number {
  if (typeof a === 'string' && typeof b === 'string') return a < b ? -1 : a === b ? 0 : 1;
  if (typeof a === 'number' && typeof b === 'number') return compareNumbers(a, b);

  const [kind, other] = [kindOf(a), kindOf(b)];
  if (kind !== other) return RANKS.indexOf(kind) - RANKS.indexOf(other);
  if (kind === 'number') return compareNumbers(a as bigint, b as bigint);
  if (typeof a !== 'object' || a === null) return Number(a === true) - Number(b === true);

  const [left, right] = [partsOf(a, kind), partsOf(b, kind)];
  for (let index = 0; index < left.length && index < right.length; index++) {
    const order = compareKeys(left[index], right[index]);
    if (order !== 0) return order;
  }
  return left.length - right.length;
}

/** Text that is the same for two keys exactly when they are equal. */
export function spelling(key: unknown): string {
  if (typeof key === 'string') return `${key.length}"${key}`;
  if (typeof key === 'number') return String(key);
  if (typeof key === 'bigint') return `${key}n`;

  const kind = kindOf(key);
  if (typeof key !== 'object' || key === null) return String(key);
  return `${kind}(${partsOf(key, kind).map(spelling).join()})`;
}

function hashText(text: string): number {
  let hash = 0;
  for (let index = 0; index < text.length; index++) hash = (Math.imul(hash, 31) + text.charCodeAt(index)) | 0;
  return hash;
}

/** Java's hash for integers and text, so that those land in the partitions that Spark gives them. */
export function hashKey(key: unknown): number {
  if (typeof key === 'string') return hashText(key);
  if (typeof key === 'number' && (key | 0) === key) return key | 0;
  if (typeof key === 'bigint') return Number(BigInt.asIntN(32, key ^ (key >> 32n)));
  if (key === null || key === undefined) return 0;

  // Spellings differ in few places, which Java's hash would leave in few bits.
  const hash = Math.imul(hashText(spelling(key)), 0x9e3779b1);
  return hash ^ (hash >>> 15);
}
