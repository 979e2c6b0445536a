import { describe, expect, it } from '@jest/globals';
import * as fc from 'fast-check';

import { STRING } from '../../plan/types.ts';
import { seeded } from '../../seeded.fixture.ts';
import { csvSplitter } from './split.ts';
import { csvWriter } from './write.ts';

describe('CSV', () => {
  it.each([{}, { escape: '"' }, { sep: '||' }])(
    'splits a record into the fields that it was written from, with %j',
    async (marks) => {
      const options = { ...marks, ignoreLeadingWhiteSpace: false, ignoreTrailingWhiteSpace: false };
      const field = fc.string({ unit: fc.constantFrom('a', ' ', ',', '"', '\\', '\n', '||'), minLength: 1 });
      await fc.assert(
        fc.property(fc.array(field, { minLength: 1 }), (row) => {
          const fields = row.map(() => ({ name: 'text', type: STRING, nullable: true }));
          expect(csvSplitter(options)(csvWriter(fields, options)(row)!)).toEqual(row);
        }),
        seeded(300),
      );
    },
  );
});
