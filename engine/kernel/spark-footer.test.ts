import { expect, test } from '@jest/globals';

import { BIGINT, type DataType, INT, typeName } from '../plan/types.ts';
import { withSparkTypes } from './spark-footer.ts';

function read(stored: DataType, declared: unknown): string {
  const schema = JSON.stringify({ type: 'struct', fields: [{ name: 'a', type: declared }] });
  return withSparkTypes([{ name: 'a', type: stored, nullable: true }], Buffer.from(schema))
    .map(({ type }) => typeName(type))
    .join();
}

test('reads the integers that Spark calls intervals as intervals, at any depth', () => {
  expect(read(INT, 'interval year to month')).toBe('interval year to month');
  expect(read({ kind: 'array', element: BIGINT }, { type: 'array', elementType: 'interval day' })).toBe(
    'array<interval day>',
  );
});

test('keeps the stored type where the schema does not fit it', () => {
  expect(read(INT, 'interval day')).toBe('int');
});

test('refuses a variant, which would pass for a struct of bytes', () => {
  expect(() => read({ kind: 'struct', fields: [] }, 'variant')).toThrow('VARIANT');
});
