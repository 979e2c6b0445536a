import type { Difference } from '../known-differences.ts';

export const differences: Difference[] = [
  {
    suite: /^examples\/array$/,
    applies: ({ sql }) => sql.startsWith('SELECT shuffle('),
    reason: "`shuffle` gives a random order. With a seed the order repeats from run to run, but it is not Spark's.",
  },
];
