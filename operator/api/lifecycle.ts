/** The fields of a Job that say when its attempts start and end. */
import { z } from 'zod';

import { count, duration } from './fields.ts';

const retries = count.max(100);

const retry = z.object({
  onInfrastructure: retries
    .optional()
    .describe('How many times to retry when a pod, a node, Cassandra or a store failed it. Default 3.'),
  onError: retries
    .optional()
    .describe('How many times to retry when the program failed, or ran out of memory or time. Default 0.'),
  backoff: duration.optional().describe('The pause before the first retry. Each later one is doubled. Default 10s.'),
  maxBackoff: duration.optional().describe('The longest pause. Default 5m, or `backoff` if that is longer.'),
});

export const lifecycle = z.object({
  retry: retry.optional().describe('Runs the program again from its start if it fails. Absent, it is not retried.'),
  idempotent: z
    .boolean()
    .optional()
    .describe('Your word that a second run does no harm, so that it is retried or suspended even after an append.'),
  startDeadline: duration
    .optional()
    .describe('Fails an attempt whose driver is not running this long after it was due. Default none.'),
  runDeadline: duration.optional().describe('Fails an attempt whose driver has run for this long. Default none.'),
  suspend: z
    .boolean()
    .optional()
    .describe('Ends the attempt and frees its pods. Once it is `false` again, a new attempt starts. Can be changed.'),
  timeToLive: duration
    .optional()
    .describe('Deletes the Job this long after it has completed or failed. Default never. Can be changed.'),
});

export type Lifecycle = z.infer<typeof lifecycle>;
