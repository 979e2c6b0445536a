import { max, sum } from 'd3-array';

import { inputBytes } from '../../events/counts.ts';
import type { StageState, TaskAttempt } from '../../events/state.ts';
import { found } from '../refusal.ts';
import { findingsAbout } from './advice.ts';
import { distributionOf } from './distribution.ts';
import { choiceParameter, pageOf } from './paging.ts';
import { durationOf, statusOf, type Subject } from './subject.ts';
import { timelineOf } from './timeline.ts';

export function stageRow(subject: Subject, stage: StageState) {
  const { id, job, name, parents, tasks, finishedTasks, startedAt, endedAt, attempts, counts } = stage;
  return {
    ...{ id, job, name, parents, tasks, finishedTasks, startedAt, endedAt, attempts, counts },
    status: statusOf(subject, stage.status),
    durationMs: durationOf(subject, stage),
  };
}

export type StageRow = ReturnType<typeof stageRow>;

const hasSucceeded = ({ status }: TaskAttempt) => status === 'succeeded';

export function stagePage(
  subject: Subject,
  stages: Iterable<StageState>,
  query: URLSearchParams,
  order: 'asc' | 'desc',
) {
  const row = (stage: StageState) => {
    const times = distributionOf(stage.taskAttempts.filter(hasSucceeded).map((task) => durationOf(subject, task)));
    return { ...stageRow(subject, stage), medianTaskMs: times?.median, longestTaskMs: times?.max };
  };

  return pageOf(stages, query, {
    keys: {
      id: ({ id }) => id,
      duration: (stage) => durationOf(subject, stage),
      input: ({ counts }) => inputBytes(counts),
      shuffleRead: ({ counts }) => counts.shuffleReadBytes,
      shuffleWrite: ({ counts }) => counts.shuffleWriteBytes,
      spill: ({ counts }) => counts.spilledBytes,
    },
    sort: 'id',
    order,
    row,
  });
}

export function stagesView(subject: Subject, query: URLSearchParams) {
  const { stages, dropped } = subject.state;
  return { stages: stagePage(subject, stages.values(), query, 'desc'), dropped: dropped.stages };
}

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

export function stageView(subject: Subject, query: URLSearchParams, id: number) {
  const stage = found(subject.state.stages.get(id), `stage ${id}`);
  const { taskAttempts: all, operators, adaptations, droppedAttempts, startedAt, submittedAt, endedAt } = stage;
  const measures = measuresOf(subject);
  const succeeded = all.filter(hasSucceeded);
  const status = choiceParameter(query, 'status', TASK_STATUSES);

  const distributions = (Object.keys(measures) as Measure[]).flatMap((measure) => {
    const distribution = distributionOf(succeeded.map(measures[measure]));
    return distribution ? [{ measure, ...distribution }] : [];
  });

  const taskAttempts = pageOf(status ? all.filter((task) => task.status === status) : all, query, {
    keys: { task: ({ task }) => task, started: (task) => task.startedAt, ...measures },
    sort: 'duration',
    order: 'desc',
    row: (task) => ({ ...task, status: statusOf(subject, task.status), durationMs: durationOf(subject, task) }),
  });

  return {
    ...stageRow(subject, stage),
    ...{ operators, adaptations, droppedAttempts, distributions, taskAttempts },
    findings: findingsAbout(subject, [id]),
    executors: byExecutor(subject, all),
    timeline: timelineOf(subject, [stage], { from: startedAt ?? submittedAt, to: endedAt ?? subject.now }),
  };
}
