import { describe, expect, it } from '@jest/globals';

import { chooseReplica } from './coordinator.ts';
import { chooseDatacenter } from './datacenter.ts';
import { excludes, type Node, placeReplicas, type Replication } from './placement.ts';

describe('replica placement', () => {
  const nodes: Node[] = [
    { hostId: 'a', datacenter: 'east', rack: 'r1', tokens: [10n, 20n] },
    { hostId: 'b', datacenter: 'east', rack: 'r1', tokens: [30n] },
    { hostId: 'x', datacenter: 'west', rack: 'r1', tokens: [40n] },
    { hostId: 'c', datacenter: 'east', rack: 'r2', tokens: [50n] },
  ];
  const inEast = (replication: Replication) =>
    placeReplicas(nodes, replication, 'east', { start: 0n, end: 99n })
      .map(({ end, replicas }) => `${end}:${replicas.join('')}`)
      .join(' ');

  it('takes the next distinct nodes under SimpleStrategy, and names those of the datacenter', () => {
    expect(inEast({ class: 'SimpleStrategy', replication_factor: '2' })).toBe('10:ab 20:ab 30:b 40:c 50:ac 99:ab');
  });

  it('prefers another rack under NetworkTopologyStrategy', () => {
    expect(inEast({ class: 'NetworkTopologyStrategy', east: '2', west: '1' })).toBe(
      '10:ac 20:ac 30:bc 40:ac 50:ac 99:ac',
    );
  });

  it('uses every node once when there are more replicas than nodes', () => {
    expect(inEast({ class: 'NetworkTopologyStrategy', east: '5' })).toBe('10:abc 20:abc 30:abc 40:abc 50:abc 99:abc');
  });

  it('knows when a keyspace leaves the datacenter out', () => {
    const replication = { class: 'org.apache.cassandra.locator.NetworkTopologyStrategy', west: '3' };
    expect([excludes(replication, 'east'), excludes(replication, 'west')]).toEqual([true, false]);
  });
});

describe('the node that is asked', () => {
  const route = { replicas: ['a', 'b', 'c'], local: ['b', 'z'], turn: 0 };

  it('is the local replica, and after failures each of the others', () => {
    expect([0, 1, 2, 3].map((failures) => chooseReplica(route, failures, () => true))).toEqual(['b', 'a', 'c', 'b']);
  });

  it('varies among the others when the local replica is down', () => {
    expect([0, 1].map((turn) => chooseReplica({ ...route, turn }, 0, (hostId) => hostId !== 'b'))).toEqual(['a', 'c']);
  });

  it('is left open when no replica is up', () => {
    expect(chooseReplica(route, 0, () => false)).toBeUndefined();
  });
});

describe('the datacenter', () => {
  const all = ['east', 'west', 'east'];

  it('is the one that was asked for, or else that of the contact points', () => {
    expect(chooseDatacenter('west', ['east'], all)).toBe('west');
    expect(chooseDatacenter(undefined, ['east', 'east'], all)).toBe('east');
  });

  it('is never guessed', () => {
    expect(() => chooseDatacenter(undefined, all, all)).toThrow('The contact points are in datacenters east, west.');
    expect(() => chooseDatacenter('north', ['east'], all)).toThrow('no datacenter "north", only east, west.');
  });
});
