import { expect, it } from '@jest/globals';
import * as fc from 'fast-check';

import { seeded } from '../../seeded.fixture.ts';
import { pageOf } from './paging.ts';

it('gives the rows that a stable sort of the whole list has on that page', async () => {
  const values = fc.array(fc.integer({ min: 0, max: 6 }), { maxLength: 30, size: 'max' });
  const small = fc.integer({ min: 1, max: 7 });

  const property = fc.property(values, small, small, fc.constantFrom('asc', 'desc'), (all, page, size, order) => {
    const items = all.map((value, id) => ({ id, value }));
    const listing = { keys: { value: ({ value }) => value }, sort: 'value', order, row: (item) => item };
    const sorted = items.toSorted((a, b) => (order === 'asc' ? a.value - b.value : b.value - a.value));

    const { rows } = pageOf(items, new URLSearchParams({ page, size }), listing);
    expect(rows).toEqual(sorted.slice((page - 1) * size, page * size));
  });
  await fc.assert(property, seeded(200));
});
