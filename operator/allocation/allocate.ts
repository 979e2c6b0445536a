/** Dynamic allocation: the backlog and the clock in; executors to add, move and release out. */
import { Coverage } from './coverage.ts';
import type { Executor, Policy, Situation } from './model.ts';
import { advance, need, type Ramp } from './ramp.ts';
import { beyondMax, expendableAt, surplus } from './release.ts';
import { type Site, widen } from './site.ts';

export interface Allocation<Known extends Executor = Executor> {
  readonly ramp: Ramp;
  /** A site for each new executor; `undefined` is any node. */
  readonly add: readonly (Site | undefined)[];
  /** Executors that cannot be scheduled, each to be replaced by one with a wider site. */
  readonly move: readonly { readonly executor: Known; readonly to: Site }[];
  /** To be removed if the driver agrees. */
  readonly release: readonly Known[];
  /** Beyond a `max` that was lowered: to be removed even if they are busy. */
  readonly retire: readonly Known[];
  /** The nodes to which an executor is on its way, the new ones included. */
  readonly incomingNodes: readonly string[];
  /** When the answer changes if the situation does not. */
  readonly wakeAt: number;
}

function newSites(count: number, policy: Policy, situation: Situation): (Site | undefined)[] {
  if (count <= 0) return [];
  const coverage = new Coverage(situation);
  const sites = Array.from({ length: count }, () => coverage.claim());
  return policy.placement === 'required' ? sites.filter((site) => site !== undefined) : sites;
}

function destination({ node, site }: Pick<Executor, 'node' | 'site'>): string[] {
  if (node !== undefined) return [node];
  return site?.reach === 'node' ? [site.wanted] : [];
}

function without<Known>(executors: readonly Known[], leaving: readonly Known[]): Known[] {
  const gone = new Set(leaving);
  return executors.filter((each) => !gone.has(each));
}

export function allocate<Known extends Executor>(
  previous: Ramp,
  policy: Policy,
  found: Situation<Known>,
  now: number,
): Allocation<Known> {
  const retire = beyondMax(policy, found.executors);
  const situation = { ...found, executors: without(found.executors, retire) };
  const { executors, topology, holdUntil } = situation;
  const ramp = advance(previous, policy, situation, now);

  const release = surplus(ramp.target, policy, situation, now);
  const kept = without(executors, release);
  const add = now < holdUntil ? [] : newSites(ramp.target - executors.length, policy, situation);

  const move = kept.flatMap((executor) => {
    const to = executor.state === 'unschedulable' && executor.site && widen(executor.site, topology, policy.placement);
    return to ? [{ executor, to }] : [];
  });

  const onTheWay = [
    ...kept.filter(({ state }) => state === 'starting'),
    ...add.map((site) => ({ site, node: undefined })),
  ];
  const nextRound = ramp.roundAt !== undefined && ramp.target < need(policy, situation) ? ramp.roundAt : Infinity;
  const deadlines = [holdUntil, ...kept.map((each) => expendableAt(each, policy))].filter((time) => time > now);

  return {
    ramp,
    add,
    move,
    release,
    retire,
    incomingNodes: [...new Set(onTheWay.flatMap(destination))].sort(),
    wakeAt: Math.min(nextRound, ...deadlines),
  };
}
