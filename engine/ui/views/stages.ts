import { inputBytes } from '../../events/counts.ts';
import type { StageState, TaskAttempt } from '../../events/state.ts';
import { distributionOf } from './distribution.ts';
import { pageOf } from './paging.ts';
import { durationOf, statusOf, type Subject } from './subject.ts';

export function stageRow(subject: Subject, stage: StageState) {
  const { id, job, name, parents, tasks, finishedTasks, startedAt, endedAt, attempts, counts } = stage;
  return {
    ...{ id, job, name, parents, tasks, finishedTasks, startedAt, endedAt, attempts, counts },
    status: statusOf(subject, stage.status),
    durationMs: durationOf(subject, stage),
  };
}

export const hasSucceeded = ({ status }: TaskAttempt) => status === 'succeeded';

export function pagedStages(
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
  return { stages: pagedStages(subject, stages.values(), query, 'desc'), dropped: dropped.stages };
}
