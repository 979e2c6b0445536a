import { describe, expect, it } from '@jest/globals';

import { allocate } from './allocate.ts';
import { executor, oneRack, policyWith, situationWith } from './allocation.fixture.ts';
import type { Executor, Policy, Situation } from './model.ts';
import { initialRamp, resumedRamp } from './ramp.ts';

const busy = { state: 'busy' } as const;
const idleSince = (since: number, holdsShuffle = false, holdsCache = false) =>
  ({ state: 'idle', since, holdsShuffle, holdsCache }) as const;
const anywhere = (tasks: number) => [{ nodes: [], tasks }];

/** The executors at each of these times, when every one that is asked for stays on its way. */
function grow(policy: Policy, given: Partial<Situation>, times: number[]): Executor[][] {
  let ramp = initialRamp(policy);
  let executors = given.executors ?? [];
  return times.map((now) => {
    const allocation = allocate(ramp, policy, situationWith({ ...given, executors }), now);
    ramp = allocation.ramp;
    const added = allocation.add.map((site, index) => ({
      ...executor(executors.length + index + 1, { state: 'starting', since: now }),
      site,
    }));
    executors = [...executors, ...added];
    return [...executors];
  });
}

const counts = (rounds: Executor[][]) => rounds.map(({ length }) => length);
const nodes = (rounds: Executor[][]) => rounds.at(-1)!.map(({ site }) => site?.wanted);

describe("Spark's rules", () => {
  it('ramps up 1, 3, 7, 15, 31 at one round a second', () => {
    expect(counts(grow(policyWith(), { backlog: anywhere(1000) }, [0, 999, 1000, 2000, 3000, 4000, 5000]))).toEqual([
      0, 0, 1, 3, 7, 15, 31,
    ]);
  });

  it('waits the backlog timeout once and the sustained timeout from then on', () => {
    const policy = policyWith({ backlogTimeoutMs: 5000, sustainedBacklogTimeoutMs: 100 });
    expect(counts(grow(policy, { backlog: anywhere(1000) }, [0, 4999, 5000, 5099, 5100]))).toEqual([0, 0, 1, 1, 3]);
  });

  it('does not make up for a late round with a burst', () => {
    expect(counts(grow(policyWith(), { backlog: anywhere(1000) }, [0, 9000, 9001, 9002]))).toEqual([0, 1, 1, 1]);
  });

  it('asks for no more than tasks x ratio / cores, rounded up', () => {
    const policy = policyWith({ slots: 4, allocationRatio: 0.5 });
    expect(counts(grow(policy, { backlog: anywhere(30), runningTasks: 3 }, [0, 1000, 2000, 3000, 4000]))).toEqual([
      0, 1, 3, 5, 5,
    ]);
  });

  it('stops at max', () => {
    expect(counts(grow(policyWith({ max: 4 }), { backlog: anywhere(1000) }, [0, 1000, 2000, 3000, 4000]))).toEqual([
      0, 1, 3, 4, 4,
    ]);
  });

  it('starts the timer and the step again once the backlog has emptied', () => {
    const policy = policyWith();
    const ramped = { target: 7, step: 8, roundAt: 4000, frozen: false };
    const drained = allocate(ramped, policy, situationWith(), 3500).ramp;
    const waiting = situationWith({ backlog: anywhere(100) });

    const early = allocate(drained, policy, waiting, 4000);
    expect(early).toMatchObject({ add: [], wakeAt: 5000 });
    expect(allocate(early.ramp, policy, waiting, 5000).add).toHaveLength(1);
  });

  it('keeps the initial executors until one has been idle for the timeout', () => {
    const policy = policyWith({ min: 1, initial: 3 });
    const first = allocate(initialRamp(policy), policy, situationWith({ hasWorked: false }), 0);
    expect(first.add).toHaveLength(3);

    const idle = situationWith({ hasWorked: false, executors: [1, 2, 3].map((id) => executor(id, idleSince(0))) });
    expect(allocate(first.ramp, policy, idle, 59_999)).toMatchObject({ release: [], wakeAt: 60_000 });
    expect(allocate(first.ramp, policy, idle, 60_000).release).toHaveLength(2);
  });

  it('releases only what is idle and past the timeout, and first what needs no draining', () => {
    const policy = policyWith();
    const executors = [
      executor(1, busy),
      executor(2, idleSince(0, true)),
      executor(3, idleSince(50_000)),
      executor(4, idleSince(0)),
    ];
    const { release, wakeAt } = allocate(
      resumedRamp(policy, 4),
      policy,
      situationWith({ executors, runningTasks: 1 }),
      70_000,
    );
    expect(release.map(({ id }) => id)).toEqual([4, 2]);
    expect(wakeAt).toBe(110_000);
  });

  it('keeps one executor for shuffle output that is needed', () => {
    const policy = policyWith();
    const executors = [executor(1, idleSince(0, true)), executor(2, idleSince(0)), executor(3, idleSince(0, true))];
    const { release } = allocate(resumedRamp(policy, 3), policy, situationWith({ executors }), 70_000);
    expect(release.map(({ id }) => id)).toEqual([2, 3]);
  });

  it('keeps an executor with cached blocks until its own timeout, and by default for ever', () => {
    const situation = situationWith({ executors: [executor(1, idleSince(0, false, true))] });
    const at = (policy, now) => allocate(resumedRamp(policy, 1), policy, situation, now);
    expect(at(policyWith(), 1e12).release).toEqual([]);

    const policy = policyWith({ cachedIdleTimeoutMs: 100_000 });
    expect(at(policy, 70_000)).toMatchObject({ release: [], wakeAt: 100_000 });
    expect(at(policy, 100_000).release).toHaveLength(1);
  });

  it('does not give up its last working executor for one that has yet to start', () => {
    const policy = policyWith({ min: 1 });
    const executors = [executor(1, idleSince(0)), executor(2, { state: 'starting', since: 69_000 })];
    expect(allocate(resumedRamp(policy, 2), policy, situationWith({ executors }), 70_000).release).toEqual([]);
  });

  it('replaces a lost executor at once, or when the pause after failures is over', () => {
    const policy = policyWith({ min: 2, max: 2 });
    const short = { executors: [executor(1, busy)], runningTasks: 1 };
    expect(allocate(resumedRamp(policy, 2), policy, situationWith(short), 0).add).toHaveLength(1);
    expect(allocate(resumedRamp(policy, 2), policy, situationWith({ ...short, holdUntil: 4000 }), 0)).toMatchObject({
      add: [],
      wakeAt: 4000,
    });
  });
});

