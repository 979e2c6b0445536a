/** Files pass between Ringside and pyarrow or fastavro with the same values and types. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import { beforeAll, describe, expect, test } from '@jest/globals';
import * as fc from 'fast-check';

import { corpus, hasCorpus } from '../../conformance/corpus.ts';
import { scratchFolder } from '../scratch.ts';
import { INSTALL_MS, plainRows, python } from './peers.fixture.ts';
import { arrays, EFFORT, formatSession, inPieces, partsIn } from './session.fixture.ts';

const { root, path, file } = scratchFolder();
const state = formatSession();

const load = (format, name, options = {}) => state.spark.read.format(format).options(options).load(path(name));
const typesOf = (df) => df.schema.fields.map(({ name, dataType }) => `${name} ${dataType.simpleString()}`);

describe('what they write', () => {
  const types = [
    ...[
      'i8 tinyint',
      'u32 bigint',
      'i64 bigint',
      'f32 float',
      'f64 double',
      'flag boolean',
      'text string',
      'bytes binary',
    ],
    ...[
      'small decimal(5,2)',
      'large decimal(38,10)',
      'day date',
      'clock time(6)',
      'instant timestamp',
      'wall timestamp_ntz',
    ],
    ...['kind string', 'list array<int>', 'map map<string,double>', 'struct struct<A:int,b:array<string>>'],
  ];
  let expected;

  beforeAll(async () => {
    expected = await python(root, readFileSync(new URL('their-files.py', import.meta.url), 'utf8'));
  }, INSTALL_MS);

  test.each([
    ...['none', 'snappy', 'gzip', 'zstd', 'lz4', 'brotli'].map((codec) => ['parquet', codec]),
    ...['none', 'lz4', 'zstd', 'stream'].map((codec) => ['arrow', codec]),
  ])('%s, %s', async (format, codec) => {
    const df = await load(format, `${codec}.${format}`);
    expect([typesOf(df), await plainRows(df)]).toEqual([types, expected.all]);
  });

  test('Parquet with INT96', async () => {
    const df = await load('parquet', 'int96.parquet');
    expect([typesOf(df), await plainRows(df)]).toEqual([['instant timestamp'], expected.all.map((row) => [row[12]])]);
  });

  test('Parquet with nanoseconds, which are cut with a warning', async () => {
    expect(await arrays(load('parquet', 'nanos.parquet'))).toEqual([['1970-01-01T00:00:01.000002']]);
    expect(state.warnings).toEqual([expect.stringMatching(/nanoseconds.*`at`/)]);
  });

  test('Arrow with the layouts of other libraries', async () => {
    expect(await plainRows(load('arrow', 'layouts.arrow'))).toEqual(expected.layouts);
  });

  test.each(['null', 'deflate', 'snappy', 'zstandard', 'bzip2'])('Avro, %s', async (codec) => {
    const df = await load('avro', `${codec}.avro`);
    expect(df.schema.simpleString()).toBe(
      'struct<id:bigint,suit:string,hash:binary,price:decimal(9,2),day:date,at:timestamp,wide:bigint,' +
        'either:struct<member0:string,member1:struct<x:float>>,points:map<string,array<struct<x:float>>>>',
    );
    const texts = df.selectExpr(...df.columns.map((name) => (name === 'hash' ? 'hex(hash)' : `string(\`${name}\`)`)));
    expect(await arrays(texts)).toEqual([
      [
        '-9223372036854775808',
        'HEARTS',
        '00FF',
        '-1.28',
        '1969-12-31',
        '2025-01-02 03:04:05.006',
        '7',
        '{é, null}',
        '{2 -> [{1.5}], __proto__ -> [], 1 -> []}',
      ],
      [
        '9007199254740993',
        'CLUBS',
        '0102',
        '9999999.99',
        null,
        '1970-01-01 00:00:00',
        '1099511627776',
        '{null, {0.25}}',
        '{}',
      ],
    ]);
  });

  test.each(['parquet', 'arrow', 'avro'])(
    '%s of many blocks is cut for tasks, and gives each row once',
    async (format) => {
      const { rows, tasks } = await inPieces(state.spark, 3000, load(format, `many.${format}`));
      expect([rows.flat().map(Number), tasks > 3]).toEqual([[...Array(10_000).keys()], true]);
    },
  );

  test.each(['gz', 'bz2', 'zst', 'lz4'])('text compressed as %s, in two parts end to end', async (extension) => {
    const df = await load('csv', `two.csv.${extension}`, { inferSchema: true });
    expect(await arrays(df.selectExpr('count(*)', 'sum(_c0)'))).toEqual([[100_000n, 49_999n * 50_000n]]);
  });

  test.each([
    ['avro', 'xz.avro', /UNSUPPORTED_FEATURE.*compression xz/],
    ['avro', 'recursive.avro', /UNSUPPORTED_FEATURE.*holds itself/],
    ['avro', 'none.parquet', /not an Avro file/],
    ['arrow', 'none.parquet', /not Arrow IPC/],
    ['orc', 'none.parquet', /UNSUPPORTED_FEATURE.*spark/],
    ['text', 'bomb.gz', /FILE_LIMIT_EXCEEDED.DECOMPRESSED_SIZE/],
  ])('as %s, %s is refused', async (format, name, message) => {
    await expect(load(format, name).then((df) => df.count())).rejects.toThrow(message);
  });

  test.each([
    ...['parquet', 'arrow', 'avro'].map((format) => [format, `many.${format}`]),
    ['arrow', 'stream.arrow'],
    ...['gz', 'bz2', 'zst', 'lz4'].map((extension) => ['csv', `two.csv.${extension}`]),
  ])('as %s, %s is refused if it is cut short', async (format, name) => {
    file(`short-${name}`, readFileSync(path(name)).subarray(0, -30));
    await expect(load(format, `short-${name}`).then((df) => df.collect())).rejects.toThrow(
      new RegExp(`FAILED_READ_FILE.*short-${name}`),
    );
  });

  test.each([
    ['avro', 'null.avro'],
    ['arrow', 'none.arrow'],
    ['arrow', 'stream.arrow'],
  ])('as %s, a damaged %s gives rows, or an error that says so', async (format, name) => {
    const bytes = readFileSync(path(name));
    const damages = fc.tuple(fc.nat(bytes.length - 4), fc.constantFrom(0, 0x7f, 0xfe), fc.integer({ min: 1, max: 4 }));
    const property = fc.asyncProperty(damages, async ([at, byte, count]) => {
      file('damaged', Buffer.from(bytes).fill(byte, at, at + count));
      const outcome = await load(format, 'damaged')
        .then((df) => df.toArrow())
        .then(
          () => 'rows',
          (error) => error.message,
        );
      expect(outcome).toMatch(/^rows$|Cannot read .*damaged|UNSUPPORTED_FEATURE/);
    });
    await fc.assert(property, { seed: 7, numRuns: 40 * EFFORT, endOnFailure: true });
  });
});

describe('what they read of ours', () => {
  const query = `SELECT * FROM VALUES (-128Y, 9007199254740993, 1.5F, 'é😀', X'00FF', -1.28, 12345678901234567890.0123456789,
      DATE '1969-12-31', TIMESTAMP '2025-01-02 03:04:05.000006', TIMESTAMP_NTZ '1970-01-01 00:00:01', array(1, NULL),
      map('k', true), named_struct('A', 1)), (${Array(13).fill('NULL').join()})
    AS t(i8, i64, f32, text, bytes, small, large, day, instant, wall, list, map, struct)`;
  const values = [
    '-128',
    '9007199254740993',
    '3ff8000000000000',
    'é😀',
    '00ff',
    '-128',
    '123456789012345678900123456789',
    '-1',
    '1735787045000006',
    '1000000',
    ['1', null],
    [['k', true]],
    ['1'],
  ];
  const types = [
    'int8',
    'int64',
    'float',
    'string',
    'binary',
    'decimal128(3, 2)',
    'decimal128(30, 10)',
    'date32[day]',
    'timestamp[us, tz=UTC]',
    'timestamp[us]',
    'list<element: int32>',
    expect.stringMatching(/^map<string, bool/),
    'struct<A: int32>',
  ];
  const codecs = {
    parquet: ['none', 'snappy', 'gzip', 'zstd', 'lz4'],
    arrow: ['none', 'lz4', 'zstd'],
    avro: ['none', 'snappy', 'deflate', 'zstandard'],
  };
  const cases = Object.entries(codecs).flatMap(([format, own]) => own.map((codec) => [format, codec]));
  const textCodecs = ['gzip', 'zstd'];
  let read;

  beforeAll(async () => {
    const df = await state.spark.sql(query);
    const parts = {};
    for (const [format, compression] of [...cases, ...textCodecs.map((codec) => ['json', codec])]) {
      const folder = path(`ours/${format}-${compression}`);
      await (format === 'json' ? df.select('i8') : df).write.format(format).options({ compression }).save(folder);
      [parts[`${format} ${compression}`]] = partsIn(folder);
    }
    read = await python(
      root,
      `
readers = {
    "parquet": lambda path: described(pq.read_table(path)),
    "arrow": lambda path: described(pa.ipc.open_file(path).read_all()),
    "avro": lambda path: [[str(value) for value in record.values()] for record in fastavro.reader(open(path, "rb"))],
    "json": lambda path: pa.input_stream(path).read().decode(),
}
answer = {key: readers[key.split()[0]](path) for key, path in ${JSON.stringify(parts)}.items()}`,
    );
  }, INSTALL_MS);

  test.each(cases.filter(([format]) => format !== 'avro'))('%s, %s', (format, codec) => {
    const { types: found, rows } = read[`${format} ${codec}`];
    expect(found.map((type) => type.replace(/^\w+: /, ''))).toEqual(types);
    expect(rows).toEqual([values, values.map(() => null)]);
  });

  test.each(codecs.avro)('avro, %s', (codec) => {
    const texts = [
      '-128',
      '9007199254740993',
      '1.5',
      'é😀',
      "b'\\x00\\xff'",
      '-1.28',
      '12345678901234567890.0123456789',
      '1969-12-31',
      '2025-01-02 03:04:05.000006+00:00',
      '1970-01-01 00:00:01',
      '[1, None]',
      "{'k': True}",
      "{'A': 1}",
    ];
    expect(read[`avro ${codec}`]).toEqual([texts, texts.map(() => 'None')]);
  });

  test.each(textCodecs)('text, %s', (codec) => {
    expect(read[`json ${codec}`]).toBe('{"i8":-128}\n{}\n');
  });
});

(hasCorpus('parquet-testing') ? describe : describe.skip)('parquet-testing', () => {
  const folder = join(corpus, 'parquet-testing');
  const unsupported = (what) => expect.stringMatching(new RegExp(`UNSUPPORTED_FEATURE.*${what}`));
  const refused = {
    'byte_stream_split_extended.gzip.parquet': unsupported('BYTE_STREAM_SPLIT'),
    // Its last value is in the year 290,000. pyarrow gives a wrong one for it.
    'int96_from_spark.parquet': unsupported('INT96'),
    'map_no_value.parquet': unsupported('keys and no values'),
  };

  test(
    "every file gives pyarrow's values, or an error that names what is not supported",
    async () => {
      const names = readdirSync(folder).filter((name) => name.endsWith('.parquet'));
      const expected = await python(
        folder,
        `
def read(name):
    try:
        return rows(pq.ParquetFile(name, coerce_int96_timestamp_unit="us").read())
    except pa.ArrowException as error:
        return str(error)
answer = {name: read(name) for name in ${JSON.stringify(names)}}`,
      );

      const others = {};
      for (const name of names) {
        const rows = await plainRows(state.spark.read.parquet(join(folder, name))).catch((error) => error.message);
        if (JSON.stringify(rows) !== JSON.stringify(expected[name])) others[name] = rows;
      }
      expect(names).toHaveLength(61);
      expect(others).toEqual({
        ...refused,
        // pyarrow refuses this one.
        'incorrect_map_schema.parquet': [
          [
            [
              ['parent', 'another'],
              ['name', 'report'],
            ],
          ],
        ],
      });
    },
    INSTALL_MS,
  );
});
