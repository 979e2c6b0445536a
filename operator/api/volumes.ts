/** What a Job's driver and executors are all given: volumes, and variables from Secrets. */
import { z } from 'zod';

import { objectName, rules } from './fields.ts';

/** Names that are not `.` or `..`, and have no colon. */
const NAMES = String.raw`\.{0,2}[^/:.][^/:]*(/\.{0,2}[^/:.][^/:]*)*`;

const volume = z
  .object({
    mountPath: z
      .string()
      .max(256)
      .regex(new RegExp(`^/${NAMES}$`))
      .describe('Where it is in each pod.'),
    persistentVolumeClaim: z
      .object({ claimName: objectName.describe("A claim in the Job's namespace.") })
      .optional()
      .describe('Files that the Job can read and write. For pods on several nodes it must be `ReadWriteMany`.'),
    configMap: z
      .object({ name: objectName.describe("A ConfigMap in the Job's namespace.") })
      .optional()
      .describe('Its keys as files, to read.'),
    secret: z
      .object({ secretName: objectName.describe("A Secret in the Job's namespace.") })
      .optional()
      .describe('Its keys as files, to read.'),
    subPath: z
      .string()
      .max(256)
      .regex(new RegExp(`^${NAMES}$`))
      .optional()
      .describe('The part of the volume to mount. Default: all.'),
    readOnly: z.boolean().optional().describe('Whether a claim is mounted only for reading.'),
  })
  .meta(
    rules({
      rule: '[has(self.persistentVolumeClaim), has(self.configMap), has(self.secret)].exists_one(given, given)',
      message: 'give exactly one of persistentVolumeClaim, configMap and secret',
    }),
  );

export const volumes = z.array(volume).max(32);

export const envFrom = z
  .array(
    z.object({
      secretRef: z
        .object({ name: objectName.describe("A Secret in the Job's namespace.") })
        .describe('Its keys become variables.'),
    }),
  )
  .max(16);

export type Volume = z.infer<typeof volume>;
