import { tmpdir } from 'node:os';
import { Readable } from 'node:stream';

import { afterAll, beforeAll, expect, test } from '@jest/globals';
import * as fc from 'fast-check';

import { decodeBatches, encodeBatches } from '../arrow/ipc.ts';
import { recordBatch } from '../arrow/schema.ts';
import { columnOf, rowsOf } from '../arrow/values.ts';
import { literalSql } from '../functions/sql-text.ts';
import { BIGINT, decimal } from '../plan/types.ts';
import { seeded } from '../seeded.fixture.ts';
import { Kernel } from './kernel.ts';

let kernel;
beforeAll(async () => (kernel = await Kernel.open({ threads: 1, memoryBytes: 2 ** 28, spillDir: tmpdir() })));
afterAll(() => kernel.close());

const micros = fc.bigInt(-(2n ** 62n), 2n ** 62n);
const atoms = {
  boolean: fc.boolean(),
  tinyint: fc.integer({ min: -128, max: 127 }),
  smallint: fc.integer({ min: -32_768, max: 32_767 }),
  int: fc.integer(),
  bigint: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
  float: fc.float(),
  double: fc.double(),
  string: fc.oneof(fc.string({ unit: 'binary', maxLength: 20 }), fc.constantFrom("'); DROP TABLE t; --", 'a\0b', '\\')),
  binary: fc.uint8Array({ maxLength: 30 }),
  date: fc.integer({ min: -(10 ** 8), max: 10 ** 8 }),
  timestamp: micros,
  timestamp_ntz: micros,
  calendar_interval: fc.tuple(fc.integer(), fc.integer(), micros),
};

const { type: anyType } = fc.letrec((tie) => ({
  type: fc.oneof(
    { maxDepth: 2 },
    fc.oneof(
      { weight: 3, arbitrary: fc.constantFrom(...Object.keys(atoms).map((kind) => ({ kind }))) },
      { weight: 1, arbitrary: fc.constantFrom(decimal(4, 4), decimal(9, 2), decimal(18, 0), decimal(38, 10)) },
    ),
    tie('type').map((element) => ({ kind: 'array', element })),
    tie('type').map((value) => ({ kind: 'map', key: { kind: 'int' }, value })),
    fc
      .array(tie('type'), { maxLength: 3 })
      .map((types) => ({ kind: 'struct', fields: types.map((type, at) => ({ name: `n${at}`, type })) })),
  ),
}));

function present(type) {
  if (type.kind === 'decimal') return fc.bigInt(1n - 10n ** BigInt(type.precision), 10n ** BigInt(type.precision) - 1n);
  if (type.kind === 'array') return fc.array(valueOf(type.element), { maxLength: 4 });
  if (type.kind === 'struct') return fc.tuple(...type.fields.map((field) => valueOf(field.type)));
  if (type.kind === 'map')
    return fc.uniqueArray(fc.tuple(atoms.int, valueOf(type.value)), { maxLength: 3, selector: ([key]) => key });
  return atoms[type.kind];
}

const valueOf = (type) => fc.option(present(type));
const columns = anyType.chain((type) =>
  fc.tuple(fc.constant(type), fc.array(valueOf(type), { minLength: 1, maxLength: 12 })),
);

async function read(connection, query, type) {
  const batches = await Array.fromAsync(connection.batches(query, [type]));
  return decodeBatches(encodeBatches(batches)).flatMap((batch) => rowsOf(batch, [type]).map(([value]) => value));
}

test('any column comes out of the kernel as it went in, across the boundaries of its chunks', async () => {
  const property = fc.asyncProperty(columns, fc.constantFrom(1, 1, 1, 2100), async ([type, some], least) => {
    const values = Array.from({ length: Math.max(least, some.length) }, (_unused, row) => some[row % some.length]);
    using connection = await kernel.connect();
    const batch = recordBatch([{ name: 'a', type }], [columnOf(values, type)], values.length);

    expect(await read(connection, await connection.land(Readable.from([batch]), [type]), type)).toEqual(values);
  });
  await fc.assert(property, seeded(80));
});

test('any value written into SQL is that value, whatever text it holds', async () => {
  const property = fc.asyncProperty(columns, async ([type, values]) => {
    using connection = await kernel.connect();
    const query = `VALUES ${values.map((value) => `(${literalSql(value, type)})`).join(', ')}`;

    expect(await read(connection, query, type)).toEqual(values);
  });
  await fc.assert(property, seeded(120));
});

test('a query that fails after millions of rows gives its error, not a short result', async () => {
  using connection = await kernel.connect();
  const query = "SELECT CASE WHEN range = 3000000 THEN error('[[LATE]] Too late.') ELSE range END FROM range(4000000)";

  await expect(read(connection, query, BIGINT)).rejects.toMatchObject({ condition: 'LATE' });
});

test('a query stops when its task is killed', async () => {
  const abort = new AbortController();
  using connection = await kernel.connect(abort.signal);
  const endless = connection.run('SELECT sum(hash(range)) FROM range(1000000000000000)');
  abort.abort(new Error('killed'));

  await expect(endless).rejects.toThrow('killed');
});
