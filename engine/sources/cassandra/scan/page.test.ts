import { createRequire } from 'node:module';

import { describe, expect, it } from '@jest/globals';
import type * as arrow from 'apache-arrow';
import type { types } from 'cassandra-driver';
import * as fc from 'fast-check';

import { arrowType } from '../../../arrow/schema.ts';
import { seeded } from '../../../seeded.fixture.ts';
import type { Column } from '../schema.ts';
import { type CqlType, sqlTypeOf } from '../types/cql-type.ts';
import { columnEncoder } from '../types/encode.ts';
import { plainFromArrow, plainFromDriver } from '../types/values.fixture.ts';
import { driverType, encoder, int32, pages, rowBytes } from './page.fixture.ts';
import { decodePages } from './page.ts';
import { RAW_PAGE_ALIAS, rawPageOf } from './raw-pages.ts';

const require = createRequire(import.meta.url);
const { version } = require('cassandra-driver');
const { Parser } = require('cassandra-driver/lib/streams.js');
const { FrameReader } = require('cassandra-driver/lib/readers.js');

interface Message {
  row?: Record<string, unknown>;
  error?: unknown;
  result?: { rows: types.Row[] };
}

function parseBody(columns: readonly { name: string; type: CqlType }[], body: Buffer): Message[] {
  const messages: Message[] = [];
  const parser = new Parser({ objectMode: true }, encoder);
  parser.push = (message: Message) => messages.push(message);
  const meta = { columns: columns.map(({ name, type }) => ({ name, type: driverType(type) })) };
  parser.parseRows({ header: {}, meta }, new FrameReader({}, body, 0));
  return messages;
}

/** What the driver's parser makes of some rows, with the start of another frame behind them. */
function parse(columns: readonly { name: string; type: CqlType }[], rows: (Buffer | null)[][]): Message[] {
  return parseBody(columns, Buffer.concat([int32(rows.length), rowBytes(rows), Buffer.of(0x84, 0, 0)]));
}

function decode(columns: readonly Column[], rows: (Buffer | null)[][]) {
  const selected = Array(Math.max(1, columns.length)).fill({ name: RAW_PAGE_ALIAS, type: { kind: 'blob' } });
  const pages = [rows.slice(0, 7), rows.slice(7)].map((some) =>
    rawPageOf(parse(selected, some)[0]?.result ?? { rows: [] }),
  );
  return {
    batch: decodePages(pages, columns, 'cassandra.k.t'),
    byteLength: pages.reduce((sum, { bytes }) => sum + bytes.length, 0),
  };
}

