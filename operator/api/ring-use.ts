/** The fields by which a Job says more of its ring than the name. */
import { z } from 'zod';

import type { Rule } from './fields.ts';
import { certificates, credentials, dnsLabel } from './ring-access.ts';

export const ringUse = z.object({
  ringNamespace: dnsLabel
    .optional()
    .describe("The ring's namespace, if not the Job's. The ring must list the Job's in `allowedNamespaces`."),
  datacenter: z
    .string()
    .min(1)
    .max(253)
    .optional()
    .describe("The one datacenter of the ring that the Job's requests go to, and its executors run beside."),
  credentials: credentials
    .optional()
    .describe("How the Job logs in to its ring. Default: as the ring says, if that is in the Job's namespace."),
  tls: certificates
    .optional()
    .describe("For a ring with `tls`. Default for each: the ring's, if that is in the Job's namespace."),
});

export const ringUseRules: Rule[] = Object.keys(ringUse.shape).map((field) => ({
  rule: `has(self.ring) || !has(self.${field})`,
  message: 'needs spec.ring',
  fieldPath: `.${field}`,
}));
