import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import { describe, expect, test } from '@jest/globals';
import iconv from 'iconv-lite';

import { corpus, hasCorpus } from '../../conformance/corpus.ts';
import { scratchFolder } from '../scratch.ts';
import { arrays, formatSession, partsIn, textIn, withSettings } from './session.fixture.ts';

const { path, file } = scratchFolder();
const state = formatSession();

let files = 0;
const saved = (content) => file(`${files++}.csv`, content);
const read = (name, options = {}) =>
  state.spark.read.options({ header: true, inferSchema: true, ...options }).csv(name);
const typed = (schema, content, options = {}) => state.spark.read.schema(schema).options(options).csv(saved(content));

describe('files as people save them', () => {
  const clean = 'id,name,price,day\n1,"Zoë, ""Z""",1234.5,2025-03-24\n2,"two\nlines €",0.25,2025-04-03\n3,,,\n';
  const rows = [
    { id: 1, name: 'Zoë, "Z"', price: 1234.5, day: '2025-03-24' },
    { id: 2, name: 'two\nlines €', price: 0.25, day: '2025-04-03' },
    { id: 3, name: null, price: null, day: null },
  ];
  const semicolons = clean.replace(/,(?! )/g, ';');
  const days = (first, second) => clean.replace('2025-03-24', first).replace('2025-04-03', second);

  test.each([
    ['plain.csv', clean],
    ['bom.csv', `\ufeff${clean}`],
    ['utf-16le.csv', iconv.encode(clean, 'utf-16le', { addBOM: true })],
    ['utf-16be.csv', iconv.encode(clean, 'utf-16be', { addBOM: true })],
    ['utf-16 with no mark.csv', iconv.encode(clean, 'utf-16le')],
    ['windows-1252.csv', iconv.encode(clean, 'windows-1252')],
    ['crlf.csv', clean.replace(/(?<!two)\n/g, '\r\n')],
    ['cr.csv', clean.replace(/(?<!two)\n/g, '\r')],
    ['mixed line ends.csv', clean.replace('24\n', '24\r\n')],
    ['no last line end.csv', clean.trimEnd()],
    ['semicolons.csv', semicolons],
    ['excel hint.csv', `sep=;\n${semicolons}`],
    ['tabs.tsv', clean.replace(/,(?! )/g, '\t')],
    ['backslashes.csv', clean.replace('""Z""', '\\"Z\\"')],
    ['blank lines.csv', `\n${clean.replace('3,,', '\n  \n3,,')}\n`],
    ['blank rows.csv', `${clean.replace('3,,', ',,,\n3,,')},,,\n`],
    ['title.csv', `Sales, by day\n\n${clean}`],
    ['padded title.csv', `Sales,,,\n,,,\n${clean}`],
    ['empty last column.csv', clean.replace(/(?<!two)\n/g, ',\n')],
    ['spaced header.csv', clean.replace('id,name', ' id , name')],
    ['decimal commas.csv', semicolons.replace('1234.5', '1.234,5').replace('0.25', '0,25')],
    ['thousands.csv', clean.replace('1234.5', '"1,234.5"')],
    ['day first.csv', days('24/03/2025', '03/04/2025')],
    ['month first.csv', days('3/24/2025', '4/3/2025')],
    ['named months.csv', days('24-Mar-2025', '"April 3, 2025"')],
    ['UPPER.CSV', clean],
    ['odd [name]*.csv', clean],
  ])('%s gives the rows of the clean file', async (name, content) => {
    expect(await (await read(file(name, content))).collect()).toEqual(rows);
  });

  test('takes no header and gives text unless told otherwise', async () => {
    expect(await (await state.spark.read.csv(saved('a,1\n'))).collect()).toEqual([{ _c0: 'a', _c1: '1' }]);
  });

  test.each([
    [{ sep: ',' }, 'a;b\n1;2\n', [{ 'a;b': '1;2' }]],
    [{ encoding: 'ISO-8859-7' }, Buffer.of(0x61, 0x0a, 0xe1), [{ a: 'α' }]],
    [{ skipRows: 0 }, 'Title,,\n,,\na,b,c\n', [{ Title: 'a', _c1: 'b', _c2: 'c' }]],
    [{ skipRows: 1 }, 'x,y\na,b\n1,2\n', [{ a: 1, b: 2 }]],
    [{ skipBlankRows: false }, 'a,b\n,\n', [{ a: null, b: null }]],
    [{ multiLine: false }, 'a\n"x\ny"\n', [{ a: 'x' }, { a: 'y"' }]],
    [{ dateFormat: 'MM/dd/yyyy' }, 'a\n03/04/2025\n', [{ a: '2025-03-04' }]],
    [{ locale: 'de-DE' }, 'a;b\n1.234;1,234\n', [{ a: 1234, b: 1.234 }]],
    [{ comment: '#', nullValue: 'NA' }, '# note\na,b\n1,NA\n# more\n', [{ a: 1, b: null }]],
  ])('obeys %j', async (options, content, expected) => {
    expect(await (await read(saved(content), options)).collect()).toEqual(expected);
  });

  test.each([
    ['03/04/2025', 'DATE', 'dateFormat'],
    ['1,234', 'DOUBLE', 'locale'],
  ])('keeps %s as text with a warning, and refuses it as a %s', async (value, type, option) => {
    const content = `id;v\n1;${value}\n`;
    const advice = new RegExp(`line 2 of .*csv.*'${value}' could be .* or .*: set the option ${option}`);
    expect(await arrays(read(saved(content)))).toEqual([[1, value]]);
    expect(state.warnings).toEqual([expect.stringMatching(advice)]);
    await expect(arrays(typed(`id INT, v ${type}`, content, { header: true }))).rejects.toThrow(advice);
  });

  test("takes 12.0 for a whole number, but not a spreadsheet's count of days for a year", async () => {
    expect(await arrays(typed('a INT, b INT, c DATE', '12.0,12.000,45740\n'))).toEqual([[12, null, null]]);
    expect(state.warnings).toEqual([expect.stringMatching(/Malformed records.*: 1\./)]);
  });

  test('matches headers to columns whatever their order, spaces and case', async () => {
    file('months/a.csv', 'id,Unit price\n1,2\n');
    file('months/b.CSV', ' UNIT  PRICE ;Id\n4;3\n');
    expect(await arrays(read(path('months')))).toEqual([
      [1, 2],
      [3, 4],
    ]);
  });

  test('refuses files with other columns, unless their schemas are to be merged', async () => {
    file('drift/a.csv', 'id,name\n1,a\n');
    file('drift/b.csv', 'id,size\n2,5\n');
    await expect(read(path('drift'))).rejects.toThrow(/CANNOT_MERGE_SCHEMAS.*mergeSchema/);
    expect(await arrays(read(path('drift'), { mergeSchema: true }))).toEqual([
      [1, 'a', null],
      [2, null, 5],
    ]);
  });

  test.each([
    ['PK\x03\x04....', 'Excel workbook'],
    ['PAR1\x15\x04', 'it is Parquet'],
  ])('says what %j is', async (content, what) => {
    await expect(read(saved(content))).rejects.toThrow(what);
  });
});

