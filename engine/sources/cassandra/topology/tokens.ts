import { hash } from 'node:crypto';

import { unsupported } from '../../../errors/error.ts';
import { varintBytes } from '../../../values/integers.ts';
import { readVarint } from '../types/integers.ts';
import { murmur3Token } from './murmur3.ts';

/** The tokens above `start`, up to and including `end`. It never wraps and is never empty: `start < end`. */
export interface TokenRange {
  readonly start: bigint;
  readonly end: bigint;
}

/** As a range, the whole ring: no key has the token `start`. */
export interface Partitioner extends TokenRange {
  /** A token as a bound value. */
  bytes(token: bigint): Buffer;
  /** The token of a partition key, given as `routingKey` frames it. */
  tokenOf(key: Buffer): bigint;
}

function md5Token(key: Buffer): bigint {
  const digest = readVarint(hash('md5', key, 'buffer'), 0, 16);
  return digest < 0n ? -digest : digest;
}

const partitioners: Readonly<Record<string, Partitioner>> = {
  'org.apache.cassandra.dht.Murmur3Partitioner': {
    start: -(2n ** 63n),
    end: 2n ** 63n - 1n,
    bytes(token) {
      const bytes = Buffer.alloc(8);
      bytes.writeBigInt64BE(token);
      return bytes;
    },
    tokenOf: murmur3Token,
  },
  'org.apache.cassandra.dht.RandomPartitioner': { start: -1n, end: 2n ** 127n, bytes: varintBytes, tokenOf: md5Token },
};

export function partitionerNamed(name: string): Partitioner {
  const partitioner = partitioners[name];
  if (!partitioner) throw unsupported(`A Cassandra ring with ${name}`);
  return partitioner;
}

export function width({ start, end }: TokenRange): bigint {
  return end - start;
}

export function totalWidth(ranges: readonly TokenRange[]): bigint {
  return ranges.reduce((sum, range) => sum + width(range), 0n);
}

/** A range as Cassandra gives it, which passes the end of the ring when `start >= end`, as ranges that do not. */
export function unwrap(start: bigint, end: bigint, ring: TokenRange): TokenRange[] {
  if (start < end) return [{ start, end }];
  return [
    { start: ring.start, end },
    { start, end: ring.end },
  ].filter((range) => width(range) > 0n);
}
