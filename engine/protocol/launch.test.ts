import { expect, test } from '@jest/globals';

import { driverOutcome, outcomeText } from './launch.ts';
import { jobCounters, perCounter } from './metrics.ts';

const metrics = perCounter(jobCounters, () => 10 ** 15);
const findings = (letter: string) =>
  ['skew', 'spill', 'tombstones'].map((rule) => ({ rule, problem: letter.repeat(400), advice: letter.repeat(400) }));

test.each([
  ['three findings', 'x', undefined, 3],
  ['one of wide characters', '語', undefined, 1],
  ['none beside the longest error', 'x', '\u0001'.repeat(450), 0],
])('a termination message has room for %s', (_what, letter, message, kept) => {
  const error = message === undefined ? undefined : { condition: 'PROGRAM_ERROR', message };
  const text = outcomeText({ metrics, error, advice: findings(letter) });
  expect(Buffer.byteLength(text)).toBeLessThanOrEqual(4096);

  const outcome = driverOutcome.parse(JSON.parse(text));
  expect([outcome.advice ?? [], outcome.error]).toEqual([findings(letter).slice(0, kept), error]);
});

test('advice that is out of bounds is dropped, and the rest of the outcome stands', () => {
  expect(driverOutcome.parse({ metrics, advice: findings('xx') })).toEqual({ metrics });
});
