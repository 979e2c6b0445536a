import { describe, expect, it } from '@jest/globals';
import * as fc from 'fast-check';

import { BIGINT, type DataType, decimal, DOUBLE, STRING } from '../../plan/types.ts';
import { seeded } from '../../seeded.fixture.ts';
import { readOptions } from '../documents/options.ts';
import { parseDocument, parseJson } from './parse.ts';
import { jsonReader, jsonReadOptions } from './read.ts';
import { copyJson } from './text.ts';
import { jsonWriter } from './write.ts';

describe('JSON', () => {
  it('reads every standard document as JSON.parse does', async () => {
    await fc.assert(
      fc.property(fc.json({ stringUnit: 'binary' }), (text) => {
        expect(JSON.parse(copyJson(parseJson(text)!))).toEqual(JSON.parse(text));
      }),
      seeded(300),
    );
  });

  it.each(['{"a":1,}', '[1 2]', '01', '1.', '-', 'nul', 'truest', '"\\x"', '"\t"', "'a'", '{a:1}', 'NaN', '12x'])(
    'takes %s as malformed',
    (text) => expect(parseDocument(text, {})).toBe('malformed'),
  );

  it('takes nesting beyond a thousand levels as malformed, however deep it goes', () => {
    const nested = (depth: number) => '['.repeat(depth) + ']'.repeat(depth);
    expect(parseJson(nested(1000))).toBeDefined();
    expect(parseJson(nested(1_000_000))).toBeUndefined();
  });

  it('reads back what it wrote, to the last digit', async () => {
    const fields = [BIGINT, decimal(38, 12), DOUBLE, STRING].map((type, at) => ({
      name: `f${at}`,
      type,
      nullable: true,
    }));
    const type: DataType = { kind: 'struct', fields };
    const rows = fc.tuple(
      fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
      fc.bigInt(1n - 10n ** 38n, 10n ** 38n - 1n),
      fc.double(),
      fc.option(fc.string({ unit: 'binary' })),
    );
    await fc.assert(
      fc.property(rows, (row) => {
        expect(jsonReader(type, {})(jsonWriter(type, {})(row))).toEqual({ value: row, malformed: false });
      }),
      seeded(300),
    );
  });

  it('refuses by name an option that it does not have', () => {
    expect(() => readOptions({ locale: 'de' }, jsonReadOptions, 'from_json')).toThrow(/"locale" of from_json/);
  });
});
