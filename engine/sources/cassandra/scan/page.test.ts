import { createRequire } from 'node:module';

import { describe, expect, it } from '@jest/globals';
import type * as arrow from 'apache-arrow';
import { types } from 'cassandra-driver';
import * as fc from 'fast-check';

import { arrowType } from '../../../arrow/schema.ts';
import { seeded } from '../../../seeded.fixture.ts';
import type { Column } from '../schema.ts';
import { type CqlType, sqlTypeOf } from '../types/cql-type.ts';
import { columnEncoder } from '../types/encode.ts';
import {
  DRIVER_ENCODING,
  driverValues,
  plainFromArrow,
  plainFromDriver,
  SCALAR_KINDS,
} from '../types/values.fixture.ts';
import { decodePages } from './page.ts';
import { RAW_PAGE_ALIAS, rawPageOf } from './raw-pages.ts';

const require = createRequire(import.meta.url);
const { Encoder, version } = require('cassandra-driver');
const { Parser } = require('cassandra-driver/lib/streams.js');
const { FrameReader } = require('cassandra-driver/lib/readers.js');
const encoder = new Encoder(4, { encoding: DRIVER_ENCODING });

function driverType(type: CqlType): object {
  const code = types.dataTypes[type.kind as 'int'];
  switch (type.kind) {
    case 'list':
    case 'set':
      return { code, info: driverType(type.element) };
    case 'vector':
      return {
        code: types.dataTypes.custom,
        customTypeName: 'vector',
        info: [driverType(type.element), type.dimension],
      };
    case 'map':
      return { code, info: [driverType(type.key), driverType(type.value)] };
    case 'tuple':
      return { code, info: type.fields.map((field) => driverType(field.type)) };
    case 'udt':
      return {
        code,
        info: { name: 'u', fields: type.fields.map(({ name, type }) => ({ name, type: driverType(type) })) },
      };
    default:
      return { code };
  }
}

function int32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeInt32BE(value);
  return bytes;
}

function rowBytes(rows: (Buffer | null)[][]): Buffer {
  return Buffer.concat(rows.flat().flatMap((cell) => (cell ? [int32(cell.length), cell] : [int32(-1)])));
}

interface Message {
  row?: Record<string, unknown>;
  result?: { rows: types.Row[] };
}

/** What the driver's parser makes of some rows, with the start of another frame behind them. */
function parse(columns: readonly { name: string; type: CqlType }[], rows: (Buffer | null)[][]): Message[] {
  const body = Buffer.concat([int32(rows.length), rowBytes(rows), Buffer.of(0x84, 0, 0)]);
  const messages: Message[] = [];
  const parser = new Parser({ objectMode: true }, encoder);
  parser.push = (message: Message) => messages.push(message);
  const meta = { columns: columns.map(({ name, type }) => ({ name, type: driverType(type) })) };
  parser.parseRows({ header: {}, meta }, new FrameReader({}, body, 0));
  return messages;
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

const { type: cqlTypes } = fc.letrec<{ type: CqlType }>((tie) => {
  const scalar = fc.constantFrom(...SCALAR_KINDS.filter((kind) => kind !== 'counter')).map((kind) => ({ kind }));
  const fields = (prefix: string) =>
    fc
      .array(tie('type'), { minLength: 1, maxLength: 3 })
      .map((all) => all.map((type, index) => ({ name: prefix + index, type })));
  return {
    type: fc.oneof(
      { maxDepth: 3 },
      { arbitrary: scalar, weight: 6 },
      fc.record({ kind: fc.constantFrom('list', 'set'), element: tie('type') }),
      fc.record({ kind: fc.constant('vector'), element: tie('type'), dimension: fc.integer({ min: 1, max: 3 }) }),
      fc.record({ kind: fc.constant('map'), key: scalar, value: tie('type') }),
      fc.record({ kind: fc.constant('tuple'), fields: fields('') }),
      fc.record({ kind: fc.constant('udt'), fields: fields('f') }),
    ),
  };
});

const pages = fc.array(cqlTypes, { minLength: 1, maxLength: 4 }).chain((all) =>
  fc.record({
    columns: fc.constant(all.map((type, index): Column => ({ name: `c${index}`, type, role: 'regular' }))),
    rows: fc.array(
      fc.tuple(
        ...all.map((type) =>
          fc.option(driverValues(type).map((value): Buffer => encoder.encode(value, driverType(type)))),
        ),
      ),
      { maxLength: 20 },
    ),
  }),
);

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
  ] as const)('fails by name on the %s %s', (kind, hex, reason) => {
    expect(() => one({ kind }, hex)).toThrow(
      `[CASSANDRA_VALUE_NOT_READABLE] Cannot read column "v" of cassandra.k.t: ${reason}`,
    );
  });
});
