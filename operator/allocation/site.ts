/** Where an executor may run, and how that widens when no such node can take it. */
import { z } from 'zod';

/** The nodes that hold the ring's members. Among equals, the first is chosen. */
export type Topology = readonly { readonly node: string; readonly rack: string; readonly zone?: string | undefined }[];

/** Each reach allows all that the one before it does. */
export const site = z.object({
  reach: z.enum(['node', 'replica', 'rack', 'anywhere']),
  wanted: z.string(),
  /** The other nodes with a replica of the data for which `wanted` was chosen. */
  alternatives: z.array(z.string()),
});

export type Site = z.infer<typeof site>;

/** The rack of a node: the other nodes of its Cassandra rack, and its zone, which takes in nodes that have no Cassandra. */
export function rackOf(node: string, topology: Topology): { nodes: string[]; zone: string | undefined } {
  const own = topology.find((each) => each.node === node);
  const mates = topology.filter((each) => each.rack === own?.rack && each.node !== node);
  return { nodes: mates.map((each) => each.node), zone: own?.zone };
}

/** The next reach that allows a node which this one does not, if the placement permits one. */
export function widen(from: Site, topology: Topology, placement: 'preferred' | 'required'): Site | undefined {
  if (from.reach === 'node' && from.alternatives.length > 0) return { ...from, reach: 'replica' };
  if (from.reach === 'anywhere' || placement === 'required') return undefined;

  const rack = rackOf(from.wanted, topology);
  const rackAddsNodes = rack.zone !== undefined || rack.nodes.some((node) => !from.alternatives.includes(node));
  return { ...from, reach: from.reach !== 'rack' && rackAddsNodes ? 'rack' : 'anywhere' };
}
