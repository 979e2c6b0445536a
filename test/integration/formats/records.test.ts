/** What holds for all formats of text, on seeded random files. */
import { describe, expect, test } from '@jest/globals';
import * as fc from 'fast-check';

import { scratchFolder } from '../scratch.ts';
import { arrays, EFFORT, formatSession, inPieces, textIn } from './session.fixture.ts';

const { path, file } = scratchFolder();
const state = formatSession();

let files = 0;
const saved = (content) => file(String(files++), content);
const holds = (property, runs) => fc.assert(property, { seed: 7, numRuns: runs * EFFORT, endOnFailure: true });

/** A small file is parsed in JavaScript, and a large one by the kernel where it can be. */
async function expectSameAmongMany(reader, odd: string, usual: string): Promise<void> {
  const count = Math.ceil(40_000 / usual.length);
  const alone = await arrays(reader().load(saved(usual + odd)));
  const among = await arrays((await reader().load(saved(usual.repeat(count) + odd))).offset(count - 1));
  expect(among).toEqual(alone);
}

describe('a record means the same in a small file and in a large one', () => {
  const types = [
    'INT',
    'BIGINT',
    'DOUBLE',
    'FLOAT',
    'DECIMAL(5,2)',
    'BOOLEAN',
    'DATE',
    'TIMESTAMP',
    'TIMESTAMP_NTZ',
    'STRING',
  ];
  const numbers = [
    '7',
    '-0',
    '007',
    '+1',
    '1.5',
    '1.',
    '1.005',
    '1e2',
    '1e400',
    '0x1f',
    '1_0',
    '2147483648',
    '18446744073709551615',
    'NaN',
    'nan',
    'true',
    'TRUE',
    'null',
  ];
  const times = [
    '2025-03-09',
    '2025-02-30',
    '2025-03-09 02:30:00',
    '2025-11-02T01:30:00.5',
    '2025-03-09T02:30:00Z',
    '2025-03-09T02:30:00+01:00',
  ];
  const zone = { timeZone: 'America/New_York' };

  test('of CSV values', () => {
    const value = fc.constantFrom(...numbers, ...times, '', ' ', ' 7 ', '""', '"7"');
    return holds(
      fc.asyncProperty(fc.constantFrom(...types), value, (type, text) => {
        const reader = () =>
          state.spark.read.format('csv').options(zone).schema(`a INT, b ${type}, _corrupt_record STRING`);
        return expectSameAmongMany(reader, `2,${text}\n`, '1000000,\n');
      }),
      40,
    );
  });

  test('of CSV syntax', () => {
    const piece = fc.constantFrom(
      'a',
      'b',
      ',',
      ',',
      '"',
      '"x"',
      '"x,\ny"',
      '""',
      '\\',
      '\\"',
      ' ',
      '\n',
      '\r\n',
      '\r',
      '\0',
      'é',
    );
    const options = fc.constantFrom(
      {},
      { escape: '"' },
      { escape: '\\' },
      { multiLine: false },
      { nullValue: 'a' },
      { quote: '' },
    );
    return holds(
      fc.asyncProperty(fc.array(piece, { maxLength: 7 }), options, fc.boolean(), (pieces, given, isWide) => {
        const schema = `a STRING, ${isWide ? 'b STRING, ' : ''}_corrupt_record STRING`;
        const reader = () =>
          state.spark.read
            .format('csv')
            .options({ sep: ',', ...given })
            .schema(schema);
        return expectSameAmongMany(reader, `${pieces.join('')}\n`, `${'usual'.repeat(20)}${isWide ? ',row' : ''}\n`);
      }),
      60,
    );
  });

  test('of JSON', () => {
    const others = [
      '""',
      '"7"',
      '"a\\n\\u00e9\\ud83d\\ude00"',
      "'a'",
      '[]',
      '[1,null]',
      '[1,]',
      '["x"]',
      '{}',
      '{"x":1}',
      '{"X":1}',
      '{"x":1,"x":2}',
      '1,"b":2',
      '1,"B":2',
      '1}{"a":3',
      '1}\n\n{"a":3',
      '1}\r\n\r\n{"a":3',
      '\n1',
      '1}\nnull\n{',
    ];
    const value = fc.constantFrom(...numbers, ...times.map((time) => `"${time}"`), ...others);
    const type = fc.constantFrom(...types, 'ARRAY<INT>', 'ARRAY<STRING>', 'STRUCT<x: INT>');
    return holds(
      fc.asyncProperty(type, value, (name, text) => {
        const reader = () =>
          state.spark.read.format('json').options(zone).schema(`a INT, b ${name}, _corrupt_record STRING`);
        return expectSameAmongMany(reader, `{"a":2,"b":${text}}\n`, `{"a":1,"pad":"${'.'.repeat(100)}"}\n`);
      }),
      60,
    );
  });
});

