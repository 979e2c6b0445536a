import { afterAll, beforeAll, expect, test } from '@jest/globals';
import * as arrow from 'apache-arrow';

import { Session } from '../../../engine/api/index.ts';

let spark;
beforeAll(
  async () =>
    (spark = await Session.builder().master('local[1]').config('spark.sql.session.timeZone', 'UTC').getOrCreate()),
);
afterAll(() => spark.stop());

const field = (name, type) => new arrow.Field(name, type, true);
const entries = new arrow.Struct([new arrow.Field('key', new arrow.Utf8()), field('value', new arrow.Int8())]);

test.each([
  ['boolean', new arrow.Bool(), false, true, 'true'],
  ['smallint', new arrow.Uint8(), 1, 255, '255'],
  ['bigint', new arrow.Uint32(), 1, 2 ** 32 - 1, '4294967295'],
  ['decimal(20,0)', new arrow.Uint64(), 1n, 2n ** 64n - 1n, '18446744073709551615'],
  ['float', new arrow.Float16(), 1, 0.5, '0.5'],
  ['decimal(5,2)', new arrow.Decimal(2, 5, 128), Uint32Array.of(1, 0, 0, 0), Uint32Array.of(150, 0, 0, 0), '1.50'],
  ['string', new arrow.Dictionary(new arrow.Utf8(), new arrow.Int32()), 'a', 'é', 'é'],
  ['string', new arrow.LargeUtf8(), 'a', 'é', 'é'],
  ['date', new arrow.DateMillisecond(), new Date(0), new Date('1969-12-30'), '1969-12-30'],
  ['timestamp', new arrow.TimestampSecond('Asia/Tokyo'), 0, 61_000, '1970-01-01 00:01:01'],
  ['timestamp_ntz', new arrow.TimestampNanosecond(), 0, 5, '1970-01-01 00:00:00.005'],
  ['array<int>', new arrow.List(field('item', new arrow.Int32())), [1], [2, null], '[2, null]'],
  ['struct<a:string>', new arrow.Struct([field('a', new arrow.Utf8())]), { a: 'x' }, { a: 'y' }, '{y}'],
  [
    'map<string,tinyint>',
    new arrow.Map_(field('entries', entries)),
    new Map([['a', 1]]),
    new Map([['b', 2]]),
    '{b -> 2}',
  ],
])('makes a %s column from slices of an Arrow %s', async (name, type, skipped, value, text) => {
  const slice = new arrow.Table({ x: arrow.vectorFromArray([skipped, value, null], type) }).slice(1);
  const rows = spark.createDataFrame(slice.concat(slice));
  expect(rows.schema.fields[0].dataType.simpleString()).toBe(name);
  expect((await rows.selectExpr('CAST(x AS STRING)').collect({ arrays: true })).flat()).toEqual([
    text,
    null,
    text,
    null,
  ]);
});

test('refuses an Arrow type that SQL has no match for, by the name of its column', () => {
  const table = new arrow.Table({ wait: arrow.vectorFromArray([Int32Array.of(1, 2)], new arrow.IntervalDayTime()) });
  expect(() => spark.createDataFrame(table)).toThrow('The Arrow type Interval of column `wait` is not supported');
});
