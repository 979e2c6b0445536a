import type { Difference } from '../known-differences.ts';

export const differences: Difference[] = [
  {
    suite: /^examples\/datetime$/,
    applies: ({ sql }) => sql.startsWith("SELECT unix_timestamp('"),
    reason: 'One example of `unix_timestamp` was recorded in another time zone than the rest.',
  },
];
