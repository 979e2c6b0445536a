/** The events of a made-up application, for what a real one would take too long to give. */
import type { ApplicationEvent } from '../events/events.ts';
import { fold } from '../events/fold.ts';
import { type ApplicationState, initialState } from '../events/state.ts';

export const START = Date.UTC(2026, 0, 31, 12);

export interface Outline {
  /** The milliseconds of each task of each stage. A stage reads the one before it. A negative time is a task that fails. */
  readonly stages: readonly (readonly number[])[];
  readonly executors?: number;
  readonly cores?: number;
  readonly replicas?: number;
  /** Put wherever a user's text can go. */
  readonly text?: string;
}

/** Tasks go to the slots in turn. Task `n` reads 1,000 bytes from replica `n % replicas`, which is on the node of that number. */
export function eventsOf({
  stages,
  executors = 2,
  cores = 2,
  replicas = 3,
  text = 'text',
}: Outline): ApplicationEvent[] {
  const failure = { condition: text, message: text };
  const retention = { jobs: 1000, stages: 1000, tasks: 100_000, executions: 1000, deadExecutors: 100 };
  const sizing = {
    master: 'kubernetes',
    maxExecutors: executors,
    executorCores: cores,
    executorMemoryBytes: 2 ** 30,
  } as const;
  const numbers = (length: number) => Array.from({ length }, (_unused, index) => index);
  const [nodeOf, hostOf, idOf] = ['node', 'host', ''].map((kind) => (number: number) => `${text}${kind}-${number}`);

  let at = START;
  const events: ApplicationEvent[] = [
    { kind: 'application-started', at, id: text, name: text, ...sizing, settings: { [text]: text }, retention },
    { kind: 'ring-placed', at, replicaNodes: Object.fromEntries(numbers(replicas).map((n) => [hostOf(n), nodeOf(n)])) },
    ...numbers(executors).map((n) => ({
      kind: 'executor-added' as const,
      at,
      executor: idOf(n),
      node: nodeOf(n),
      cores,
    })),
    { kind: 'execution-started', at, execution: 0, description: text, sql: text, planningMs: 0 },
    { kind: 'job-started', at, job: 0, description: text, execution: 0, group: text, pool: text },
    {
      kind: 'block-changed',
      at,
      dataset: 0,
      partition: 0,
      executor: idOf(0),
      level: text,
      held: { form: 'disk', bytes: 9 },
    },
  ];

  let attempt = 0;
  for (const [stage, times] of stages.entries()) {
    const parents = stage > 0 ? [stage - 1] : [];
    const scan = { name: text, details: text, children: [], fromStage: parents[0], dataset: 0, level: text };
    const operators = [
      { name: text, details: text, children: [1] },
      { ...scan, scan: { source: text, table: text } },
    ];
    const outline = { name: text, engine: 'sql', sink: 'shuffle', tasks: times.length, parents, operators } as const;
    events.push({ kind: 'stage-submitted', at, stage, job: 0, ...outline, adaptations: [text] });

    const freeAt = numbers(executors * cores).fill(at);
    for (const [task, ms] of times.entries()) {
      const lane = task % freeAt.length;
      const [executor, slot, replica] = [Math.floor(lane / cores), lane % cores, task % replicas];
      const read = { localBytes: executor === replica ? 1000 : 0, remoteBytes: executor === replica ? 0 : 1000 };
      const traffic = [
        { hostId: hostOf(replica), address: text, ...read, writtenBytes: 0, throttledMs: replica === 0 ? 1 : 0 },
      ];
      const outcome =
        ms < 0 ? ({ status: 'failed', failure } as const) : ({ status: 'succeeded', counts: read, traffic } as const);

      events.push({
        kind: 'task-started',
        at: freeAt[lane],
        attempt,
        stage,
        task,
        attemptNumber: 0,
        executor: idOf(executor),
        slot,
      });
      events.push({ kind: 'task-ended', at: (freeAt[lane] += Math.abs(ms)), attempt: attempt++, ...outcome });
    }
    at = Math.max(...freeAt);
  }

  events.push(
    { kind: 'executor-removed', at, executor: idOf(executors - 1), lost: true, reason: text },
    { kind: 'job-ended', at, job: 0, status: 'failed', failure },
    { kind: 'application-ended', at, failure },
  );
  return events;
}

export function stateOf([first, ...rest]: readonly ApplicationEvent[]): ApplicationState {
  if (first.kind !== 'application-started') throw new Error('The events do not begin with a start.');
  const state = initialState(first);
  for (const event of rest) fold(state, event);
  return state;
}
