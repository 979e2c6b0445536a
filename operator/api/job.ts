import { z } from 'zod';

import type { Definition } from './definition.ts';
import { jobSpec } from './job-spec.ts';
import { jobReasons, jobStatus } from './job-status.ts';
import { metadata } from './metadata.ts';

/** The spec is parsed later, so that one which the schema let through fails its own Job with a message. */
export const job = z.object({ metadata, spec: z.unknown(), status: jobStatus.optional() });

export type Job = z.infer<typeof job>;

export const jobDefinition: Definition = {
  kind: 'Job',
  plural: 'jobs',
  shortNames: ['rjob'],
  description: 'A SQL or TypeScript program, run by a driver pod and as many executor pods as its backlog calls for.',
  spec: jobSpec,
  status: jobStatus,
  reasons: jobReasons,
  columns: [
    { name: 'Phase', type: 'string', jsonPath: '.status.phase' },
    { name: 'Reason', type: 'string', jsonPath: '.status.reason' },
    { name: 'Executors', type: 'integer', jsonPath: '.status.executors.running' },
    { name: 'Tasks', type: 'string', jsonPath: '.status.progress' },
    { name: 'Local%', type: 'integer', jsonPath: '.status.metrics.localReadPercent' },
    { name: 'Age', type: 'date', jsonPath: '.metadata.creationTimestamp' },
    { name: 'Attempt', type: 'integer', jsonPath: '.status.attempt', priority: 1 },
    { name: 'Ring', type: 'string', jsonPath: '.spec.ring', priority: 1 },
    { name: 'Message', type: 'string', jsonPath: '.status.message', priority: 1 },
  ],
};
