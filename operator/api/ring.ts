import { z } from 'zod';

import { conditions } from './conditions.ts';
import type { Definition } from './definition.ts';
import { count, dataKey, objectName } from './fields.ts';
import { metadata } from './metadata.ts';

const credentials = z.object({
  secret: objectName.describe("A Secret in the ring's namespace."),
  usernameKey: dataKey.default('username').describe("The key that holds the role's name."),
  passwordKey: dataKey.default('password').describe('The key that holds its password.'),
});

const ringSpec = z
  .object({
    service: z
      .string()
      .max(63)
      .regex(/^[a-z0-9]([-a-z0-9]*[a-z0-9])?$/)
      .describe("A Service in the ring's namespace that selects all of its Cassandra pods. It may be headless."),
    port: z.int().min(1).max(65_535).default(9042).describe('The CQL port, on the Service and on the pods.'),
    credentials: credentials
      .optional()
      .describe('How the operator and Jobs log in. Omit it if Cassandra asks for none.'),
  })
  .describe('Where the ring is.');

export type RingSpec = z.infer<typeof ringSpec>;

const member = z.object({
  hostId: z.string().describe("Cassandra's host ID, which outlives the pod and its address."),
  address: z.string().describe('The address that it gives to clients.'),
  datacenter: z.string().describe('Its datacenter, as Cassandra names it.'),
  rack: z.string().describe('Its rack, as Cassandra names it.'),
  version: z.string().describe('Its release of Cassandra.'),
  pod: z.string().optional().describe('The pod behind the Service that has this address.'),
  node: z.string().optional().describe("The pod's node. Without it, no read of this member is local."),
  zone: z.string().optional().describe("The node's `topology.kubernetes.io/zone`."),
});

export type Member = z.infer<typeof member>;

export const ringReasons = {
  Adopted: { phase: 'Ready', doc: 'The ring was read. The message says if a member has no known node.' },
  ServiceNotFound: { phase: 'Waiting', doc: '`spec.service` does not exist.' },
  NoEndpoints: { phase: 'Waiting', doc: 'The Service has no ready pod.' },
  SecretNotFound: { phase: 'Waiting', doc: 'The Secret, or one of its keys, does not exist.' },
  Unreachable: { phase: 'Waiting', doc: 'Cassandra did not answer, or refused the credentials.' },
} as const;

export type RingReason = keyof typeof ringReasons;

const ringStatus = z
  .object({
    phase: z.enum(['Waiting', 'Ready']).describe('Jobs start only on a ring that is `Ready`.'),
    reason: z.string().describe('Why it is in this phase, in one word.'),
    message: z.string().describe('Why, in a sentence.'),
    conditions: conditions.describe('`Ready`.'),
    observedGeneration: count.describe('The generation of the spec that this status describes.'),
    clusterName: z.string().optional().describe("Cassandra's `cluster_name`."),
    size: count.optional().describe('How many members it has.'),
    members: z.array(member).optional().describe('The Cassandra nodes, as last read.'),
  })
  .describe('What the operator has seen.');

export type RingStatus = z.infer<typeof ringStatus>;

export const ring = z.object({ metadata, spec: ringSpec, status: ringStatus.optional() });

export type Ring = z.infer<typeof ring>;

export const ringDefinition: Definition = {
  kind: 'CassandraRing',
  plural: 'cassandrarings',
  shortNames: ['ring'],
  description: 'A Cassandra ring that Jobs read and write, and the Kubernetes node of each of its members.',
  spec: ringSpec,
  status: ringStatus,
  reasons: ringReasons,
  columns: [
    { name: 'Phase', type: 'string', jsonPath: '.status.phase' },
    { name: 'Reason', type: 'string', jsonPath: '.status.reason' },
    { name: 'Members', type: 'integer', jsonPath: '.status.size' },
    { name: 'Cluster', type: 'string', jsonPath: '.status.clusterName' },
    { name: 'Age', type: 'date', jsonPath: '.metadata.creationTimestamp' },
    { name: 'Message', type: 'string', jsonPath: '.status.message', priority: 1 },
  ],
};
