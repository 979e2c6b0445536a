/** The kinds that make up a ring, each with the part of it that the ring controller reads. */
import { z } from 'zod';

import { metadata } from '../../api/metadata.ts';
import { claims, pods, type Resource, services } from '../../kube/resources.ts';

const text = z.string().optional();
const strings = z.record(z.string(), z.string()).default({});

export const owned = z.object({
  metadata: metadata.extend({
    annotations: strings,
    ownerReferences: z.array(z.object({ uid: z.string() })).default([]),
  }),
});

export type Owned = z.infer<typeof owned>;

const containerState = z
  .object({
    waiting: z.object({ reason: text, message: text }).optional(),
    running: z.object({}).optional(),
    terminated: z.object({ exitCode: z.number(), reason: text, message: text }).optional(),
  })
  .default({});

const volume = z.object({
  name: z.string(),
  persistentVolumeClaim: z.object({ claimName: z.string() }).optional(),
  ephemeral: z.object({}).optional(),
  hostPath: z.object({ path: z.string() }).optional(),
});

const pod = owned.extend({
  spec: z.object({ nodeName: text, volumes: z.array(volume).default([]) }),
  status: z
    .object({
      phase: text,
      message: text,
      podIP: text,
      podIPs: z.array(z.object({ ip: z.string() })).default([]),
      hostIP: text,
      hostIPs: z.array(z.object({ ip: z.string() })).default([]),
      conditions: z.array(z.object({ type: z.string(), status: z.string(), message: text })).default([]),
      containerStatuses: z
        .array(z.object({ name: z.string(), state: containerState, lastState: containerState }))
        .default([]),
    })
    .prefault({}),
});

export type RingPod = z.infer<typeof pod>;

const service = owned.extend({
  spec: z.object({
    selector: strings,
    clusterIPs: z.array(z.string()).default([]),
    externalIPs: z.array(z.string()).default([]),
  }),
  status: z
    .object({ loadBalancer: z.object({ ingress: z.array(z.object({ ip: text })).default([]) }).prefault({}) })
    .prefault({}),
});

export type Service = z.infer<typeof service>;

const statefulSet = owned.extend({
  spec: z.object({ replicas: z.number() }),
  status: z.object({ observedGeneration: z.number().default(0), updateRevision: text }).prefault({}),
});

export type StatefulSet = z.infer<typeof statefulSet>;

export const statefulSets: Resource<StatefulSet> = {
  apiVersion: 'apps/v1',
  kind: 'StatefulSet',
  plural: 'statefulsets',
  schema: statefulSet,
};

export const disruptionBudgets: Resource<Owned> = {
  apiVersion: 'policy/v1',
  kind: 'PodDisruptionBudget',
  plural: 'poddisruptionbudgets',
  schema: owned,
};

export const ringClaims: Resource<Owned> = { ...claims, schema: owned };
export const ringPods: Resource<RingPod> = { ...pods, schema: pod };
export const ringServices: Resource<Service> = { ...services, schema: service };

export function selectorOf(labels: Readonly<Record<string, string>>): string {
  return Object.entries(labels)
    .map((label) => label.join('='))
    .join();
}
