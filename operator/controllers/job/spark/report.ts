/** What a Spark driver says of itself, in an annotation of its pod. images/spark/scala/Report.scala writes it. */
import { z } from 'zod';

import { count } from '../../../api/fields.ts';
import { GROUP } from '../../../api/metadata.ts';
import type { Pod } from '../../../kube/resources.ts';

const ANNOTATION = `${GROUP}/report`;

/** The only ones of a Job's counters that Spark has. Any other is left out, since 0 would not be true. */
export const sparkMetrics = z.object({ tasksSucceeded: count, tasksFailed: count, shuffleBytes: count });

const report = z.object({
  metrics: sparkMetrics.extend({ tasksPlanned: count }).optional(),
  refusal: z.string().optional(),
});

/** Empty until the driver has written one. */
export function reportOf({ metadata }: Pod): z.infer<typeof report> {
  try {
    return report.parse(JSON.parse(metadata.annotations[ANNOTATION] ?? ''));
  } catch {
    return {};
  }
}
