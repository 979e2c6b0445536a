import { expect, it } from '@jest/globals';

import { fold } from '../../events/fold.ts';
import { eventsOf, START, stateOf } from '../application.fixture.ts';
import { stageView } from './stage.ts';

it('sums up a stage again when a task runs after its end, and while that task runs', () => {
  const state = stateOf(eventsOf({ stages: [[10]], executors: 1 }).filter(({ kind }) => kind !== 'application-ended'));
  const taskMsAt = (ms: number) =>
    stageView({ state, now: START + ms, isSilent: false, problems: [] }, new URLSearchParams(), 0).executors[0].taskMs;
  const rerun = { attempt: 1, stage: 0, task: 0, attemptNumber: 1, executor: 'text-0', slot: 0 };

  expect(taskMsAt(20)).toBe(10);
  fold(state, { kind: 'task-started', at: START + 20, ...rerun });
  expect([taskMsAt(21), taskMsAt(22)]).toEqual([11, 12]);
  fold(state, { kind: 'task-ended', at: START + 25, attempt: 1, status: 'succeeded', rerun: true });
  expect(taskMsAt(30)).toBe(15);
});
