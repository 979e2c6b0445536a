import type { ApplicationEvent, EventOf } from './events.ts';
import { addExecutor, noteLoad, removeExecutor } from './fold/executors.ts';
import { endJob, startExecution, startJob, submitStage } from './fold/jobs.ts';
import { placeRing } from './fold/ring.ts';
import { changeBlock, unpersist } from './fold/storage.ts';
import { endTask, startTask } from './fold/tasks.ts';
import type { ApplicationState } from './state.ts';

/** What still runs ends with it. */
function endApplication(state: ApplicationState, { at, failure }: EventOf<'application-ended'>): void {
  for (const attempt of state.runningTasks.keys())
    endTask(state, { kind: 'task-ended', at, attempt, status: 'killed' });
  for (const { id: job } of state.jobs.values()) endJob(state, { kind: 'job-ended', at, job, status: 'cancelled' });
  noteLoad(state, at, { running: 0, backlog: 0 });
  Object.assign(state.application, { endedAt: at, failure });
}

/**
 * Brings the state up to an event. It does no I/O and reads no clock, so a log gives the very state that the driver had.
 * An event about something unknown is passed over, since that may have been dropped, or lost from a damaged log.
 */
export function fold(state: ApplicationState, event: ApplicationEvent): void {
  state.revision++;
  state.updatedAt = Math.max(state.updatedAt, event.at);

  switch (event.kind) {
    case 'application-started':
      return;
    case 'settings-changed':
      state.application.settings = event.settings;
      state.application.name = event.settings['spark.app.name'] ?? state.application.name;
      return;
    case 'application-ended':
      return endApplication(state, event);
    case 'executor-added':
      return addExecutor(state, event);
    case 'executor-removed':
      return removeExecutor(state, event);
    case 'load-changed':
      return noteLoad(state, event.at, { running: event.running, backlog: event.backlog });
    case 'ring-placed':
      return placeRing(state, event);
    case 'execution-started':
      return startExecution(state, event);
    case 'job-started':
      return startJob(state, event);
    case 'job-ended':
      return endJob(state, event);
    case 'stage-submitted':
      return submitStage(state, event);
    case 'task-started':
      return startTask(state, event);
    case 'task-ended':
      return endTask(state, event);
    case 'block-changed':
      return changeBlock(state, event);
    case 'dataset-unpersisted':
      return unpersist(state, event);
  }
}
