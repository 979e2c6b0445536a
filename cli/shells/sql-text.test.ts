import { expect, test } from '@jest/globals';
import * as fc from 'fast-check';

import { seeded } from '../../engine/seeded.fixture.ts';
import { parseScript } from '../../engine/sql/parse.ts';
import { onOneLine } from './sql-text.ts';

/** What the parser makes of it, but for where each part was. */
function meaning(text: string): string {
  return JSON.stringify(parseScript(text), (key, value: unknown) => (key === 'position' ? undefined : value));
}

test('a statement means the same on one line', async () => {
  const gap = fc.constantFrom(' ', '\n', '\n\n  ', " -- a note; it's\n", ' /* a\nnote */ ', '/**/');
  const text = fc
    .array(fc.constantFrom('a', '\n', '\\\\', '\\\n', '--', ';', "\\'", '  '))
    .map((parts) => `'${parts.join('')}'`);

  const property = fc.property(fc.array(gap, { minLength: 5, maxLength: 5 }), text, (gaps, literal) => {
    const statement = ['SELECT', literal, 'AS', 'note', ';'].map((word, index) => gaps[index] + word).join('');
    const line = onOneLine(statement) ?? '\n';
    expect([line.includes('\n'), meaning(line)]).toEqual([false, meaning(statement)]);
  });
  await fc.assert(property, seeded(200));
});

test('a raw string that spans lines has no form on one', () => {
  expect(onOneLine("SELECT r'a\nb';")).toBeUndefined();
});
