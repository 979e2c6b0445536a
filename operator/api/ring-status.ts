import { z } from 'zod';

import { conditions, explanation } from './conditions.ts';
import { count } from './fields.ts';

const member = z.object({
  hostId: z.string().describe("Cassandra's host ID, which outlives the pod and its address."),
  address: z.string().describe('The address that it gives to clients.'),
  datacenter: z.string().describe('Its datacenter, as Cassandra names it.'),
  rack: z.string().describe('Its rack, as Cassandra names it.'),
  version: z.string().describe('Its release of Cassandra.'),
  pod: z.string().optional().describe('The pod behind the Service to which that address leads.'),
  node: z.string().optional().describe("The pod's node. Without it, no read of this member is local."),
  zone: z.string().optional().describe("The node's `topology.kubernetes.io/zone`."),
  claims: z.array(z.string()).optional().describe('The claims that the pod mounts.'),
  hostPaths: z.array(z.string()).optional().describe('The host paths that the pod mounts.'),
});

export type Member = z.infer<typeof member>;

const datacenter = z.object({
  name: z.string().describe('As Cassandra names it.'),
  size: count.describe('How many members it has.'),
});

export const ringReasons = {
  Adopted: { phase: 'Ready', doc: 'The ring was read. The message says if a member has no known node.' },
  External: { phase: 'Ready', doc: 'The ring was read, and is outside the cluster. No read of it is local.' },
  Settled: { phase: 'Ready', doc: 'A managed ring is as its spec says.' },
  Growing: { phase: 'Ready', doc: 'A node is being added.' },
  Rolling: { phase: 'Ready', doc: 'Its pods are being replaced, one at a time.' },
  Shrinking: { phase: 'Ready', doc: 'A node is handing over its data, or being removed.' },
  Degraded: { phase: 'Ready', doc: 'A node is down, or the nodes disagree. Changes wait.' },
  MemberLost: { phase: 'Ready', doc: 'Cassandra has a member whose volume is gone. Changes wait until it is removed.' },
  ShrinkRefused: { phase: 'Ready', doc: "`spec.managed.nodes` is below a keyspace's replication factor." },
  ChangeRefused: { phase: 'Ready', doc: 'The spec is wrong, a name is in use, or the API server refused an object.' },
  Creating: { phase: 'Waiting', doc: 'A managed ring has not reached its size yet.' },
  CannotCreate: { phase: 'Waiting', doc: 'As `ChangeRefused` or `MemberLost`, before the ring has reached its size.' },
  ServiceNotFound: { phase: 'Waiting', doc: '`spec.service` does not exist.' },
  NoEndpoints: { phase: 'Waiting', doc: 'The Service has no ready pod.' },
  SecretNotFound: { phase: 'Waiting', doc: 'The Secret, or one of its keys, does not exist.' },
  Probing: { phase: 'Waiting', doc: 'The pod that reads a ring outside the cluster has not answered yet.' },
  Unreachable: { phase: 'Waiting', doc: 'Cassandra did not answer, refused the credentials, or failed TLS.' },
} as const;

export type RingReason = keyof typeof ringReasons;

export const ringStatus = z
  .object({
    phase: z.enum(['Waiting', 'Ready']).describe('Jobs start only on a ring that is `Ready`.'),
    ...explanation,
    conditions: conditions.describe('`Ready`, and for a managed ring `Settled`.'),
    observedGeneration: count.describe('The generation of the spec that this status describes.'),
    formed: z.boolean().optional().describe('Whether a managed ring has ever reached its size.'),
    clusterName: z.string().optional().describe("Cassandra's `cluster_name`."),
    size: count.optional().describe('How many members it has.'),
    datacenters: z.array(datacenter).optional().describe('Its datacenters.'),
    members: z.array(member).optional().describe('The Cassandra nodes, as last read. None for an `External` ring.'),
  })
  .describe('What the operator has seen.');

export type RingStatus = z.infer<typeof ringStatus>;
