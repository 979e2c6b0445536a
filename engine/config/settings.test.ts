import { expect, test } from '@jest/globals';

import { declaredSettings, Settings } from './settings.ts';

const given = (key, value) => Settings.defaults.with({ [key]: value });

test('every default is a value of its own kind', () => {
  const wrong = [...declaredSettings].filter(
    ([, row]) => row.default !== undefined && row.kind.parse(row.default) === undefined,
  );
  expect(wrong).toEqual([]);
});

test.each([
  ['spark.locality.wait', '2min', 120_000],
  ['spark.locality.wait', '250', 250],
  ['spark.network.timeout', '250', 250_000],
  ['spark.sql.autoBroadcastJoinThreshold', '10MB', 10_485_760],
  ['spark.sql.autoBroadcastJoinThreshold', '-1', -1],
])("reads %s=%s in Spark's units", (key, text, value) => {
  expect(given(key, text).get(key)).toBe(value);
});

test('suggests the setting that a misspelt key was meant to be', () => {
  expect(() => given('spark.sql.shufle.partitions', '8')).toThrow('Did you mean "spark.sql.shuffle.partitions"?');
});

test('says what a wrong value should have been', () => {
  expect(() => given('spark.sql.shuffle.partitions', '0')).toThrow('is not a whole number from 1 to 10000');
  expect(() => given('spark.sql.session.timeZone', 'Mars/Olympus')).toThrow('is not a region');
});

test("takes an older spelling for the present one, and keeps the user's own keys", () => {
  const settings = Settings.defaults.with({ 'spark.cassandra.connection.local_dc': 'east', 'report.day': 'Monday' });
  expect([settings.get('spark.cassandra.connection.localDC'), settings.text('report.day')]).toEqual(['east', 'Monday']);
});

test('refuses to change a static setting in a running session, unless to the value that it has', () => {
  expect(() => Settings.defaults.changed({ 'spark.locality.wait': '0' })).toThrow('CANNOT_MODIFY_CONFIG');
  expect(Settings.defaults.changed({ 'spark.locality.wait': '3s' }).get('spark.locality.wait')).toBe(3000);
});

test('takes a setting of the JVM with a warning, and has none for its own', () => {
  const settings = Settings.defaults.with({
    'spark.kryoserializer.buffer.max': '1g',
    'spark.sql.adaptive.advisoryPartitionSizeInBytes': '1m',
  });
  expect(settings.warnings()).toEqual(['Setting "spark.kryoserializer.buffer.max" has no effect: there is no JVM.']);
});

test('takes a setting that would change answers only with the value that it goes by', () => {
  expect(given('spark.sql.caseSensitive', 'FALSE').warnings()).toEqual([]);
  expect(() => given('spark.sql.caseSensitive', 'true')).toThrow('UNSUPPORTED_FEATURE');
});
