import { addCounts, type Counts, inputBytes, inputRows, outputRows, type SomeCounts } from '../counts.ts';
import type { EventOf } from '../events.ts';
import type { ApplicationState, StageState, Tally, TaskAttempt } from '../state.ts';
import { trimAttempts } from './retention.ts';
import { addTraffic } from './ring.ts';

function jobOf(state: ApplicationState, stage: StageState | undefined) {
  return stage?.job === undefined ? undefined : state.jobs.get(stage.job);
}

/** All that an attempt counts towards. */
function totalsOf(state: ApplicationState, task: TaskAttempt): { attempts: Tally; counts: Counts }[] {
  const stage = state.stages.get(task.stage);
  const all = [state.totals, stage, jobOf(state, stage), state.executors.get(task.executor)];
  return all.filter((totals) => totals !== undefined);
}

export function startTask(state: ApplicationState, event: EventOf<'task-started'>): void {
  if (state.runningTasks.has(event.attempt)) return;
  const task: TaskAttempt = {
    attempt: event.attempt,
    stage: event.stage,
    task: event.task,
    attemptNumber: event.attemptNumber,
    executor: event.executor,
    slot: event.slot,
    startedAt: event.at,
    endedAt: undefined,
    status: 'running',
    failure: undefined,
    inputBytes: 0,
    inputRows: 0,
    shuffleReadBytes: 0,
    shuffleWriteBytes: 0,
    outputRows: 0,
    spilledBytes: 0,
    remoteBytes: 0,
    throttledMs: 0,
  };
  state.runningTasks.set(task.attempt, task);
  for (const { attempts } of totalsOf(state, task)) attempts.running++;

  const stage = state.stages.get(task.stage);
  if (!stage) return;
  stage.status = 'running';
  stage.startedAt ??= event.at;
  stage.endedAt = undefined;
  stage.taskAttempts.push(task);
  state.keptAttempts++;
  trimAttempts(state);
}

function measure(task: TaskAttempt, counts: SomeCounts): void {
  task.inputBytes = inputBytes(counts);
  task.inputRows = inputRows(counts);
  task.shuffleReadBytes = counts.shuffleReadBytes ?? 0;
  task.shuffleWriteBytes = counts.shuffleWriteBytes ?? 0;
  task.outputRows = outputRows(counts);
  task.spilledBytes = counts.spilledBytes ?? 0;
  task.remoteBytes = counts.remoteBytes ?? 0;
  task.throttledMs = counts.throttledMs ?? 0;
}

function advance(state: ApplicationState, stage: StageState, event: EventOf<'task-ended'>): void {
  for (const { input, rows, bytes } of event.inputs ?? []) {
    const total = stage.inputs.get(input) ?? { rows: undefined, bytes: 0 };
    if (rows !== undefined) total.rows = (total.rows ?? 0) + rows;
    total.bytes += bytes;
    stage.inputs.set(input, total);
  }

  const isNews = event.status === 'succeeded' && !event.rerun;
  if (isNews) stage.finishedTasks++;
  if (stage.status !== 'running') return;

  const isIdle = stage.attempts.running === 0;
  const isComplete = stage.finishedTasks >= stage.tasks && (isNews || isIdle);
  if (!isComplete && (!isIdle || jobOf(state, stage)?.status === 'running')) return;
  stage.status = isComplete ? 'succeeded' : 'stopped';
  stage.endedAt = event.at;
}

export function endTask(state: ApplicationState, event: EventOf<'task-ended'>): void {
  const task = state.runningTasks.get(event.attempt);
  if (!task) return;
  state.runningTasks.delete(task.attempt);
  task.status = event.status;
  task.endedAt = event.at;
  task.failure = event.failure;

  const counts: SomeCounts = event.counts ?? {};
  measure(task, counts);
  for (const totals of totalsOf(state, task)) {
    // A retained stage may have passed to another job since the attempt began.
    totals.attempts.running = Math.max(0, totals.attempts.running - 1);
    totals.attempts[task.status]++;
    addCounts(totals.counts, counts);
    if (task.status === 'succeeded') totals.counts.taskMs += Math.max(0, event.at - task.startedAt);
  }
  addTraffic(state, event.traffic ?? [], task.executor);

  const stage = state.stages.get(task.stage);
  if (stage) advance(state, stage, event);
}
