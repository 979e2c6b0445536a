import { noCounts } from '../counts.ts';
import type { EventOf } from '../events.ts';
import { type ApplicationState, type JobState, noAttempts, type StageState, stagesWith } from '../state.ts';
import { trimJobs } from './retention.ts';
import { noteUses } from './storage.ts';

const BEGUN = { endedAt: undefined, status: 'running', failure: undefined } as const;

export function startExecution(state: ApplicationState, event: EventOf<'execution-started'>): void {
  const { execution: id, description, sql, planningMs, at } = event;
  state.executions.set(id, { id, description, sql, planningMs, startedAt: at - planningMs, ...BEGUN, jobs: [] });
}

export function startJob(state: ApplicationState, event: EventOf<'job-started'>): void {
  const { job: id, description, execution, group, pool, at: startedAt } = event;
  if (state.jobs.has(id)) return;
  state.jobs.set(id, {
    ...{ id, description, execution, group, pool, startedAt, ...BEGUN },
    settings: state.application.settings,
    stages: [],
    skippedStages: [],
    attempts: noAttempts(),
    counts: noCounts(),
  });
  state.totals.jobs.running++;

  const query = execution === undefined ? undefined : state.executions.get(execution);
  if (query) Object.assign(query, BEGUN).jobs.push(id);
}

export function endJob(state: ApplicationState, { job: id, status, failure, at }: EventOf<'job-ended'>): void {
  const job = state.jobs.get(id);
  if (job?.status !== 'running') return;
  const ending = { status, failure, endedAt: at };
  Object.assign(job, ending);
  state.totals.jobs.running--;
  state.totals.jobs[status]++;

  const query = job.execution === undefined ? undefined : state.executions.get(job.execution);
  if (query) Object.assign(query, ending);

  for (const stage of stagesWith(state, job.stages)) {
    if (stage.job !== id || stage.status === 'succeeded') continue;
    stage.status = status === 'failed' && stage.startedAt !== undefined ? 'failed' : 'stopped';
    stage.endedAt = at;
  }
  trimJobs(state);
}

/** A job also runs those stages behind its own whose output is not there yet. */
function adopt(state: ApplicationState, job: JobState, last: StageState): void {
  const known = new Set([...job.stages, ...job.skippedStages]);
  const adopted = new Set([last]);
  for (const stage of adopted) {
    stage.job = job.id;
    for (const parent of stage.parents.flatMap((id) => (known.has(id) ? [] : (state.stages.get(id) ?? [])))) {
      known.add(parent.id);
      if (parent.status === 'succeeded') job.skippedStages.push(parent.id);
      else adopted.add(parent);
    }
  }
  for (const { id } of [...adopted].sort((a, b) => a.id - b.id)) job.stages.push(id);
}

export function submitStage(state: ApplicationState, event: EventOf<'stage-submitted'>): void {
  const { kind, at, stage: id, job: jobId, ...outline } = event;
  if (state.stages.has(id)) return;
  const isEmpty = outline.tasks === 0;
  const stage: StageState = {
    id,
    ...outline,
    job: jobId,
    submittedAt: at,
    startedAt: undefined,
    endedAt: isEmpty ? at : undefined,
    status: isEmpty ? 'succeeded' : 'waiting',
    finishedTasks: 0,
    attempts: noAttempts(),
    counts: noCounts(),
    inputs: new Map(),
    taskAttempts: [],
    droppedAttempts: 0,
  };
  state.stages.set(id, stage);
  noteUses(state, stage.operators);

  const job = jobId === undefined ? undefined : state.jobs.get(jobId);
  if (job) adopt(state, job, stage);
}
