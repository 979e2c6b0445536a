import { expect, test } from '@jest/globals';

import { settingsInFile } from './properties.ts';

const read = (text) => settingsInFile(text, 'my.conf').entries();

test.each([
  'spark.app.name daily totals',
  '  spark.app.name\t=\tdaily totals  \r\n',
  '# a comment \\\r! another\rspark.app.name:daily totals\r\r',
  'spark.app.name first\nspark.app.name=daily \\\n    totals',
  String.raw`spark.app.name daily\u0020tot\als`,
])('reads %j as Java does', (text) => {
  expect(read(text)).toEqual({ 'spark.app.name': 'daily totals' });
});

test('keeps a value whole, with its signs and a doubled backslash at its end', () => {
  expect(read('a.b = x=1 # y\\\\\na.c')).toEqual({ 'a.b': 'x=1 # y\\', 'a.c': '' });
});

test.each([
  [
    '\n\nspark.sql.shufle.partitions 8',
    'my.conf, line 3: There is no setting "spark.sql.shufle.partitions". Did you mean',
  ],
  ['spark.sql.shuffle.partitions many', 'my.conf, line 1: The value "many"'],
  ['{"spark.app.name": "x"}', 'my.conf, line 1: A line is a key and a value'],
])('names the line of the mistake in %j', (text, message) => {
  expect(() => read(text)).toThrow(message);
});
