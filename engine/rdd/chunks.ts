/** Between records and chunks of them. */
import { inspect } from 'node:util';

import { RingsideError } from '../errors/error.ts';
import type { Chunks } from '../records/frames.ts';
import { sizeOfAll } from '../records/size.ts';

const MOST_RECORDS = 4096;
const TARGET_BYTES = 512 * 1024;
const GROWTH = 4;

export type Pair<Key = unknown, Value = unknown> = readonly [Key, Value];

/** How many records to put in the next chunk. It starts with one, since a function may make a huge record of a small one. */
export class Pace {
  size = 1;

  measured<Chunk extends readonly unknown[]>(chunk: Chunk): Chunk {
    const fitting = Math.floor((TARGET_BYTES * chunk.length) / sizeOfAll(chunk));
    this.size = Math.max(1, Math.min(MOST_RECORDS, this.size * GROWTH, fitting));
    return chunk;
  }
}

export function* chunked<Record>(records: Iterable<Record>): Chunks<Record> {
  const pace = new Pace();
  let chunk: Record[] = [];
  for (const record of records) {
    if (chunk.push(record) < pace.size) continue;
    yield pace.measured(chunk);
    chunk = [];
  }
  if (chunk.length > 0) yield chunk;
}

export function* mapped<From, To>(chunks: Chunks<From>, change: (record: From) => To): Chunks<To> {
  const pace = new Pace();
  for (const chunk of chunks) {
    for (let at = 0; at < chunk.length;) {
      const changed: To[] = [];
      for (const end = Math.min(chunk.length, at + pace.size); at < end; at++) changed.push(change(chunk[at] as From));
      yield pace.measured(changed);
    }
  }
}

export function* recordsIn<Record>(chunks: Chunks<Record>): Generator<Record, undefined> {
  for (const chunk of chunks) for (let at = 0; at < chunk.length; at++) yield chunk[at] as Record;
}

export function shown(value: unknown): string {
  return inspect(value, { depth: 1, maxArrayLength: 4, maxStringLength: 60, breakLength: Infinity });
}

export function pairOf(record: unknown): Pair {
  if (Array.isArray(record) && record.length === 2) return record as unknown as Pair;
  throw new RingsideError(
    'NOT_A_PAIR',
    `An operation by key needs records of the form [key, value], not ${shown(record)}.`,
  );
}

export function iterableOf(result: unknown, method: string): Iterable<unknown> {
  if (typeof (result as Partial<Iterable<unknown>> | null | undefined)?.[Symbol.iterator] === 'function')
    return result as Iterable<unknown>;
  throw new RingsideError(
    'NOT_ITERABLE',
    `The function of ${method} must give an array or another iterable, not ${shown(result)}.`,
  );
}
