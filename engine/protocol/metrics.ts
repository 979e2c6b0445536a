import type { JobMetrics } from './control.ts';

/** It stands apart from its schema, so that a local run does not load zod for it. */
export const NO_METRICS: Readonly<JobMetrics> = {
  tasksSucceeded: 0,
  tasksFailed: 0,
  localBytes: 0,
  remoteBytes: 0,
  shuffleBytes: 0,
  rowsWritten: 0,
};