(hasCorpus('csv-spectrum') ? describe : describe.skip)('csv-spectrum', () => {
  test('every sound pair matches', async () => {
    const folder = join(corpus, 'csv-spectrum');
    // This one's JSON has another telephone number than its CSV.
    const names = readdirSync(join(folder, 'csvs')).filter((name) => name !== 'location_coordinates.csv');
    expect(names).toHaveLength(11);

    for (const name of names) {
      const df = await state.spark.read.option('header', true).csv(join(folder, 'csvs', name));
      const expected = JSON.parse(readFileSync(join(folder, 'json', name.replace('.csv', '.json')), 'utf8'));
      expect({ name, rows: await df.na.fill('').collect() }).toEqual({ name, rows: expected });
    }
  });
});

describe('inference', () => {
  test('takes the words that other languages print for numbers', async () => {
    expect(await arrays(read(saved('x\n1\nnan\ninf\n-Inf\n')))).toEqual([[1], [NaN], [Infinity], [-Infinity]]);
  });

  test('goes by every record, not only the first thousands', async () => {
    const early = '1,1,1,1,2020-01-01,,\n'.repeat(30_000);
    const df = await read(saved(`a,b,c,d,e,f,g\n${early}1,3000000000,1.5,n/a,2020-01-01 10:00:00,true,\n`));
    expect(df.schema.simpleString()).toBe('struct<a:int,b:bigint,c:double,d:string,e:timestamp,f:boolean,g:string>');
  });

  test('keeps every digit of whole numbers that are too long for a BIGINT', async () => {
    const df = await read(saved('id\n123456789012345678901\n\n7\n'));
    expect(df.schema.simpleString()).toBe('struct<id:decimal(21,0)>');
    expect(await arrays(df)).toEqual([['123456789012345678901'], ['7']]);
  });
});

