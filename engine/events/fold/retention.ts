/** Keeps the state bounded. The oldest go first, and nothing goes while it runs. */
import type { ApplicationState, StageState } from '../state.ts';

/** Gives what it has dropped. */
export function trim<Key, Entry>(entries: Map<Key, Entry>, most: number, mayGo: (entry: Entry) => boolean): Entry[] {
  const dropped: Entry[] = [];
  for (const [key, entry] of entries) {
    if (entries.size <= most) break;
    if (mayGo(entry) && entries.delete(key)) dropped.push(entry);
  }
  return dropped;
}

export function trimJobs(state: ApplicationState): void {
  const { retention } = state.application;
  const hasEnded = ({ status }: { status: string }) => status !== 'running';
  state.dropped.jobs += trim(state.jobs, retention.jobs, hasEnded).length;
  state.dropped.executions += trim(state.executions, retention.executions, hasEnded).length;

  const isOver = ({ job }: StageState) => job === undefined || state.jobs.get(job)?.status !== 'running';
  for (const { taskAttempts } of trim(state.stages, retention.stages, isOver)) {
    state.dropped.stages++;
    state.dropped.tasks += taskAttempts.length;
    state.keptAttempts -= taskAttempts.length;
  }
}

/** A tenth go at once, since dropping the front of a list moves all the rest. */
export function trimAttempts(state: ApplicationState): void {
  const most = state.application.retention.tasks;
  if (state.keptAttempts <= most) return;

  const wanted = Math.ceil(most * 0.9);
  for (const stage of state.stages.values()) {
    const { length } = stage.taskAttempts.splice(0, state.keptAttempts - wanted);
    stage.droppedAttempts += length;
    state.dropped.tasks += length;
    state.keptAttempts -= length;
  }
}
