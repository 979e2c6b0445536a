import { z } from 'zod';

import type { Definition } from './definition.ts';
import { byteRate, duration, rules } from './fields.ts';
import { metadata } from './metadata.ts';
import { credentials, dnsLabel, hostName, tls } from './ring-access.ts';
import { managed } from './ring-managed.ts';
import { ringReasons, ringStatus } from './ring-status.ts';

export type { Member, RingStatus } from './ring-status.ts';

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
    service: dnsLabel
      .optional()
      .describe("Adopts the Cassandra behind this Service of the ring's namespace. It may be headless."),
    contactPoints: z
      .array(hostName)
      .min(1)
      .max(32)
      .optional()
      .describe('Adopts a ring outside the cluster, by the names or addresses of some of its nodes. No read is local.'),
    managed: managed.optional().describe('Has the operator run the ring itself.'),
    port: z.int().min(1).max(65_535).default(9042).describe('The CQL port, on the Service and on the pods.'),
    credentials: credentials
      .optional()
      .describe(
        'How the operator and Jobs log in. Omit it if Cassandra asks for none, or for the superuser of a managed ring.',
      ),
    tls: tls.optional().describe('Makes the operator and Jobs connect with TLS, and verify each node.'),
    allowedNamespaces: z
      .array(dnsLabel)
      .max(1000)
      .optional()
      .describe('The other namespaces whose Jobs may use this ring, with credentials of their own.'),
    budget: budget
      .optional()
      .describe('What all Jobs on this ring together may ask of each node. A change reaches running Jobs.'),
  })
  .meta(
    rules(
      {
        rule: '[has(self.service), has(self.contactPoints), has(self.managed)].exists_one(given, given)',
        message: 'give exactly one of service, contactPoints and managed',
      },
      {
        rule: 'has(self.managed) == has(oldSelf.managed)',
        message: 'cannot be added or removed',
        fieldPath: '.managed',
      },
      { rule: '!has(self.managed) || !has(self.tls)', message: 'a managed ring has no TLS', fieldPath: '.tls' },
      { rule: '!has(self.managed) || self.port == 9042', message: 'is 9042 for a managed ring', fieldPath: '.port' },
    ),
  )
  .describe('Where the ring is, how to get in, and how much Jobs may ask of it.');

export type RingSpec = z.infer<typeof ringSpec>;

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
