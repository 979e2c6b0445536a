/** Drives the Job controller's decision through a story, with the states that pods go through. */
import type { Job } from '../../api/job.ts';
import { jobStatus } from '../../api/job-status.ts';
import { decide } from './decide.ts';
import { containerIn, defaults, driverWith, jobWith, observationWith, START } from './job.fixture.ts';
import type { Action, Decision, Memory, Observation } from './model.ts';

/** Decides again and again, carrying the status and the memory over as the controller does. */
export function controllerOf(first: Job = jobWith()) {
  let job = first;
  let memory: Memory = {};
  const step = (given: Partial<Observation>, seconds = 0): Decision => {
    const decision = decide(observationWith({ ...given, job }), defaults, memory, START + seconds * 1000);
    job = { ...job, status: jobStatus.parse(decision.status) };
    memory = decision.memory;
    return decision;
  };
  const edit = (fields: object) => void (job = { ...job, spec: { ...(job.spec as object), ...fields } });
  return Object.assign(step, { edit, restart: () => void (memory = {}) });
}

export const summary = ({ actions }: Decision) =>
  actions.map((each) => ('pod' in each ? `${each.kind} ${each.pod.metadata?.name}` : each.kind));
function present<Value>(value: Value | undefined, kind: string): Value {
  if (value === undefined) throw new Error(`The decision has no ${kind}.`);
  return value;
}

export const only = <Kind extends Action['kind']>({ actions }: Decision, kind: Kind) =>
  present(
    actions.find((each): each is Extract<Action, { kind: Kind }> => each.kind === kind),
    kind,
  );

export const driver = driverWith();
export const running = containerIn('executor', { running: {} });
export const crashed = containerIn(
  'executor',
  { terminated: { exitCode: 1, reason: 'Error', message: 'disk is read-only' } },
  'Failed',
);
export const exited = (exitCode: number, message?: object | string, reason = 'Error') =>
  containerIn(
    'driver',
    { terminated: { exitCode, reason, message: typeof message === 'object' ? JSON.stringify(message) : message } },
    exitCode ? 'Failed' : 'Succeeded',
  );
export const unschedulable = {
  phase: 'Pending',
  conditions: [
    { type: 'PodScheduled', status: 'False', reason: 'Unschedulable', message: '3 Insufficient cpu. preemption: no.' },
  ],
};
export const idle = (id: string) => ({ id, runningTasks: 0, idleMs: 0, holdsShuffle: false });
