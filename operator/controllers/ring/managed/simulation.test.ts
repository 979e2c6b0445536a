/** The decision against a world that asserts, at each action, that no data is lost and no second node is taken down. */
import { expect, it } from '@jest/globals';
import * as fc from 'fast-check';

import { seeded } from '../../../../engine/seeded.fixture.ts';
import type { Step } from './model.ts';
import { World } from './world.fixture.ts';

type Happening = (world: World) => unknown;

function named(name: string, happening: Happening): Happening {
  return Object.assign(happening, { toString: () => name });
}

/** Of the places that have anything. */
function placeAt({ places, sets }: World, index: number) {
  const used = places.filter(({ rack, ordinal, pod }) => pod ?? ordinal <= (sets.get(rack)?.replicas ?? 0));
  return used[index % used.length]!;
}

function round(world: World): Step {
  for (const place of world.places) world.advance(place);
  return world.operate();
}

function weighted(weight: number, name: string, most: number, happen: (world: World, n: number) => unknown) {
  return { weight, arbitrary: fc.nat(most).map((n) => named(`${name} ${n}`, (world) => happen(world, n))) };
}

const happening = fc.oneof(
  weighted(20, 'operate', 0, (world) => world.operate()),
  weighted(20, 'advance', 50, (world, n) => world.advance(placeAt(world, n))),
  weighted(20, 'rounds', 6, (world, n) => Array.from({ length: n }, () => round(world))),
  weighted(3, 'evict', 50, (world, n) => world.evict(placeAt(world, n))),
  weighted(3, 'crash', 50, (world, n) => world.crash(placeAt(world, n))),
  weighted(4, 'want', 5, (world, n) => (world.wanted = n + 1)),
  weighted(2, 'change', 3, (world, n) => (world.template = { starts: n < 3 })),
  weighted(1, 'replicate', 2, (world, n) => (world.factor = n + 1)),
  weighted(1, 'scale by hand', 4, (world, n) => [...world.sets.values()].forEach((set) => (set.replicas = n))),
  weighted(1, 'delete the resource and apply it again', 0, (world) => world.sets.clear()),
);

function runToRest(world: World): Step {
  for (let rounds = 0; rounds < 500; rounds++) {
    const { action, reason } = round(world);
    if (!action && ['Settled', 'ShrinkRefused'].includes(reason)) break;
  }
  return round(world);
}

it('loses nothing, whatever happens and when, and comes to rest at the spec', () => {
  const racks = fc.constantFrom(['a'], ['a', 'b'], ['a', 'b', 'c']);
  const history = fc.array(happening, { maxLength: 300, size: 'max' });

  const property = fc.property(racks, fc.integer({ min: 1, max: 5 }), history, (names, wanted, happenings) => {
    const world = new World(names, wanted);
    for (const happen of happenings) happen(world);
    if (!world.template.starts) world.template = { starts: true };

    const { reason, action } = runToRest(world);
    const size = world.ring.size;
    expect(action).toBeUndefined();
    expect(world.members.map(({ pod }) => [pod?.state, pod?.template === world.template])).toEqual(
      Array(size).fill(['ready', true]),
    );

    if (world.factor > world.wanted && size > world.wanted) return expect(reason).toBe('ShrinkRefused');
    const perRack = names.map((name) => world.members.filter(({ rack }) => rack === name).length);
    expect({ reason, size, roles: world.rolesFactor }).toEqual({
      reason: 'Settled',
      size: world.wanted,
      roles: Math.min(size, 3),
    });
    expect(Math.max(...perRack) - Math.min(...perRack)).toBeLessThanOrEqual(1);
    expect(world.places.filter(({ pod }) => pod)).toHaveLength(size);
  });
  return fc.assert(property, seeded(300));
});

function settledWorld(size: number): World {
  const world = new World(['a'], size);
  runToRest(world);
  return world;
}

it('takes down only one node with a change that keeps Cassandra from starting', () => {
  const world = settledWorld(3);
  world.template = { starts: false };
  runToRest(world);
  expect(world.members.filter(({ pod }) => pod?.state === 'ready')).toHaveLength(2);
});

it('removes no node at all if the size that is asked for is below a replication factor', () => {
  const world = Object.assign(settledWorld(5), { factor: 3, wanted: 2 });
  expect(runToRest(world).message).toMatch(/Keyspace "shop" has replication factor 3, so the ring cannot shrink to 2/);
  expect(world.ring.size).toBe(5);
});

it('neither founds a second ring nor admits a node when the first node has lost its disk', () => {
  const world = settledWorld(3);
  Object.assign(world.places[0]!, { claim: undefined, pod: undefined });
  expect(runToRest(world)).toMatchObject({ reason: 'MemberLost', message: expect.stringContaining('removenode id0') });

  world.ring.delete('id0');
  expect(runToRest(world).reason).toBe('Settled');
  expect(world.members).toHaveLength(3);
});

it('lowers the factor of the roles again when the node that it was raised for is withdrawn', () => {
  const world = Object.assign(settledWorld(1), { wanted: 2 });
  for (let rounds = 0; rounds < 50 && world.rolesFactor < 2; rounds++) round(world);
  expect([world.rolesFactor, world.ring.size]).toEqual([2, 1]);

  world.wanted = 1;
  runToRest(world);
  expect(world.rolesFactor).toBe(1);
});

it('has every node clean up after the ring has grown', () => {
  const world = settledWorld(2);
  const before = world.members[0]?.pod?.order;
  world.wanted = 3;
  runToRest(world);

  const [order, ...others] = new Set(world.members.map(({ pod }) => pod?.order));
  expect([order?.split(' ')[0], order === before, others]).toEqual(['clean', false, []]);
});
