import { describe, expect, it } from '@jest/globals';
import * as fc from 'fast-check';

import { seeded } from '../../../seeded.fixture.ts';
import { type Node, placeReplicas, replicasOf } from '../topology/placement.ts';
import { partitionerNamed, totalWidth, width } from '../topology/tokens.ts';
import { extrapolate } from './estimate.ts';
import { followSplits, splitCount, splitRing } from './splits.ts';

const murmur3 = partitionerNamed('org.apache.cassandra.dht.Murmur3Partitioner');
const random = partitionerNamed('org.apache.cassandra.dht.RandomPartitioner');

const rings = fc.constantFrom(murmur3, random).chain((ring) => {
  const token = fc.oneof(
    fc.bigInt(ring.start, ring.end),
    fc.constantFrom(ring.start, ring.start + 1n, 0n, 1n, ring.end),
  );
  const owners = fc.uniqueArray(fc.tuple(token, fc.nat(5)), {
    minLength: 1,
    maxLength: 60,
    selector: ([value]) => value,
  });
  return fc.record({ owners, copies: fc.integer({ min: 1, max: 4 }) }).map(({ owners, copies }) => {
    const nodes = [0, 1, 2, 3, 4, 5].map((id): Node => ({
      hostId: `h${id}`,
      datacenter: id < 4 ? 'near' : 'far',
      rack: `r${id % 3}`,
      tokens: owners.filter(([, owner]) => owner === id).map(([value]) => value),
    }));
    const replication = { class: 'NetworkTopologyStrategy', near: String(copies), far: '1' };
    return { ring, placed: placeReplicas(nodes, replication, 'near', ring) };
  });
});

const counts = fc.integer({ min: 1, max: 200 });

describe('the splits of a ring', () => {
  it('hold every token exactly once', async () => {
    const property = fc.property(rings, counts, ({ ring, placed }, count) => {
      const ranges = splitRing(placed, count)
        .flatMap((split) => split.ranges)
        .sort((a, b) => Number(a.start - b.start));
      expect([...ranges.map(({ start }) => start), ring.end]).toEqual([ring.start, ...ranges.map(({ end }) => end)]);
      expect(ranges.filter((range) => width(range) <= 0n)).toEqual([]);
    });
    await fc.assert(property, seeded(200));
  });

  it('name only replicas of the local datacenter that hold all of the split', async () => {
    const property = fc.property(rings, counts, ({ placed }, count) => {
      for (const { ranges, replicas } of splitRing(placed, count)) {
        const touched = placed.filter((owned) =>
          ranges.some(({ start, end }) => start < owned.end && owned.start < end),
        );
        expect(new Set(touched.map((owned) => owned.replicas.join()))).toEqual(new Set([replicas.join()]));
        expect(replicasOf(ranges[0]?.end ?? 0n, placed)).toEqual(replicas);
        expect(replicas.filter((hostId) => hostId > 'h3')).toEqual([]);
      }
    });
    await fc.assert(property, seeded(40));
  });

  it('are as many as asked for, and at most one more for each replica set', async () => {
    const property = fc.property(rings, counts, ({ ring, placed }, count) => {
      const splits = splitRing(placed, count);
      expect(splits.length).toBeGreaterThanOrEqual(count);
      expect(splits.length).toBeLessThanOrEqual(count + new Set(placed.map(({ replicas }) => replicas.join())).size);
      expect(splits.filter(({ ranges }) => totalWidth(ranges) > width(ring) / BigInt(count) + 1n)).toEqual([]);
    });
    await fc.assert(property, seeded(200));
  });

  it("can follow those of another ring: the same tokens in each, under this ring's replicas", async () => {
    const pairs = fc.tuple(rings, rings).filter(([a, b]) => a.ring === b.ring);
    const property = fc.property(pairs, counts, ([leader, { placed }], count) => {
      const given = splitRing(leader.placed, count).map((split) => split.ranges);
      const followed = followSplits(given, placed);

      expect(followed.map((splits) => totalWidth(splits.flatMap((split) => split.ranges)))).toEqual(
        given.map(totalWidth),
      );
      const misplaced = followed.flatMap((splits, index) =>
        splits.flatMap(({ ranges, replicas }) =>
          ranges
            .flatMap(({ start, end }) => [start + 1n, end])
            .filter(
              (token) =>
                replicasOf(token, placed).join() !== replicas.join() ||
                !given[index]?.some(({ start, end }) => start < token && token <= end),
            ),
        ),
      );
      expect(misplaced).toEqual([]);
    });
    await fc.assert(property, seeded(100));
  });

  it('take turns among the replica sets', () => {
    const ring = ['a', 'b', 'c'].map((hostId, index) => ({
      start: BigInt(index * 90),
      end: BigInt(index * 90 + 90),
      replicas: [hostId],
    }));
    expect(
      splitRing(ring, 9)
        .map(({ replicas }) => replicas.join())
        .join(''),
    ).toBe('abcabcabc');
  });
});

describe('the number of splits', () => {
  it.each([
    [0, 9],
    [5_000, 9],
    [20_001, 21],
    [1e30, 100_000],
  ])('for a table of %d bytes is %d', (tableBytes, expected) => {
    expect(splitCount({ tableBytes, splitBytes: 1000, parallelism: 4 })).toBe(expected);
  });

  it("extends one node's estimates to the ring, wrapped ranges included, and passes over overflowed ones", () => {
    const estimates = [
      { range_start: 10n, range_end: 20n, partitions_count: 3n, mean_partition_size: 100n },
      { range_start: 95n, range_end: 10n, partitions_count: 2n, mean_partition_size: 100n },
      { range_start: 40n, range_end: 50n, partitions_count: -7n, mean_partition_size: 100n },
    ];
    expect(extrapolate(estimates, { start: 0n, end: 100n }).bytes).toBe(2000);
    expect(extrapolate([], murmur3)).toEqual({ bytes: 0, partitions: 0 });
  });
});
