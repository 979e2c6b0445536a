/** A ring's members, in the terms of the allocator and of the driver. */
import type { DriverReport } from '../../../engine/protocol/control.ts';
import type { Waiting } from '../../allocation/model.ts';
import type { Topology } from '../../allocation/site.ts';
import type { Job } from '../../api/job.ts';
import type { Member } from '../../api/ring.ts';

export function replicaNodesOf(members: readonly Member[]): Record<string, string> {
  return Object.fromEntries(members.flatMap(({ hostId, node }) => (node === undefined ? [] : [[hostId, node]])));
}

/** The ring's nodes, or with a `datacenter` only those of it. Each Job starts at another, so that ties spread out. */
export function topologyOf(job: Job, members: readonly Member[], datacenter: string | undefined): Topology {
  const nodes = members.flatMap((member) => {
    const { node, rack, zone } = member;
    const usable = node !== undefined && (datacenter ?? member.datacenter) === member.datacenter;
    return usable ? [{ node, rack: `${member.datacenter}/${rack}`, zone }] : [];
  });
  const first = (parseInt(job.metadata.uid.slice(0, 6), 16) || 0) % Math.max(nodes.length, 1);
  return [...nodes.slice(first), ...nodes.slice(0, first)];
}

export function backlogOf({ backlog }: DriverReport, members: readonly Member[]): Waiting[] {
  const nodeOf = new Map(members.map(({ hostId, node }) => [hostId, node]));
  return backlog.map(({ replicas, tasks }) => ({
    nodes: replicas.flatMap((hostId) => nodeOf.get(hostId) ?? []),
    tasks,
  }));
}
