import { expect, it } from '@jest/globals';
import * as fc from 'fast-check';

import { seeded } from '../../../seeded.fixture.ts';
import { isDataName } from '../listing.ts';
import { folderName, parseFolderName } from './names.ts';

const text = fc.oneof(
  fc.string({ unit: 'binary', minLength: 1, maxLength: 20 }),
  fc.string({ unit: fc.constantFrom(...'%/.=_2F5 \\\0'), minLength: 1, maxLength: 20 }),
);

it('gives any column and value one visible folder, from which both are read back', async () => {
  const property = fc.property(text, fc.option(text), (column, value) => {
    const name = folderName({ column, text: value });
    expect([name.includes('/'), name.includes('\0'), isDataName(name)]).toEqual([false, false, true]);
    expect(parseFolderName(name)).toEqual({ column, text: value });
  });
  await fc.assert(property, seeded(500));
});

it('reads the escaped UTF-8 of other writers, and a percent sign that escapes nothing', () => {
  expect(parseFolderName(`city=${encodeURIComponent('Tromsø 😀')}`)?.text).toBe('Tromsø 😀');
  expect(parseFolderName('share=50%')?.text).toBe('50%');
});
