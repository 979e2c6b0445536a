/** What the operator and a driver say to each other. The operator dials the driver. */
import { z } from 'zod';

import { reportedFindings } from './advice.ts';
import { jobCounters, perCounter } from './metrics.ts';

export type { JobMetrics } from './metrics.ts';

export const DRIVER_PORT = 7078;

const limit = z.number().nonnegative().optional();

/** Where things are, as the operator sees them. */
export const placement = z.object({
  /** The Kubernetes node of each Cassandra node, by host ID. */
  replicaNodes: z.record(z.string(), z.string()),
  /** Nodes to which an executor is on its way. Tasks that want such a node wait for it, however long it stays listed. */
  incomingNodes: z.array(z.string()),
  /** The most executors that the job can have now. */
  maxExecutors: z.number().int().positive().optional(),
  /** Whether the report's `append` is on record, or need not be. Once given, it holds. */
  mayAppend: z.boolean().optional(),
  /** The job's share of its ring's budget, for each Cassandra node. Absent, the driver keeps the one that it has. */
  share: z.object({ requestsInFlight: limit, bytesPerSecond: limit, latencyTargetMs: limit }).optional(),
});

export type Placement = z.infer<typeof placement>;

const count = z.number().int().nonnegative();

/** A Job's image may be older than the operator, and know fewer counters. */
export const jobMetrics = z.object(perCounter(jobCounters, () => count.default(0)));

/** A driver runs its user's code, so the operator parses what it says. */
export const driverReport = z.object({
  /** Tasks that wait for a slot, grouped by the host IDs of the replicas that hold their input: any one of them will do. */
  backlog: z.array(z.object({ replicas: z.array(z.string()), tasks: count })),
  runningTasks: count,
  /** Executors that have registered and are neither lost nor released. */
  executors: z.array(
    z.object({
      id: z.string(),
      runningTasks: count,
      /** For how long it had run no task when the report was made; 0 while it runs one. */
      idleMs: z.number().nonnegative(),
      /** Whether it holds what must not be lost: shuffle output that a query still needs, or a local checkpoint. */
      holdsShuffle: z.boolean(),
      holdsCache: z.boolean().default(false),
      /** Whether it has been told to stop, and waits for its tasks to end and for peers to take what it holds. */
      isRetiring: z.boolean().optional(),
    }),
  ),
  metrics: jobMetrics,
  advice: reportedFindings,
  /** The first write that a second run would apply twice. It waits for `mayAppend`. */
  append: z
    .string()
    .transform((text) => text.slice(0, 300).toWellFormed())
    .optional(),
});

export type DriverReport = z.infer<typeof driverReport>;

/** What a driver answers. */
export interface DriverControl {
  /** Makes this connection the one that receives reports, starting with one at once. Both ends then keep it alive. */
  watch(given: Placement): void;
  place(given: Placement): void;
  /**
   * Asks to let an executor go, and gives whether it has gone. One that runs a task stays. One that holds shuffle output or
   * cached blocks is drained: they move to its peers, and it is let go afterwards. The driver also agrees for an executor
   * that it does not know, and will refuse it.
   */
  release(given: { executorId: string }): Promise<boolean>;
}

/** What the operator answers. */
export interface OperatorControl {
  /** The whole present state, sent when it changes and at most ten times a second. */
  report(given: DriverReport): void;
}

/** How often each end of a watched connection shows that it is alive. */
export const CONTROL_KEEP_ALIVE_MS = 2000;