describe('a file that is cut for tasks gives each row once', () => {
  const text = fc
    .array(fc.constantFrom('a', 'é', '語', ',', '"', '\t', ' '), { maxLength: 12 })
    .map((marks) => `<${marks.join('')}>`);
  const formats = {
    csv: (id, value) => `${id},"${value.replaceAll('"', '""')}"`,
    json: (id, value) => JSON.stringify({ id, value }),
  };

  test.each(Object.keys(formats))('%s', (format) =>
    holds(
      fc.asyncProperty(
        fc.array(text, { minLength: 40, maxLength: 60 }),
        fc.constantFrom('\n', '\r\n', '\r'),
        fc.integer({ min: 60, max: 200 }),
        async (values, end, bytes) => {
          const name = saved(values.map((value, id) => formats[format](id, value) + end).join(''));
          const { rows, tasks } = await inPieces(
            state.spark,
            bytes,
            state.spark.read.format(format).schema('id INT, value STRING').load(name),
          );
          expect(rows).toEqual(values.map((value, id) => [id, value]));
          expect(tasks).toBeGreaterThan(1);
        },
      ),
      10,
    ),
  );

  test('csv whose values span lines only far into it', async () => {
    const values = Array.from({ length: 40_000 }, (_unused, id) => [id, id < 30_000 ? 'plain' : `one\n${id},two\nend`]);
    const name = saved(values.map(([id, value]) => `${formats.csv(id, value)}\n`).join(''));
    const { rows, tasks } = await inPieces(state.spark, 50_000, state.spark.read.schema('id INT, v STRING').csv(name));
    expect([JSON.stringify(rows) === JSON.stringify(values), tasks > 10]).toEqual([true, true]);
  });

  test.each(['\r\n', '|', 'END'])('text parted by %j', async (end) => {
    const lines = Array.from({ length: 50 }, (_unused, index) => 'é'.repeat(index % 7));
    const df = state.spark.read
      .options(end === '\r\n' ? {} : { lineSep: end })
      .text(saved(`\ufeff${lines.join(end)}${end}`));
    const { rows, tasks } = await inPieces(state.spark, 37, df);
    expect([rows.flat(), tasks > 5]).toEqual([lines, true]);
  });
});

test('any text that is written as CSV or JSON is read back', () => {
  const text = fc
    .array(fc.constantFrom('a', ';', ',', '"', '\\', '\n', '\r', '\t', ' ', '#', '😀'), { minLength: 1, maxLength: 5 })
    .map((marks) => marks.join(''));
  return holds(
    fc.asyncProperty(
      fc.array(fc.tuple(text, text), { minLength: 1, maxLength: 5 }),
      fc.constantFrom('csv', 'json'),
      async (rows, format) => {
        const [folder, schema] = [path(`out-${files++}`), 'a STRING, b STRING'];
        await state.spark.createDataFrame(rows, schema).write.format(format).save(folder);
        expect(await arrays(state.spark.read.format(format).schema(schema).load(folder))).toEqual(rows);
      },
    ),
    40,
  );
});

describe('text', () => {
  test('is a row for each line, blank ones too, or for each file', async () => {
    const name = saved('one\r\n\ntwo');
    expect(await (await state.spark.read.textFile(name)).collect()).toEqual([
      { value: 'one' },
      { value: '' },
      { value: 'two' },
    ]);
    expect(await arrays(state.spark.read.option('wholetext', true).text(name))).toEqual([['one\r\n\ntwo']]);
  });

  test('is written from one column of strings', async () => {
    await state.spark.range(2).selectExpr('string(id)').write.option('lineSep', ';').text(path('lines'));
    expect(textIn(path('lines'))).toBe('0;1;');
    await expect(state.spark.range(2).write.text(path('no'))).rejects.toThrow('UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE');
  });
});
