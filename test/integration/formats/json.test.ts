import { describe, expect, test } from '@jest/globals';
import iconv from 'iconv-lite';

import { scratchFolder } from '../scratch.ts';
import { arrays, formatSession, textIn } from './session.fixture.ts';

const { path, file } = scratchFolder();
const state = formatSession();

let files = 0;
const read = (content, options = {}, schema?) => {
  const reader = state.spark.read.options(options);
  return (schema ? reader.schema(schema) : reader).json(file(`${files++}.json`, content));
};

describe('files as people save them', () => {
  const rows = [
    { at: { x: 1.5 }, name: 'Zoë "}" €', tags: ['a', 'b'] },
    { at: null, name: 'two\nlines', tags: [] },
  ];
  const lines = rows.map((row) => `${JSON.stringify(row)}\n`).join('');

  test.each([
    ['lines', lines],
    ['a byte-order mark', `\ufeff${lines}`],
    ['UTF-16', iconv.encode(lines, 'utf-16le', { addBOM: true })],
    ['Windows-1252', iconv.encode(lines, 'windows-1252')],
    ['CR LF and blank lines', `\r\n${lines.replaceAll('\n', '\r\n\r\n')}`],
    ['CR', lines.replaceAll('\n', '\r')],
    ['an array on one line', JSON.stringify(rows)],
    ['an array spread over lines', JSON.stringify(rows, null, 2)],
    ['an array with a record to a line', `[${rows.map((row) => JSON.stringify(row)).join(',\n')}]`],
    ['objects spread over lines', rows.map((row) => JSON.stringify(row, null, '\t')).join('\n')],
    ['objects on one line', lines.replaceAll('\n', ' ')],
  ])('%s', async (_name, content) => {
    expect(await (await read(content)).collect()).toEqual(rows);
  });

  test('an array of megabytes is read whole, on one line or on many', async () => {
    const many = Array.from({ length: 60_000 }, (_unused, id) => ({ id, text: `row ] ${id}`.padEnd(70, '.') }));
    for (const content of [JSON.stringify(many), JSON.stringify(many, null, 1)]) {
      const df = await read(content);
      expect(await arrays(df.selectExpr('count(DISTINCT text)', 'sum(id)'))).toEqual([[60_000n, 59_999n * 30_000n]]);
    }
  });

  test('a remark above an array is one malformed record', async () => {
    expect(await arrays(read('exported\n[\n{\n"a": 1}\n]'))).toEqual([
      ['exported', null],
      [null, 1n],
    ]);
  });

  test('a date is read in a spelling that has one meaning, and refused in one that has two', async () => {
    expect(await arrays(read('{"d":"24/03/2025"}{"d":"3 Apr 2025"}', {}, 'd DATE'))).toEqual([
      ['2025-03-24'],
      ['2025-04-03'],
    ]);
    await expect(arrays(read('{}\n{"d":"03/04/2025"}', {}, 'd DATE'))).rejects.toThrow(
      /line 2 of .*set the option dateFormat/,
    );
  });

  test('multiLine=false goes by lines whatever they look like', async () => {
    expect(await arrays(read('{\n"a": 1}', { multiLine: false }))).toEqual([['{'], ['"a": 1}']]);
  });
});

describe('inference', () => {
  test('goes by every record', async () => {
    const early = '{"a":1,"b":1,"c":"","d":[1],"e":null,"f":{"x":1},"g":""}\n'.repeat(20_000);
    const late = [
      '{"a":1.5}',
      '{"b":12345678901234567890}',
      '{"c":3}',
      '{"d":[1,"x"]}',
      '{"f":{"y":true}}',
      '{"g":"x"}',
      '{"g":1}',
    ];
    expect((await read(early + late.join('\n'))).schema.simpleString()).toBe(
      'struct<a:double,b:decimal(20,0),c:bigint,d:array<string>,e:string,f:struct<x:bigint,y:boolean>,g:string>',
    );
  });

  test.each([
    [{ primitivesAsString: true }, 'struct<a:string,b:string,t:string>'],
    [{ prefersDecimal: true, dropFieldIfAllNull: true }, 'struct<a:decimal(3,2),t:string>'],
    [{ inferTimestamp: true }, 'struct<a:double,b:string,t:timestamp>'],
  ])('obeys %j', async (options, schema) => {
    expect((await read('{"a":1.50,"b":null,"t":"2025-01-02T03:04:05Z"}', options)).schema.simpleString()).toBe(schema);
  });

  test('takes comments where they are allowed', async () => {
    expect(
      await arrays(
        read('[ // the "first\n{a: 1 /* } */},\n{a: 2}]', { allowComments: true, allowUnquotedFieldNames: true }),
      ),
    ).toEqual([[1n], [2n]]);
  });
});

