import { expect, it } from '@jest/globals';

import { findByName } from './names.ts';
import { readOptions } from './scan/options.ts';
import { writeOptions } from './write/options.ts';

const table = { keyspace: 'k', table: 't' };

it('takes settings in lower case, under current and deprecated names', () => {
  const options = {
    ...table,
    'spark.cassandra.input.split.size_in_mb': '8',
    'spark.cassandra.output.ignorenulls': 'true',
  };
  expect(readOptions(options).overrides).toEqual({
    'spark.cassandra.input.split.sizeInMB': '8',
    'spark.cassandra.output.ignoreNulls': 'true',
  });
});

it.each([
  [{ keyspace: 'k' }, 'needs the option "table"'],
  [{ ...table, keyspce: 'k' }, 'no option "keyspce". Did you mean "keyspace"?'],
  [{ ...table, 'confirm.truncate': 'true' }, 'no option "confirm.truncate"'],
  [{ ...table, 'spark.cassandra.output.tll': '5' }, 'no option "spark.cassandra.output.tll"'],
  [{ ...table, 'spark.cassandra.input.consistency.level': 'ANY' }, 'is not one of ONE, TWO'],
])('refuses to read with %j', (options, message) => {
  expect(() => readOptions(options)).toThrow(message);
});

it('takes nothing but true as a confirmation to truncate', () => {
  expect(writeOptions({ ...table, 'confirm.truncate': 'TRUE' }).confirmTruncate).toBe(true);
  expect(writeOptions(table).confirmTruncate).toBe(false);
  expect(() => writeOptions({ ...table, 'confirm.truncate': 'yes' })).toThrow('takes true or false');
});

it('finds a name in its exact case first, and in another only if that is unambiguous', () => {
  const items = [{ name: 'Aa' }, { name: 'aa' }, { name: 'Bb' }];
  expect(['aa', 'Aa', 'AA', 'bb'].map((name) => findByName(items, name)?.name)).toEqual(['aa', 'Aa', undefined, 'Bb']);
});
