import type { Difference } from '../known-differences.ts';

export const differences: Difference[] = [
  {
    suite: /^(nonansi\/)?(cast|time)$/,
    applies: ({ sql }) => /time ?'[\d:]+\.\d{7,}'/i.test(sql),
    reason: 'A TIME literal keeps up to nine digits of the second, as in Spark 4.3. Spark 4.1 cuts it to six.',
  },
  {
    suite: /^(nonansi\/)?cast$/,
    applies: ({ sql }) => /\.\d+BD as interval hour to minute/i.test(sql),
    reason:
      'A decimal cast to an interval of minutes keeps its fraction of a minute, as in Spark 4.3, although its text does not show it.',
  },
  {
    suite: /^time$/,
    applies: ({ sql }) => /extract\(SECOND FROM cast\(.* as time\([0-5]\)/i.test(sql),
    reason: 'The seconds of a TIME have as many decimals as it has, as in Spark 4.3. Spark 4.1 always gives six.',
  },
  {
    suite: /^(nonansi\/try_arithmetic|postgreSQL\/(int8|numeric))$/,
    applies: ({ output }) => /-4\.6566128730773926E-10|224790267919917440\./.test(output),
    reason:
      'A FLOAT or a DOUBLE that is tiny or over 9.2E18 becomes text, and any becomes a DECIMAL, with the fewest digits that identify it. On Java 17, Spark gives a few such values more digits.',
  },
];
