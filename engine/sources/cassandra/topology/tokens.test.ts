import { createRequire } from 'node:module';

import { expect, it } from '@jest/globals';
import * as fc from 'fast-check';

import { seeded } from '../../../seeded.fixture.ts';
import { partitionerNamed } from './tokens.ts';

const tokenizers = createRequire(import.meta.url)('cassandra-driver/lib/tokenizer.js');

it.each(['Murmur3', 'Random'])(
  'gives a key the token that cassandra-driver does, under %sPartitioner',
  async (name) => {
    const partitioner = partitionerNamed(`org.apache.cassandra.dht.${name}Partitioner`);
    const theirs = new tokenizers[`${name}Tokenizer`]();
    const keys = fc.uint8Array({ minLength: 1, maxLength: 70, size: 'max' }).map((bytes) => Buffer.from(bytes));

    await fc.assert(
      fc.property(keys, (key) => {
        expect(String(partitioner.tokenOf(key))).toBe(String(theirs.hash(key).getValue()));
      }),
      seeded(1000),
    );
  },
);
