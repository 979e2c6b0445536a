import type { Executor, ExecutorState, Policy, Situation } from './model.ts';
import type { Topology } from './site.ts';

export function policyWith(given: Partial<Policy> = {}): Policy {
  return {
    min: 0,
    max: 100,
    initial: 0,
    slots: 1,
    backlogTimeoutMs: 1000,
    sustainedBacklogTimeoutMs: 1000,
    allocationRatio: 1,
    idleTimeoutMs: 60_000,
    cachedIdleTimeoutMs: Infinity,
    placement: 'preferred',
    ...given,
  };
}

export function oneRack(...nodes: string[]): Topology {
  return nodes.map((node) => ({ node, rack: 'rack1' }));
}

export function situationWith(given: Partial<Situation> = {}): Situation {
  return {
    backlog: [],
    runningTasks: 0,
    hasWorked: true,
    executors: [],
    topology: [],
    shunned: new Set(),
    holdUntil: 0,
    ...given,
  };
}

export function executor(id: number, state: ExecutorState, node?: string, alternatives: string[] = []): Executor {
  const site = node === undefined ? undefined : { reach: 'node' as const, wanted: node, alternatives };
  return { ...state, id, site, node: state.state === 'unschedulable' ? undefined : node };
}
