/** The kinds that the operator uses, each with the part of it that the operator reads. */
import { z } from 'zod';

import { job, jobDefinition } from '../api/job.ts';
import { API_VERSION, metadata } from '../api/metadata.ts';
import { ring, ringDefinition } from '../api/ring.ts';
import { scheduledJob, scheduledJobDefinition } from '../api/scheduled-job.ts';

export interface Resource<Value> {
  readonly apiVersion: string;
  readonly kind: string;
  readonly plural: string;
  readonly schema: z.ZodType<Value>;
}

function resource<Value>(
  apiVersion: string,
  { kind, plural }: { kind: string; plural: string },
  schema: z.ZodType<Value>,
): Resource<Value> {
  return { apiVersion, kind, plural, schema };
}

const text = z.string().optional();
const strings = z.record(z.string(), z.string()).default({});

const containerStatus = z.object({
  name: z.string(),
  state: z
    .object({
      waiting: z.object({ reason: text, message: text }).optional(),
      running: z.object({ startedAt: text }).optional(),
      terminated: z
        .object({ exitCode: z.number(), reason: text, message: text, finishedAt: z.string().nullish() })
        .optional(),
    })
    .default({}),
});

const podCondition = z.object({
  type: z.string(),
  status: z.string(),
  reason: text,
  message: text,
  lastTransitionTime: z.string().nullish(),
});

const pod = z.object({
  metadata: metadata.extend({ annotations: strings, deletionGracePeriodSeconds: z.number().default(0) }),
  spec: z.object({
    nodeName: text,
    activeDeadlineSeconds: z.number().optional(),
    containers: z.array(z.object({ name: z.string(), image: text })),
  }),
  status: z
    .object({
      phase: text,
      reason: text,
      message: text,
      podIP: text,
      nominatedNodeName: text,
      conditions: z.array(podCondition).default([]),
      containerStatuses: z.array(containerStatus).default([]),
    })
    .prefault({}),
});

export type Pod = z.infer<typeof pod>;

const endpoint = z.object({ nodeName: text, zone: text });

const named = z.object({ metadata });

export const jobs = resource(API_VERSION, jobDefinition, job);
export const rings = resource(API_VERSION, ringDefinition, ring);
export const scheduledJobs = resource(API_VERSION, scheduledJobDefinition, scheduledJob);
export const pods = resource('v1', { kind: 'Pod', plural: 'pods' }, pod);
export const events = resource('v1', { kind: 'Event', plural: 'events' }, named);
export const services = resource('v1', { kind: 'Service', plural: 'services' }, named);
export const secrets = resource('v1', { kind: 'Secret', plural: 'secrets' }, named.extend({ data: strings }));
export const claims = resource('v1', { kind: 'PersistentVolumeClaim', plural: 'persistentvolumeclaims' }, named);
export const storageClasses = resource('storage.k8s.io/v1', { kind: 'StorageClass', plural: 'storageclasses' }, named);

export const serviceAccounts = resource('v1', { kind: 'ServiceAccount', plural: 'serviceaccounts' }, named);
export const roles = resource('rbac.authorization.k8s.io/v1', { kind: 'Role', plural: 'roles' }, named);
export const roleBindings = resource(
  'rbac.authorization.k8s.io/v1',
  { kind: 'RoleBinding', plural: 'rolebindings' },
  named,
);

export const configMaps = resource(
  'v1',
  { kind: 'ConfigMap', plural: 'configmaps' },
  named.extend({ data: strings, binaryData: strings }),
);

export const endpointSlices = resource(
  'discovery.k8s.io/v1',
  { kind: 'EndpointSlice', plural: 'endpointslices' },
  named.extend({ endpoints: z.array(endpoint).nullish() }),
);

export const leases = resource(
  'coordination.k8s.io/v1',
  { kind: 'Lease', plural: 'leases' },
  named.extend({
    spec: z
      .object({
        holderIdentity: text,
        leaseDurationSeconds: z.number().default(0),
        acquireTime: text,
        renewTime: text,
        leaseTransitions: z.number().default(0),
      })
      .prefault({}),
  }),
);

/** A Secret's values as text. */
export function secretValues({ data }: { data: Record<string, string> }): Map<string, string> {
  return new Map(Object.entries(data).map(([key, value]) => [key, Buffer.from(value, 'base64').toString()]));
}
