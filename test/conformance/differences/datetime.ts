import type { Difference } from '../known-differences.ts';

export const differences: Difference[] = [
  {
    suite: /^examples\/datetime$/,
    applies: ({ sql }) => /^SELECT (curdate|current_(date|time)|localtimestamp|now|unix_timestamp\()/.test(sql),
    reason:
      'The examples of `now()` and its like show the moment at which they were written, and those of `current_timezone` and `unix_timestamp` were recorded in another time zone.',
  },
];
