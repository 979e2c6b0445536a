/** The allocator in a simulated cluster, where nodes are full, executors die, and it is woken only when it asks to be. */
import { expect, it } from '@jest/globals';
import * as fc from 'fast-check';

import { allocate, type Allocation } from './allocate.ts';
import { oneRack, situationWith } from './allocation.fixture.ts';
import type { Executor, Policy } from './model.ts';
import { initialRamp } from './ramp.ts';
import type { Site } from './site.ts';

const RING = ['a', 'b', 'c', 'd'];
const OUTSIDE = 'outside';
const START_MS = 1500;
const TASK_MS = 700;

const policies = fc
  .record({
    bounds: fc.tuple(fc.nat(3), fc.nat(5), fc.integer({ min: 1, max: 12 })).map((three) => three.sort((a, b) => a - b)),
    slots: fc.integer({ min: 1, max: 4 }),
    backlogTimeoutMs: fc.nat(3000),
    sustainedBacklogTimeoutMs: fc.nat(3000),
    allocationRatio: fc.constantFrom(0.1, 0.5, 1),
    idleTimeoutMs: fc.nat(10_000),
    placement: fc.constantFrom('preferred', 'required'),
  })
  .map(({ bounds: [min, initial, max], ...rest }): Policy => ({ ...rest, min, initial, max }));

const stages = fc.record({
  at: fc.nat(40_000),
  tasks: fc.array(fc.subarray(RING, { maxLength: 3 }), { minLength: 1, maxLength: 40 }),
});

const worlds = fc.record({
  policy: policies,
  stages: fc.array(stages, { maxLength: 4 }),
  fullNodes: fc.subarray(RING),
  deaths: fc.array(fc.nat(40_000), { maxLength: 3 }),
});

type World = typeof worlds extends fc.Arbitrary<infer Value> ? Value : never;

interface Pod {
  id: number;
  site: Site | undefined;
  node: string | undefined;
  createdAt: number;
  idleSince: number;
  tasks: { nodes: string[]; endsAt: number }[];
}

function schedule(site: Site | undefined, fullNodes: string[]): string | undefined {
  if (!site) return OUTSIDE;
  const { reach, wanted, alternatives } = site;
  const allowed = { node: [wanted], replica: [wanted, ...alternatives], rack: RING, anywhere: [...RING, OUTSIDE] }[
    reach
  ];
  return allowed.find((node) => !fullNodes.includes(node));
}

function view({ id, site, node, createdAt, idleSince, tasks }: Pod, now: number): Executor {
  if (node === undefined) return { id, site, node, state: 'unschedulable' };
  if (now < createdAt + START_MS) return { id, site, node, state: 'starting', since: createdAt };
  if (tasks.length > 0) return { id, site, node, state: 'busy' };
  return { id, site, node, state: 'idle', since: idleSince, holdsShuffle: false };
}

/** Runs until nothing more can happen, and shows `check` every answer of the allocator. */
function simulate(
  { policy, stages, fullNodes, deaths }: World,
  check: (allocation: Allocation, before: Executor[], now: number) => void = () => {},
) {
  let ramp = initialRamp(policy);
  let pods: Pod[] = [];
  let waiting: string[][] = [];
  let lastId = 0;
  let hasWorked = false;
  let previous = -1;

  for (let now = 0, steps = 0; now < Infinity; steps++) {
    if (steps > 5000) throw new Error('The allocator never settles.');
    const due = (time: number) => time > previous && time <= now;

    waiting.push(...stages.filter(({ at }) => due(at)).flatMap(({ tasks }) => tasks));
    hasWorked ||= waiting.length > 0;
    if (deaths.some(due)) waiting.push(...(pods.shift()?.tasks.map(({ nodes }) => nodes) ?? []));
    for (const pod of pods) {
      if (pod.tasks.some(({ endsAt }) => endsAt <= now)) pod.idleSince = now;
      pod.tasks = pod.tasks.filter(({ endsAt }) => endsAt > now);
      if (pod.node === undefined || now < pod.createdAt + START_MS) continue;
      const free = policy.slots - pod.tasks.length;
      pod.tasks.push(...waiting.slice(0, free).map((nodes) => ({ nodes, endsAt: now + TASK_MS })));
      waiting = waiting.slice(free);
    }

    const executors = pods.map((pod) => view(pod, now));
    const backlog = waiting.map((nodes) => ({ nodes, tasks: 1 }));
    const runningTasks = pods.flatMap(({ tasks }) => tasks).length;
    const allocation = allocate(
      ramp,
      policy,
      situationWith({ backlog, runningTasks, hasWorked, executors, topology: oneRack(...RING) }),
      now,
    );
    check(allocation, executors, now);

    ramp = allocation.ramp;
    const gone = [...allocation.release, ...allocation.move.map(({ executor }) => executor)].map(({ id }) => id);
    const sites = [...allocation.add, ...allocation.move.map(({ to }) => to)];
    pods = [
      ...pods.filter(({ id }) => !gone.includes(id)),
      ...sites.map((site) => ({
        id: ++lastId,
        site,
        node: schedule(site, fullNodes),
        createdAt: now,
        idleSince: now + START_MS,
        tasks: [],
      })),
    ];

    const events = [
      ...stages.map(({ at }) => at),
      ...deaths,
      ...pods.flatMap(({ createdAt, tasks }) => [createdAt + START_MS, ...tasks.map(({ endsAt }) => endsAt)]),
    ];
    previous = now;
    now =
      gone.length + sites.length > 0 ? now : Math.min(allocation.wakeAt, ...events.filter((time) => time > previous));
  }
  return { pods, waiting };
}

async function holds(property: (world: World) => unknown): Promise<void> {
  await fc.assert(
    fc.property(worlds, (world) => void property(world)),
    { seed: 20_251, numRuns: 200 },
  );
}

it('keeps the number of executors between min and max', async () => {
  await holds((world) =>
    simulate(world, ({ add, release }, before) => {
      const after = before.length + add.length - release.length;
      if (after < world.policy.min || after > world.policy.max) expect({ after }).toEqual(world.policy);
    }),
  );
});

it('releases a working executor only after it has been idle for the timeout', async () => {
  await holds((world) =>
    simulate(world, ({ release }, _before, now) => {
      for (const executor of release) {
        expect(executor.state).not.toBe('busy');
        if (executor.state === 'idle') expect(now - executor.since).toBeGreaterThanOrEqual(world.policy.idleTimeoutMs);
      }
    }),
  );
});

it('never has tasks wait for a node to which no executor is coming', async () => {
  await holds((world) =>
    simulate(world, ({ incomingNodes, add }, before) => {
      const coming = [
        ...before.filter(({ state }) => state === 'starting').map(({ node }) => node),
        ...add.map((site) => site?.wanted),
      ];
      if (incomingNodes.length > 0) expect(coming).toEqual(expect.arrayContaining([...incomingNodes]));
    }),
  );
});

it('runs every task and ends with min executors, whichever nodes are full', async () => {
  await holds((world) => {
    const { pods, waiting } = simulate({ ...world, policy: { ...world.policy, placement: 'preferred' } });
    expect(waiting).toEqual([]);
    expect(pods).toHaveLength(world.policy.min);
    expect(pods.filter(({ node }) => node === undefined)).toEqual([]);
  });
});

it("never leaves the replicas' nodes when placement is required", async () => {
  await holds((world) =>
    simulate({ ...world, policy: { ...world.policy, placement: 'required' } }, ({ add, move }) => {
      for (const site of [...add, ...move.map(({ to }) => to)]) expect(['node', 'replica']).toContain(site?.reach);
    }),
  );
});
