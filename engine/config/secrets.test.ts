import { expect, test } from '@jest/globals';

import { isSecretKey, mayHoldSecret, withoutSecrets } from './secrets.ts';

test.each(['my.passwd', 'my.api_key', 'my.private-key', 'my.credentials', 'my.token'])(
  '%s is a secret as a key, as an option and in a shell',
  (key) => {
    expect(isSecretKey(key)).toBe(true);
    expect(withoutSecrets(`OPTIONS (${key} 'hunter2')`)).not.toContain('hunter2');
    expect(mayHoldSecret(`SET ${key}=hunter2`)).toBe(true);
  },
);

test("a provider of credentials and CQL's token function are no secrets", () => {
  expect(isSecretKey('spark.hadoop.fs.s3a.aws.credentials.provider')).toBe(false);
  expect(mayHoldSecret('SELECT token(site) FROM readings')).toBe(false);
});
