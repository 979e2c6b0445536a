/** The fields with which a Job shapes its pods. PodSpec's own schema is not inlined: it would make the CRD too large to apply. */
import { z } from 'zod';

import { dataKey, objectName } from './fields.ts';

const keyIn = (kind: string) =>
  z.object({
    name: objectName.describe(`A ${kind} in the Job's namespace.`),
    key: dataKey.describe('Its key.'),
    optional: z.boolean().optional().describe('Whether it may be missing.'),
  });

const variable = z.object({
  name: z.string().min(1).max(253).describe('Its name.'),
  value: z.string().max(32_768).optional().describe('Its value, in which `$(OTHER)` is replaced.'),
  valueFrom: z
    .object({
      secretKeyRef: keyIn('Secret').optional().describe('A key of a Secret.'),
      configMapKeyRef: keyIn('ConfigMap').optional().describe('A key of a ConfigMap.'),
      fieldRef: z
        .object({ fieldPath: z.string().max(512).describe('Such as `spec.nodeName`.') })
        .optional()
        .describe('A field of the pod.'),
    })
    .optional()
    .describe('Where its value comes from.'),
});

const toleration = z.object({
  key: z.string().max(317).optional().describe("The taint's key."),
  operator: z.enum(['Equal', 'Exists']).optional().describe('Default `Equal`.'),
  value: z.string().max(63).optional().describe("The taint's value."),
  effect: z.enum(['NoSchedule', 'PreferNoSchedule', 'NoExecute']).optional().describe('Default: any.'),
  tolerationSeconds: z.int().min(0).optional().describe('How long to stay on a node with a `NoExecute` taint.'),
});

const textMap = z.record(z.string(), z.string()).meta({ maxProperties: 64 });

export const templateMetadata = z.object({
  labels: textMap.optional().describe('Labels to add.'),
  annotations: textMap.optional().describe('Annotations to add.'),
});

const podTemplate = z.object({
  metadata: templateMetadata.optional().describe("Added to the pod's."),
  spec: z
    .looseObject({})
    .meta({ 'x-kubernetes-preserve-unknown-fields': true })
    .optional()
    .describe('Part of a PodSpec. The main container is named `driver` or `executor`.'),
});

export type PodTemplate = z.infer<typeof podTemplate>;

/** For the pods of both roles, in `spec`. */
export const podFields = z.object({
  env: z.array(variable).max(128).optional().describe('Variables, as in a container.'),
  serviceAccountName: objectName.optional().describe('The account to run as. Only with one do pods hold an API token.'),
  tolerations: z.array(toleration).max(32).optional().describe('As in a pod. Executors need those of Cassandra.'),
  nodeSelector: textMap.optional().describe('As in a pod.'),
  schedulerName: objectName.optional().describe('As in a pod.'),
});

/** For the pods of one role, in `spec.driver` and `spec.executors`. They add to those in `spec`. */
export const roleFields = z.object({
  ...podFields.shape,
  priorityClassName: objectName
    .optional()
    .describe("As in a pod. Default: the chart's class, which ranks below Cassandra."),
  podTemplate: podTemplate.optional().describe('Laid over the pod last, for whatever has no field of its own.'),
});

export type RoleFields = z.infer<typeof roleFields>;
