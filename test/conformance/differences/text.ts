import type { Difference } from '../known-differences.ts';

export const differences: Difference[] = [
  {
    suite: /^examples\/(misc|math)$/,
    applies: ({ sql }) => /^SELECT (hex|base64)\(aes_encrypt\(/.test(sql) && !/ECB|unhex/.test(sql),
    reason: '`aes_encrypt` without an initialization vector gives other bytes each time, as it does in Spark.',
  },
  {
    suite: /^examples\/misc$/,
    applies: ({ sql }) => sql.startsWith('SELECT assert_true('),
    reason: "One example records the type of `assert_true` as `null`. Spark's own name for that type is `void`.",
  },
];