describe('a page decoded into columns', () => {
  it('comes from the version of cassandra-driver that the hook was written for', () => {
    expect(version).toBe('4.10.0');
  });

  it("holds the values that the driver's own parser gives", async () => {
    const property = fc.property(pages, ({ columns, rows }) => {
      const expected = parse(columns, rows).flatMap(({ row }) => (row ? [row] : []));
      const { batch, byteLength } = decode(columns, rows);

      expect([batch.numRows, expected.length, byteLength]).toEqual([rows.length, rows.length, rowBytes(rows).length]);
      columns.forEach(({ name, type }, position) => {
        const data = batch.data.children[position] as arrow.Data;
        expect(String(data.type)).toBe(String(arrowType(sqlTypeOf(type))));
        expect(rows.map((_, index) => plainFromArrow(type, data, index))).toEqual(
          expected.map((row) => plainFromDriver(type, row[name])),
        );
      });
    });
    await fc.assert(property, seeded(400));
  });

  it('encodes back to the bytes that the driver made, from any slice', async () => {
    const property = fc.property(pages, fc.nat(10), ({ columns, rows }, skipped) => {
      const batch = decode(columns, rows).batch.slice(Math.min(skipped, rows.length));
      columns.forEach(({ type }, position) => {
        const kept = rows.slice(skipped);
        if (kept.length === 0) return;
        const encode = columnEncoder(type, batch.data.children[position] as arrow.Data);
        expect(kept.map((_, index) => encode(index)?.toString('hex'))).toEqual(
          kept.map((row) => row[position]?.toString('hex')),
        );
      });
    });
    await fc.assert(property, seeded(400));
  });

  it('has rows but no columns when none are asked for', () => {
    const { batch, byteLength } = decode([], [[Buffer.of(1)], [Buffer.of(1)], [Buffer.of(1)]]);
    expect([batch.numRows, batch.numCols, byteLength]).toEqual([3, 0, 15]);
  });

  const one = (type: CqlType, hex: string) => {
    const { batch } = decode([{ name: 'v', type, role: 'regular' }], [[Buffer.from(hex, 'hex')]]);
    return plainFromArrow(type, batch.data.children[0] as arrow.Data, 0);
  };

  it('brings a decimal of any scale to 18 places when no digit is lost', () => {
    expect(one({ kind: 'decimal' }, 'fffffffd01')).toBe(1000n * 10n ** 18n);
    expect(one({ kind: 'decimal' }, '0000001464')).toBe(1n);
    expect(one({ kind: 'decimal' }, '7fffffff00')).toBe(0n);
  });

  it('gives null for the fields that a type gained after the value was written', () => {
    const fields = ['a', 'b'].map((name) => ({ name, type: { kind: 'int' } as const }));
    expect(one({ kind: 'udt', fields }, '0000000400000007')).toEqual([7, null]);
  });

  it('tells an empty string and an empty frozen list from null', () => {
    expect(one({ kind: 'text' }, '')).toBe('');
    expect(one({ kind: 'list', element: { kind: 'int' } }, '00000000')).toEqual([]);
  });

  it.each([
    ['decimal', '0000001301', '0.0000000000000000001 does not fit decimal(38,18)'],
    ['decimal', 'ffffffec01', '1E20 does not fit decimal(38,18)'],
    ['decimal', '8000000101', '1E2147483647 does not fit'],
    ['decimal', '7fffffff01', '1E-2147483647 does not fit'],
    ['varint', (10n ** 38n).toString(16), `${10n ** 38n} does not fit decimal(38,0)`],
    ['timestamp', '7fffffffffffffff', 'the timestamp 9223372036854775807 ms'],
    ['date', 'ffffffff', 'the date 2147483647 days'],
    ['date', '8000', 'a value has 2 bytes instead of 4'],
    ['timestamp', '00', 'a value has 1 bytes instead of 8'],
    ['boolean', '0001', 'a value has 2 bytes instead of 1'],
    ['uuid', '00112233', 'a value has 4 bytes instead of 16'],
    ['inet', '7f0000', 'a value has 3 bytes instead of 16'],
    ['decimal', '000001', 'a value is damaged'],
    ['duration', '0202', 'a value is damaged'],
    ['duration', 'f1000000000000', 'a part of a duration has more than 32 bits'],
  ] as const)('fails by name on the %s %s', (kind, hex, reason) => {
    expect(() => one({ kind }, hex)).toThrow(
      `[CASSANDRA_VALUE_NOT_READABLE] Cannot read column "v" of cassandra.k.t: ${reason}`,
    );
  });

  const text = { kind: 'text' } as const;

  it.each<[string, CqlType, string]>([
    ['declares two billion entries', { kind: 'list', element: text }, '7fffffff0000000161'],
    ['declares fewer than none', { kind: 'set', element: text }, 'ffffffff'],
    ['has a key and no value', { kind: 'map', key: text, value: text }, '000000010000000161'],
    ['has a field longer than itself', { kind: 'tuple', fields: [{ name: '0', type: text }] }, '0000000261'],
    ['lacks an element', { kind: 'vector', element: { kind: 'float' }, dimension: 2 }, '00000000'],
  ])('refuses a value that %s', (_flaw, type, hex) => {
    expect(() => one(type, hex)).toThrow('Cannot read column "v" of cassandra.k.t: a value is damaged');
  });

  it.each(['0000', 'ffffffff', '7fffffff00000000', '000000010000000261'])(
    'fails the request for the page %s',
    (hex) => {
      const [{ error }] = parseBody([{ name: RAW_PAGE_ALIAS, type: text }], Buffer.from(hex, 'hex'));
      expect(error).toMatchObject({ condition: 'CASSANDRA_MALFORMED_PAGE' });
    },
  );
});
