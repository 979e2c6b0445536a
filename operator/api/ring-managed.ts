/** A ring that the operator runs itself. */
import { z } from 'zod';

import { cpuAmount, diskSize, memorySize, objectName, rules } from './fields.ts';
import { dnsLabel } from './ring-access.ts';

const fixed = rules({ rule: 'self == oldSelf', message: 'cannot be changed' });

const shortText = z.string().max(317);
const nodeSelector = z.record(z.string(), z.string().max(63)).meta({ maxProperties: 32 });

const rack = z.object({
  name: dnsLabel.max(20).describe('Its name in Cassandra, and the end of the name of its StatefulSet.'),
  zone: z.string().min(1).max(63).optional().describe('The `topology.kubernetes.io/zone` of its pods.'),
});

export type Rack = z.infer<typeof rack>;

const toleration = z.object({
  key: shortText.optional().describe('As in a pod.'),
  operator: z.enum(['Equal', 'Exists']).optional().describe('As in a pod.'),
  value: shortText.optional().describe('As in a pod.'),
  effect: z.enum(['NoSchedule', 'PreferNoSchedule', 'NoExecute']).optional().describe('As in a pod.'),
  tolerationSeconds: z.int().min(0).optional().describe('As in a pod.'),
});

const storage = z.object({
  size: diskSize.describe('What each claim requests.'),
  storageClass: objectName.optional().describe("Default: the cluster's."),
});

export const managed = z
  .object({
    nodes: z.int().min(1).max(200).describe('How many Cassandra nodes, dealt out to the racks in turn.'),
    storage: storage.meta(fixed).describe("Each node's volume. It cannot be changed."),
    datacenter: z
      .string()
      .max(63)
      .regex(/^[a-zA-Z][-_a-zA-Z0-9]*$/)
      .meta(fixed)
      .default('dc1')
      .describe("The datacenter's name. It cannot be changed."),
    racks: z
      .array(rack)
      .min(1)
      .max(16)
      .meta({
        ...rules(...fixed['x-kubernetes-validations'], {
          rule: 'self.all(one, self.exists_one(other, other.name == one.name))',
          message: 'must have different names',
        }),
      })
      .default([{ name: 'rack1' }])
      .describe('They cannot be changed.'),
    image: z
      .string()
      .max(512)
      .regex(/^\S+$/)
      .default('cassandra:5.0')
      .describe('The official image, or one with its entry point, variables, folders and user.'),
    imagePullSecrets: z
      .array(z.object({ name: objectName.describe("A Secret in the ring's namespace.") }))
      .max(16)
      .optional()
      .describe('As in a pod.'),
    coreRequest: cpuAmount.default(1).describe('The CPU that each pod requests. There is no CPU limit.'),
    memory: memorySize.default('4Gi').describe("Each pod's memory request and limit."),
    heap: memorySize.optional().describe("The JVM's heap. Default: half of `memory`, up to 31Gi."),
    config: z
      .record(z.string(), z.unknown().meta({ 'x-kubernetes-preserve-unknown-fields': true }))
      .meta({ maxProperties: 500 })
      .optional()
      .describe("Keys of `cassandra.yaml`, in place of the image's."),
    jvmOptions: z
      .array(
        z
          .string()
          .max(1024)
          .regex(/^-\S+$/),
      )
      .max(64)
      .optional()
      .describe('Further options of the JVM.'),
    antiAffinity: z
      .enum(['required', 'preferred'])
      .default('required')
      .describe('Whether its pods must, or only should, be on different Kubernetes nodes.'),
    nodeSelector: nodeSelector.optional().describe('As in a pod.'),
    tolerations: z.array(toleration).max(32).optional().describe('As in a pod.'),
    priorityClassName: objectName.optional().describe('As in a pod.'),
    whenDeleted: z
      .enum(['Retain', 'Delete'])
      .default('Retain')
      .describe('What becomes of the claims, and so of the data, when this resource is deleted.'),
  })
  .meta(
    rules({
      rule: '!has(self.heap) || !isQuantity(self.heap) || !isQuantity(self.memory) || quantity(self.heap).isLessThan(quantity(self.memory))',
      message: 'must be less than memory',
      fieldPath: '.heap',
    }),
  );

export type Managed = z.infer<typeof managed>;
