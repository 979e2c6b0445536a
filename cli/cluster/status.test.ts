import { expect, it } from '@jest/globals';

import { jobWith } from '../../operator/controllers/job/job.fixture.ts';
import { describeJob } from './status.ts';

it('shows each piece of advice once, under its rule', () => {
  const advice = [{ rule: 'skew', problem: 'One task read it all.', advice: 'Salt the key.' }];
  const status = { phase: 'Complete', reason: 'Succeeded', message: 'It ended.', attempt: 1, advice };

  expect(describeJob({ ...jobWith(), status }).split('\n')).toEqual([
    'Job:       data/totals',
    'Phase:     Complete (Succeeded)',
    'Message:   It ended.',
    'Advice:    skew: One task read it all.',
    '           Salt the key.',
    '',
  ]);
});