describe('placement', () => {
  const topology = oneRack('a', 'b', 'c', 'd');

  it('covers every wanted replica in the first round', () => {
    const backlog = [
      { nodes: ['a', 'b'], tasks: 10 },
      { nodes: ['b', 'c'], tasks: 10 },
    ];
    expect(nodes(grow(policyWith(), { topology, backlog }, [0, 1000])).sort()).toEqual(['a', 'b', 'c']);
  });

  it('takes the node that covers the most, then the one that covers most of the rest', () => {
    const backlog = [
      { nodes: ['a', 'b'], tasks: 10 },
      { nodes: ['b', 'c'], tasks: 9 },
      { nodes: ['d'], tasks: 2 },
    ];
    expect(nodes(grow(policyWith({ max: 2 }), { topology, backlog }, [0, 1000]))).toEqual(['b', 'd']);
  });

  it('shares further executors in proportion to the tasks', () => {
    const backlog = [
      { nodes: ['a'], tasks: 300 },
      { nodes: ['c'], tasks: 100 },
    ];
    const chosen = nodes(grow(policyWith({ max: 8 }), { topology, backlog }, [0, 1000, 2000, 3000]));
    expect(chosen.sort()).toEqual([...'aaaaaacc']);
  });

  it('adds an executor for an uncovered replica although there are free slots elsewhere', () => {
    const given = { topology, backlog: [{ nodes: ['c'], tasks: 1 }], executors: [executor(1, idleSince(0), 'a')] };
    expect(nodes(grow(policyWith(), given, [0, 1000]))).toEqual(['a', 'c']);
  });

  it("spreads executors that no task has asked for over the ring's nodes", () => {
    expect(nodes(grow(policyWith({ min: 4, initial: 4 }), { topology: oneRack('a', 'b') }, [0]))).toEqual([...'abab']);
  });

  it('passes over a node on which executors keep failing', () => {
    const given = { topology, backlog: [{ nodes: ['a', 'b'], tasks: 2 }], shunned: new Set(['a']) };
    expect(nodes(grow(policyWith(), given, [0, 1000, 2000]))).toEqual(['b', 'b']);
  });

  it('has tasks wait only for executors that are still on their way', () => {
    const policy = policyWith({ min: 4, max: 4 });
    const executors = [
      executor(1, { state: 'starting', since: 0 }, 'a'),
      executor(2, { state: 'unschedulable' }, 'b'),
      executor(3, { state: 'stalled', since: 0 }, 'c'),
    ];
    expect(allocate(initialRamp(policy), policy, situationWith({ topology, executors }), 0).incomingNodes).toEqual([
      'a',
      'd',
    ]);
  });

  it('withdraws an unschedulable executor that nothing needs, instead of moving it', () => {
    const policy = policyWith();
    const executors = [executor(1, { state: 'unschedulable' }, 'a', ['b'])];
    expect(allocate(resumedRamp(policy, 1), policy, situationWith({ topology, executors }), 0)).toMatchObject({
      release: executors,
      move: [],
    });
  });

  function reaches(policy: Policy, situation: Partial<Situation>, alternatives: string[]): string[] {
    const found: string[] = [];
    let stuck = executor(1, { state: 'unschedulable' }, 'a', alternatives);
    for (;;) {
      const given = situationWith({
        ...situation,
        backlog: [{ nodes: ['a', ...alternatives], tasks: 1 }],
        executors: [stuck],
      });
      const [move] = allocate(resumedRamp(policy, 1), policy, given, 0).move;
      if (!move) return found;
      found.push(move.to.reach);
      stuck = { ...stuck, site: move.to };
    }
  }

  it('falls back to another replica, then the rack, then anywhere', () => {
    expect(reaches(policyWith(), { topology }, ['b'])).toEqual(['replica', 'rack', 'anywhere']);
  });

  it('skips a step that would allow no further node', () => {
    const racks = [
      { node: 'a', rack: 'one' },
      { node: 'b', rack: 'two' },
    ];
    expect(reaches(policyWith(), { topology: racks }, [])).toEqual(['anywhere']);
  });

  it("counts a node's zone as its rack", () => {
    expect(reaches(policyWith(), { topology: [{ node: 'a', rack: 'one', zone: 'east' }] }, [])).toEqual([
      'rack',
      'anywhere',
    ]);
  });

  it('goes no further than another replica when placement is required', () => {
    expect(reaches(policyWith({ placement: 'required' }), { topology }, ['b'])).toEqual(['replica']);
  });

  it('adds nothing when placement is required and no node is known', () => {
    expect(counts(grow(policyWith({ placement: 'required' }), { backlog: anywhere(5) }, [0, 1000]))).toEqual([0, 0]);
  });
});
