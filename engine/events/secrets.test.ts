import { expect, test } from '@jest/globals';

import { HIDDEN } from '../config/secrets.ts';
import { declaredSettings, Settings } from '../config/settings.ts';
import { Secrets } from './secrets.ts';

const shown = (entries: Record<string, string>) => new Secrets().shown(Settings.defaults.with(entries));

test('every setting that is declared secret is hidden, also under the name of a ring', () => {
  const keys = [...declaredSettings].flatMap(([key, { secret }]) => (secret ? [key] : []));
  const scoped = keys.filter((key) => key.startsWith('spark.cassandra.')).map((key) => `spark.sql.catalog.east.${key}`);
  expect(scoped.length).toBeGreaterThan(1);
  const values = Object.values(shown(Object.fromEntries([...keys, ...scoped].map((key) => [key, 'x']))));
  expect(new Set(values)).toEqual(new Set([HIDDEN]));
});

test("a program's own keys are hidden by their names, or by spark.redaction.regex", () => {
  const given = { 'my.API_KEY': 'a', 'my.pin': '1', 'my.day': '2', 'my.url': 'https://ann:pw@db/x' };
  expect(shown({ ...given, 'spark.redaction.regex': '(?i)\\.PIN$' })).toMatchObject({
    'my.API_KEY': HIDDEN,
    'my.pin': HIDDEN,
    'my.day': '2',
    'my.url': `https://ann:${HIDDEN}@db/x`,
  });
});

test.each([
  ["OPTIONS (`spark.cassandra.auth.password` 'it''s s3', table 't')", "table 't'"],
  ['OPTIONS (\'fs.s3a.secret.key\' = "a\\" s3", path "p")', 'path "p"'],
  ["SELECT 'known-s3' AS x", 'AS x'],
  ["OPTIONS (password 'cut short s3", 'password'],
])('%s loses its secret', (text, kept) => {
  const secrets = new Secrets();
  secrets.shown(Settings.defaults.with({ 'my.token': 'known-s3' }));
  expect(secrets.without(text)).not.toMatch(/s3\b/);
  expect(secrets.without(text)).toContain(kept);
});