describe('malformed records', () => {
  const content = '{"a":1,"b":\n{"a":2,"b":"x"}\n{"a":"three","b":"y"}\n7\n';

  test('PERMISSIVE keeps what fits, gives the text, and counts them', async () => {
    expect(await arrays(read(content, {}, 'a INT, b STRING, _corrupt_record STRING'))).toEqual([
      [null, null, '{"a":1,"b":'],
      [2, 'x', null],
      [null, 'y', '{"a":"three","b":"y"}'],
      [null, null, '7'],
    ]);
    expect(state.warnings).toEqual([expect.stringMatching(/: 3\. The first is in line 1 of /)]);
  });

  test('an inferred schema has the column for them', async () => {
    expect((await read(content)).columns).toEqual(['_corrupt_record', 'a', 'b']);
  });

  test('DROPMALFORMED drops them, and FAILFAST names the first', async () => {
    expect(await arrays(read(content, { mode: 'DROPMALFORMED' }, 'a INT'))).toEqual([[2]]);
    await expect(arrays(read('{"a":1}\n{"a":"x"}', { mode: 'FAILFAST' }, 'a INT'))).rejects.toThrow(
      /line 2 of .*'"x"' of column `a` is not a valid INT/,
    );
  });

  test.each(['[\n{"a":1},\n', '[\n{"a":1},\n{"a":'])('a file that ends as %j does not pass for whole', async (cut) => {
    expect(await arrays(read(cut, { mode: 'DROPMALFORMED' }))).toEqual([[1n]]);
    expect(state.warnings).toEqual([expect.stringMatching(/dropped: 1\./)]);
  });
});

describe('limits', () => {
  const nested = (depth) => `${'{"a":'.repeat(depth)}1${'}'.repeat(depth)}`;

  test('nesting is read up to its limit, and refused beyond', async () => {
    expect(await arrays((await read(`${nested(100)}\n`.repeat(100))).selectExpr(`sum(${'a.'.repeat(99)}a)`))).toEqual([
      [100n],
    ]);
    await expect(read(`{"a":1}\n${nested(1_000_000)}`)).rejects.toThrow(/NESTING.*line 2 of/);
  });

  test('keys that are data, and not columns, are refused', async () => {
    const content = Array.from({ length: 25_000 }, (_unused, id) => `{"user${id}":1}\n`).join('');
    await expect(read(content)).rejects.toThrow('FILE_LIMIT_EXCEEDED.COLUMNS');
  });
});

test('what is written is JSON Lines, and reads back the same', async () => {
  const df = await state.spark.sql(
    `SELECT 9007199254740993 n, 1.10 d, NULL + 1 gone, map('k', array(X'00FF')) m, TIMESTAMP '2025-01-02 03:04:05.000006' t`,
  );
  await df.write.json(path('out'));
  expect(textIn(path('out'))).toBe(
    '{"n":9007199254740993,"d":1.10,"m":{"k":["AP8="]},"t":"2025-01-02T03:04:05.000006Z"}\n',
  );

  const schema = 'n BIGINT, d DECIMAL(3,2), gone INT, m MAP<STRING, ARRAY<BINARY>>, t TIMESTAMP';
  expect(await arrays(state.spark.read.schema(schema).json(path('out')))).toEqual(await arrays(df));
});
