import { expect, it } from '@jest/globals';
import * as fc from 'fast-check';

import { seeded } from '../../engine/seeded.fixture.ts';
import { jobWith } from '../controllers/job/job.fixture.ts';
import { driverName, executorName, jobLabels, secretName } from './names.ts';

const DNS_LABEL = /^[a-z0-9]([-a-z0-9]{0,61}[a-z0-9])?$/;

const jobNames = fc
  .array(fc.stringMatching(/^[a-z0-9]([-a-z0-9]{0,58}[a-z0-9])?$/, { size: 'max' }), { minLength: 1, maxLength: 4 })
  .map((parts) => parts.join('.'));

it('names pods after the Job and its attempt', () => {
  const job = jobWith({}, 'site-totals');
  expect([driverName(job), executorName(job, 12)]).toEqual(['site-totals-1-driver', 'site-totals-1-exec-12']);
});

it('gives valid host names and labels for any name that a Job can have', async () => {
  const property = fc.property(jobNames, (name) => {
    const job = jobWith({}, name);
    for (const made of [
      driverName(job),
      executorName(job, 9_999_999),
      secretName(job),
      ...Object.values(jobLabels(job)),
    ]) {
      expect(made).toMatch(DNS_LABEL);
    }
  });
  await fc.assert(property, seeded(100));
});

it.each([
  [`${'x'.repeat(100)}a`, `${'x'.repeat(100)}b`],
  ['a.b', 'a-b'],
])('keeps apart the pods of %s and %s', (one, other) => {
  expect(driverName(jobWith({}, one))).not.toBe(driverName(jobWith({}, other)));
});
