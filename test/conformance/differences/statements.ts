import type { Difference } from '../known-differences.ts';

export const differences: Difference[] = [
  {
    suite: /^identifier-clause$/,
    applies: ({ sql }) => sql.includes('EXTRACT(IDENTIFIER('),
    reason: 'Ringside also takes `IDENTIFIER(...)` for the field of EXTRACT, where Spark refuses it.',
  },
  {
    suite: /^(charvarchar|timestamp-ntz)$/,
    applies: ({ output, actual }) => actual.trimEnd().endsWith(output.replace(/\nPartition Provider.*/s, '').trimEnd()),
    reason: "`DESCRIBE EXTENDED` has no row `Partition Provider`: a table's partitions are those of its folders.",
  },
  {
    suite: /^timezone$/,
    applies: ({ sql }) => sql === 'SET TIME ZONE LOCAL',
    reason: "`SET TIME ZONE LOCAL` gives the zone of the driver's machine, which need not be that of the recording.",
  },
];
