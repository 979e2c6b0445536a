/** Which task ran in which slot when. Tasks too short to see are merged, so the size depends on the slots alone. */
import { max, sum } from 'd3-array';

import { type StageState, stagesWith, type TaskAttempt } from '../../events/state.ts';
import { found, Refusal } from '../refusal.ts';
import { pageOf, wholeParameter } from './paging.ts';
import type { Subject } from './subject.ts';

/** In milliseconds since 1970. */
interface Window {
  readonly from: number;
  readonly to: number;
}

export interface Bar {
  readonly slot: number;
  readonly from: number;
  to: number;
  /** Those of its first task. */
  readonly stage: number;
  readonly task: number;
  readonly status: TaskAttempt['status'];
  /** How many attempts it stands for. */
  tasks: number;
}

/** On the timeline's own page, and within another. */
const EXECUTORS_SHOWN = { alone: 16, within: 6 };

/** More would share colours. */
const STAGES_NAMED = 8;

/** A slot's time is cut into cells, and has about two bars at most for each. */
const CELLS = { inAll: 3000, most: 400, fewest: 10 };

/** A failure is never merged into work that went well. */
function barsOf(tasks: TaskAttempt[], now: number, cellMs: number): Bar[] {
  const bars: Bar[] = [];
  const open = new Map<number, Bar>();

  for (const { slot, stage, task, status, startedAt: from, endedAt } of tasks.sort(
    (a, b) => a.startedAt - b.startedAt,
  )) {
    const to = Math.max(from, endedAt ?? now);
    const lane = 2 * slot + Number(status === 'failed');
    const isShort = to - from < cellMs && status !== 'running';
    const last = isShort ? open.get(lane) : undefined;
    const continues = last && (from - last.from < cellMs || (last.stage === stage && from - last.to < cellMs));

    if (continues) {
      last.to = Math.max(last.to, to);
      last.tasks++;
    } else {
      const bar = { slot, from, to, stage, task, status, tasks: 1 };
      bars.push(bar);
      if (isShort) open.set(lane, bar);
      else open.delete(lane);
    }
  }
  return bars;
}

/** On the timeline's own page, `query` chooses the page of executors. */
export function timelineOf(subject: Subject, stages: Iterable<StageState>, window: Window, query?: URLSearchParams) {
  const { state, now } = subject;
  const byExecutor = new Map<string, TaskAttempt[]>();
  const shownStages: number[] = [];

  for (const { id, taskAttempts } of stages) {
    const seen = taskAttempts.filter(
      ({ startedAt, endedAt }) => startedAt <= window.to && (endedAt ?? now) >= window.from,
    );
    if (seen.length > 0) shownStages.push(id);
    for (const task of seen) {
      if (!byExecutor.has(task.executor)) byExecutor.set(task.executor, []);
      byExecutor.get(task.executor)?.push(task);
    }
  }

  const executors = pageOf(byExecutor, query ?? new URLSearchParams(), {
    keys: { added: ([id]) => state.executors.get(id)?.addedAt ?? 0 },
    sort: 'added',
    order: 'asc',
    size: EXECUTORS_SHOWN[query ? 'alone' : 'within'],
    row: ([id, tasks]) => {
      const { node, cores = 1, addedAt, removedAt } = state.executors.get(id) ?? {};
      return { id, node, addedAt, removedAt, slots: Math.max(cores, 1 + (max(tasks, ({ slot }) => slot) ?? 0)), tasks };
    },
  });

  const slots = sum(executors.rows, (executor) => executor.slots);
  const cellMs = (window.to - window.from) / Math.min(CELLS.most, Math.max(CELLS.fewest, CELLS.inAll / slots));
  const rows = executors.rows.map(({ tasks, ...executor }) => ({
    ...executor,
    bars: barsOf(tasks, now, Math.max(1, cellMs)),
  }));
  return {
    ...window,
    stages: shownStages.length <= STAGES_NAMED ? shownStages : [],
    executors: { ...executors, rows },
  };
}

export type Timeline = ReturnType<typeof timelineOf>;

/** `from` and `to` are asked for in milliseconds since the application started. */
export function timelineView(subject: Subject, query: URLSearchParams) {
  const { stages, jobs, application, dropped } = subject.state;
  const [job, stage, from, to] = ['job', 'stage', 'from', 'to'].map((name) => wholeParameter(query, name, 0, 2 ** 48));
  const chosenJob = job === undefined ? undefined : found(jobs.get(job), `job ${job}`);
  const chosenStage = stage === undefined ? undefined : found(stages.get(stage), `stage ${stage}`);

  const { startedAt = application.startedAt, endedAt = subject.now } = chosenStage ?? chosenJob ?? application;
  const whole = { from: startedAt, to: Math.max(endedAt, startedAt + 1) };
  const window = {
    from: from === undefined ? whole.from : application.startedAt + from,
    to: to === undefined ? whole.to : application.startedAt + to,
  };
  if (window.to <= window.from) throw new Refusal(400, 'The parameter "from" must be before "to".');

  const ids = chosenStage ? [chosenStage.id] : chosenJob?.stages;
  const chosen = ids ? stagesWith(subject.state, ids) : stages.values();
  return { job, stage, whole, droppedAttempts: dropped.tasks, ...timelineOf(subject, chosen, window, query) };
}
