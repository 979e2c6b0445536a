/** The cases that take a cluster or minutes to provoke. The others are real jobs, in test/integration/events. */
import { expect, test } from '@jest/globals';

import type { ApplicationEvent } from '../events/events.ts';
import { folded, query, start } from '../events/events.fixture.ts';
import { adviceText, advise } from './advise.ts';

const MINUTE = 60_000;
const inCluster = { ...start(), master: 'kubernetes' } as const;
const added: ApplicationEvent = { kind: 'executor-added', at: 0, executor: '1', node: 'a', cores: 2 };

test('an executor that waits for a busy driver is idle, unless it is let go', () => {
  const ended: ApplicationEvent = { kind: 'application-ended', at: 10 * MINUTE };
  expect(advise(folded(inCluster, [added, ...query(0, 2), ended]))).toMatchObject([
    { rule: 'idle-executors', advice: 'Set spec.executors.min to 0 and spec.executors.idleTimeout to 10s.' },
  ]);

  const released: ApplicationEvent = { kind: 'executor-removed', at: 10_000, executor: '1', lost: false, reason: '' };
  expect(advise(folded(inCluster, [added, ...query(0, 2), released, ended]))).toEqual([]);
});

test.each([
  [0, ['Set spec.executors.max to 4.']],
  [MINUTE, []],
])('a Job at its maximum whose tasks were throttled for %i ms is told %j', (throttledMs, advice) => {
  const events: ApplicationEvent[] = [
    added,
    { kind: 'task-started', at: 0, attempt: 0, stage: 0, task: 0, attemptNumber: 0, executor: '1', slot: 0 },
    { kind: 'load-changed', at: 0, backlog: 50, running: 2 },
    { kind: 'task-ended', at: 2 * MINUTE, attempt: 0, status: 'succeeded', counts: { throttledMs } },
    { kind: 'application-ended', at: 2 * MINUTE },
  ];
  expect(advise(folded(inCluster, events)).map((finding) => finding.advice)).toEqual(advice);
});

test('a Job that ran out of memory is told to double it', () => {
  const failure = { condition: 'UNABLE_TO_ACQUIRE_MEMORY', message: '' };
  const events: ApplicationEvent[] = [
    { kind: 'job-started', at: 0, job: 0, description: '' },
    { kind: 'job-ended', at: 1, job: 0, status: 'failed', failure },
  ];
  expect(advise(folded(inCluster, events))).toMatchObject([
    { rule: 'executor-size', advice: 'Set spec.executors.memory to 2048Mi.' },
  ]);
});

test("a table's name cannot steer the terminal", () => {
  const finding = { rule: 'skew', problem: 'a\u001b[2J\rb', advice: 'c', stages: [], taskMs: 0 };
  expect(adviceText([finding])).toBe('Advice (skew): a [2J b\n  c\n');
});