describe('malformed records', () => {
  const content = '1,a\n2x,b\n3\n4,d,extra\n5,e\n';

  test('PERMISSIVE keeps what fits, gives the text, and counts them', async () => {
    const before = state.spark.metrics().malformedRecords;
    expect(await arrays(typed('id INT, s STRING, bad STRING', content, { columnNameOfCorruptRecord: 'bad' }))).toEqual([
      [1, 'a', null],
      [null, 'b', '2x,b'],
      [3, null, '3'],
      [4, 'd', '4,d,extra'],
      [5, 'e', null],
    ]);
    expect(state.spark.metrics().malformedRecords - before).toBe(3);
    expect(state.warnings).toEqual([
      expect.stringMatching(/NULL.*: 3\. The first is in line 2 of .*'2x' of column `id`/),
    ]);
  });

  test('DROPMALFORMED drops the same rows whichever columns are read', async () => {
    const df = await typed('id INT, s STRING', content, { mode: 'DROPMALFORMED' });
    expect([await df.count(), await arrays(df.select('s'))]).toEqual([2, [['a'], ['e']]]);
    expect(state.warnings[0]).toMatch(/dropped: 3\./);
  });

  test('FAILFAST names the line, even far into a file and in a column that is not read', async () => {
    const df = await typed('id INT, s STRING', `${'1,a\n'.repeat(100_000)}2x,b\n`, { mode: 'FAILFAST' });
    await expect(df.count()).rejects.toThrow(/line 100001 of .*the value '2x' of column `id` is not a valid INT/);
  });
});

describe('refusals', () => {
  test('of a record past the limit, as an unclosed quote makes', () =>
    withSettings(state.spark, { 'spark.ringside.files.maxRecordBytes': '1m' }, async () => {
      const df = typed('a INT, b STRING', `1,a\n2,"b\n${'3,c\n'.repeat(400_000)}`);
      await expect(arrays(df)).rejects.toThrow(/RECORD_LENGTH.*line 2 of/);
    }));

  test('of too many columns', async () => {
    await expect(read(saved('a,'.repeat(30_000)))).rejects.toThrow('FILE_LIMIT_EXCEEDED.COLUMNS');
  });

  test('of an option that would not be obeyed', async () => {
    await expect(read(saved('a\n'), { heder: true })).rejects.toThrow('Did you mean "header"?');
    await expect(read(saved('a\n'), { encoding: 'klingon' })).rejects.toThrow('Option encoding takes');
  });
});

describe('writing', () => {
  const written = async (query, options) => {
    const folder = path(`out-${files++}`);
    await (await state.spark.sql(query)).write.options(options).csv(folder);
    return folder;
  };

  test.each([
    [{}, 'a;b,"say \\"hi\\"",,2025-01-02T03:04:05.000006Z\n'],
    [{ header: true, sep: ';', escape: '"' }, 'a;b;c;d\n"a;b";"say ""hi""";;2025-01-02T03:04:05.000006Z\n'],
    [
      { quoteAll: true, nullValue: 'NA', lineSep: '\r\n' },
      '"a;b","say \\"hi\\"","NA","2025-01-02T03:04:05.000006Z"\r\n',
    ],
    [{ timestampFormat: 'dd.MM.yyyy HH:mm', timeZone: 'Asia/Tokyo' }, 'a;b,"say \\"hi\\"",,02.01.2025 12:04\n'],
  ])('obeys %j', async (options, text) => {
    const query = `SELECT 'a;b' a, 'say "hi"' b, CAST(NULL AS INT) c, TIMESTAMP '2025-01-02 03:04:05.000006' d`;
    expect(textIn(await written(query, options))).toBe(text);
  });

  test('escapeFormulas disarms text and names, and leaves numbers alone', async () => {
    const query = "SELECT '=1+1' `@a`, ' -2' b, -3 c, 'a=b' d";
    expect(textIn(await written(query, { escapeFormulas: true, header: true }))).toBe("'@a,b,c,d\n'=1+1,' -2,-3,a=b\n");
  });

  test('writes another encoding, and refuses a character that it lacks', async () => {
    const [part] = partsIn(await written("SELECT 'é€' a, 1 b", { encoding: 'windows-1252' }));
    expect(readFileSync(part).toString('hex')).toBe('e9802c310a');
    await expect(written("SELECT '語' a, 1 b", { encoding: 'windows-1252' })).rejects.toThrow("no character '語'");
  });

  test.each(['CAST(NULL AS INT) a', 'CAST(NULL AS INT) a, CAST(NULL AS INT) b'])(
    'keeps a row of %s',
    async (columns) => {
      expect(await (await read(await written(`SELECT ${columns}`, { header: true }))).count()).toBe(1);
    },
  );
});
