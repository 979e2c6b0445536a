import { max, sum } from 'd3-array';

import type { StageState, TaskAttempt } from '../../events/state.ts';
import { found } from '../refusal.ts';
import { findingsAbout } from './advice.ts';
import { distributionOf } from './distribution.ts';
import { choiceParameter, pageOf } from './paging.ts';
import { untilChanged } from './remembered.ts';
import { hasSucceeded, stageRow } from './stages.ts';
import { durationOf, statusOf, type Subject } from './subject.ts';
import { timelineOf } from './timeline.ts';

/** What tasks are compared and sorted by. */
function measuresOf(subject: Subject) {
  return {
    duration: (task) => durationOf(subject, task),
    input: (task) => task.inputBytes,
    shuffleRead: (task) => task.shuffleReadBytes,
    shuffleWrite: (task) => task.shuffleWriteBytes,
    outputRows: (task) => task.outputRows,
    spill: (task) => task.spilledBytes,
    throttled: (task) => task.throttledMs,
  } satisfies Record<string, (task: TaskAttempt) => number>;
}

export type Measure = keyof ReturnType<typeof measuresOf>;

export const TASK_STATUSES = ['running', 'succeeded', 'failed', 'killed', 'deferred'] as const;

const EXECUTORS_SHOWN = 10;

/** The busiest first. */
function byExecutor(subject: Subject, all: readonly TaskAttempt[]) {
  const rows = [...Map.groupBy(all, ({ executor }) => executor)].map(([executor, tasks]) => ({
    executor,
    node: subject.state.executors.get(executor)?.node,
    succeeded: tasks.filter(hasSucceeded).length,
    failed: tasks.filter(({ status }) => status === 'failed').length,
    taskMs: sum(tasks, (task) => durationOf(subject, task)),
    longestTaskMs: max(tasks, (task) => durationOf(subject, task)),
    readBytes: sum(tasks, (task) => task.inputBytes + task.shuffleReadBytes),
    spilledBytes: sum(tasks, (task) => task.spilledBytes),
  }));
  return rows.sort((a, b) => b.taskMs - a.taskMs).slice(0, EXECUTORS_SHOWN);
}

/** What takes a pass over every task, and is the same whichever page of them is asked for. */
function summaryOf(subject: Subject, stage: StageState) {
  const { taskAttempts, startedAt, submittedAt, endedAt } = stage;
  const measures = measuresOf(subject);
  const succeeded = taskAttempts.filter(hasSucceeded);

  return {
    distributions: (Object.keys(measures) as Measure[]).flatMap((measure) => {
      const distribution = distributionOf(succeeded.map(measures[measure]));
      return distribution ? [{ measure, ...distribution }] : [];
    }),
    executors: byExecutor(subject, taskAttempts),
    timeline: timelineOf(subject, [stage], { from: startedAt ?? submittedAt, to: endedAt ?? subject.now }),
  };
}

const summaryOfEnded = untilChanged(summaryOf);

export function stageView(subject: Subject, query: URLSearchParams, id: number) {
  const stage = found(subject.state.stages.get(id), `stage ${id}`);
  const { taskAttempts: all, operators, adaptations, droppedAttempts, endedAt, attempts } = stage;
  const status = choiceParameter(query, 'status', TASK_STATUSES);

  const taskAttempts = pageOf(status ? all.filter((task) => task.status === status) : all, query, {
    keys: { task: ({ task }) => task, started: (task) => task.startedAt, ...measuresOf(subject) },
    sort: 'duration',
    order: 'desc',
    row: (task) => ({ ...task, status: statusOf(subject, task.status), durationMs: durationOf(subject, task) }),
  });

  const hasEnded = endedAt !== undefined && attempts.running === 0;
  return {
    ...stageRow(subject, stage),
    ...{ operators, adaptations, droppedAttempts, taskAttempts },
    ...(hasEnded ? summaryOfEnded : summaryOf)(subject, stage),
    findings: findingsAbout(subject, [id]),
  };
}
