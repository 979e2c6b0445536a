import type { ApplicationEvent, EventOf, Retention } from './events.ts';
import { fold } from './fold.ts';
import { type ApplicationState, initialState } from './state.ts';

export function start(retention: Partial<Retention> = {}): EventOf<'application-started'> {
  return {
    ...{ kind: 'application-started', at: 0, id: 'app', name: 'tötals', master: 'local-cluster', settings: {} },
    ...{ maxExecutors: 1, executorCores: 2, executorMemoryBytes: 2 ** 30 },
    retention: { jobs: 1000, stages: 1000, tasks: 100_000, executions: 1000, deadExecutors: 100, ...retention },
  };
}

/** A query of one stage, whose tasks take 1 ms each, one after another, and read 10 bytes. */
export function* query(id: number, tasks: number): Generator<ApplicationEvent> {
  const at = id * (tasks + 1);
  const operators = [{ name: 'Scan é', details: '', children: [] }];
  yield { kind: 'execution-started', at, execution: id, description: 'q', planningMs: 0 };
  yield { kind: 'job-started', at, job: id, execution: id, description: 'q' };
  yield {
    ...{ kind: 'stage-submitted', at, stage: id, job: id, name: 'Scan é', engine: 'sql', sink: 'driver' },
    ...{ tasks, parents: [], operators, adaptations: [] },
  };
  for (let task = 0; task < tasks; task++) {
    const attempt = id * tasks + task;
    yield { kind: 'task-started', at: at + task, attempt, stage: id, task, attemptNumber: 0, executor: '1', slot: 0 };
    yield { kind: 'load-changed', at: at + task, backlog: tasks - task - 1, running: 1 };
    yield { kind: 'task-ended', at: at + task + 1, attempt, status: 'succeeded', counts: { fileBytesRead: 10 } };
  }
  yield { kind: 'load-changed', at: at + tasks, backlog: 0, running: 0 };
  yield { kind: 'job-ended', at: at + tasks, job: id, status: 'succeeded' };
}

export function folded(started: EventOf<'application-started'>, events: Iterable<ApplicationEvent>): ApplicationState {
  const state = initialState(started);
  for (const event of events) fold(state, event);
  return state;
}
