import { z } from 'zod';

import { conditions } from './conditions.ts';
import type { Definition } from './definition.ts';
import { byteRate, count, dataKey, duration, objectName, rules } from './fields.ts';
import { metadata } from './metadata.ts';

const secret = objectName.describe("A Secret in the ring's namespace.");

const credentials = z.object({
  secret,
  usernameKey: dataKey.default('username').describe("The key that holds the role's name."),
  passwordKey: dataKey.default('password').describe('The key that holds its password.'),
});

const tls = z.object({
  ca: z
    .object({ secret, key: dataKey.default('ca.crt').describe('The key that holds them, in PEM.') })
    .optional()
    .describe("The authorities that signed the nodes' certificates. Default: the public ones."),
  client: z
    .object({
      secret,
      certificateKey: dataKey.default('tls.crt').describe('The key that holds the certificate, in PEM.'),
      privateKeyKey: dataKey.default('tls.key').describe('The key that holds its private key, in PEM.'),
    })
    .optional()
    .describe('The certificate that the operator and Jobs present, if Cassandra asks for one.'),
  serverNames: z
    .array(
      z
        .string()
        .max(253)
        .regex(/^[-_.:a-zA-Z0-9]+$/),
    )
    .min(1)
    .max(100)
    .optional()
    .describe("A node's certificate must have one of these names, or its address. Default: the Service's DNS names."),
  verifyName: z.boolean().default(true).describe('With `false`, any certificate from a trusted authority will do.'),
});

const budget = z
  .object({
    requestsInFlight: z
      .number()
      .gt(0)
      .max(100_000)
      .optional()
      .describe('The most requests that a node has from Jobs at once. Below 1, a share of the time.'),
    bytesPerSecond: byteRate.optional().describe('The most that Jobs read from and write to a node in a second.'),
    latencyTarget: duration
      .optional()
      .describe('A node that takes longer than this over a point read is sent fewer requests, until it recovers.'),
  })
  .meta(
    rules({
      rule: "!has(self.latencyTarget) || !self.latencyTarget.matches('^0+[a-z]')",
      message: 'must be above 0',
      fieldPath: '.latencyTarget',
    }),
  );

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
    tls: tls.optional().describe('Makes the operator and Jobs connect with TLS, and verify each node.'),
    budget: budget
      .optional()
      .describe('What all Jobs on this ring together may ask of each node. A change reaches running Jobs.'),
  })
  .describe('Where the ring is, how to get in, and how much Jobs may ask of it.');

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
  Unreachable: { phase: 'Waiting', doc: 'Cassandra did not answer, refused the credentials, or failed TLS.' },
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
