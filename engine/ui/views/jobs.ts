import { sum } from 'd3-array';

import { inputBytes } from '../../events/counts.ts';
import { type JobState, type StageState, stagesWith } from '../../events/state.ts';
import { found } from '../refusal.ts';
import { findingsAbout } from './advice.ts';
import { pageOf } from './paging.ts';
import { pagedStages, stageRow } from './stages.ts';
import { durationOf, statusOf, type Subject } from './subject.ts';
import { timelineOf } from './timeline.ts';

export function jobRow(subject: Subject, job: JobState) {
  const { id, description, execution, group, pool, startedAt, endedAt, failure, attempts, counts } = job;
  const stages = stagesWith(subject.state, job.stages);
  return {
    ...{ id, description, execution, group, pool, startedAt, endedAt, failure, attempts, counts },
    status: statusOf(subject, job.status),
    durationMs: durationOf(subject, job),
    stageCount: job.stages.length,
    skippedStageCount: job.skippedStages.length,
    tasks: sum(stages, ({ tasks }) => tasks),
    finishedTasks: sum(stages, ({ finishedTasks }) => finishedTasks),
  };
}

export type JobRow = ReturnType<typeof jobRow>;

export function jobsView(subject: Subject, query: URLSearchParams) {
  const jobs = pageOf(subject.state.jobs.values(), query, {
    keys: {
      id: ({ id }) => id,
      duration: (job) => durationOf(subject, job),
      input: ({ counts }) => inputBytes(counts),
      shuffleWrite: ({ counts }) => counts.shuffleWriteBytes,
      spill: ({ counts }) => counts.spilledBytes,
    },
    sort: 'id',
    order: 'desc',
    row: (job) => jobRow(subject, job),
  });
  return { jobs, dropped: subject.state.dropped.jobs };
}

export function jobView(subject: Subject, query: URLSearchParams, id: number) {
  const job = found(subject.state.jobs.get(id), `job ${id}`);
  const [stages, skipped] = [stagesWith(subject.state, job.stages), stagesWith(subject.state, job.skippedStages)];

  const node = (stage: StageState, isSkipped: boolean) => ({
    ...stageRow(subject, stage),
    isSkipped,
    operators: stage.operators.map(({ name, scan }) => (scan ? `${name} ${scan.table}` : name)),
  });

  return {
    ...jobRow(subject, job),
    findings: findingsAbout(subject, job.stages),
    dag: [...skipped.map((stage) => node(stage, true)), ...stages.map((stage) => node(stage, false))],
    timeline: timelineOf(subject, stages, { from: job.startedAt, to: job.endedAt ?? subject.now }),
    stages: pagedStages(subject, stages, query, 'asc'),
  };
}
