/** How a driver or an executor process is told what to do, and how a driver tells how it ended. */
import { z } from 'zod';

import { reportedFindings } from './advice.ts';
import { jobMetrics } from './control.ts';

/** The environment variables that carry what must stay out of a command line and a pod's spec. */
export const environment = {
  secret: 'RINGSIDE_SECRET',
  cassandraUsername: 'RINGSIDE_CASSANDRA_USERNAME',
  cassandraPassword: 'RINGSIDE_CASSANDRA_PASSWORD',
  cassandraAuthorities: 'RINGSIDE_CASSANDRA_AUTHORITIES',
  cassandraCertificate: 'RINGSIDE_CASSANDRA_CERTIFICATE',
  cassandraPrivateKey: 'RINGSIDE_CASSANDRA_PRIVATE_KEY',
} as const;

/** The JSON file that `ringside driver FILE` reads. */
export const driverLaunch = z.object({
  /** A `.sql`, `.ts`, `.js` or `.mjs` file. */
  program: z.string(),
  args: z.array(z.string()),
  conf: z.record(z.string(), z.string()),
  /** The most executors that the job can have, and the cores and memory of each. */
  maxExecutors: z.number().int().positive(),
  executorCores: z.number().int().positive(),
  executorMemoryBytes: z.number().positive(),
  /** Where to write the `DriverOutcome`: the container's termination message. */
  outcomeFile: z.string(),
});

export type DriverLaunch = z.infer<typeof driverLaunch>;

/** Fits the 4,096 bytes of a termination message. A driver that fails also exits with a code other than 0. */
export const driverOutcome = z.object({
  metrics: jobMetrics,
  advice: reportedFindings,
  error: z.object({ condition: z.string(), message: z.string(), ofInfrastructure: z.boolean().optional() }).optional(),
});

export type DriverOutcome = z.infer<typeof driverOutcome>;

const TERMINATION_MESSAGE_BYTES = 4096;

/** The kubelet cuts a longer message, which then no longer parses. So it has as many findings as there is room for. */
export function outcomeText(outcome: DriverOutcome): string {
  const [text, { advice = [] }] = [JSON.stringify(outcome), outcome];
  if (Buffer.byteLength(text) <= TERMINATION_MESSAGE_BYTES || advice.length === 0) return text;
  return outcomeText({ ...outcome, advice: advice.length > 1 ? advice.slice(0, -1) : undefined });
}

/** The flags of `ringside executor`. It exits with 0 when its driver lets it go or is gone, and with 1 if it cannot register. */
export interface ExecutorLaunch {
  readonly id: string;
  readonly driverHost: string;
  readonly driverPort: number;
  /** The address that it listens on, and at which other executors reach it. */
  readonly host: string;
  /** The Kubernetes node. */
  readonly node: string;
  readonly cores: number;
  /** The limit of the whole process. */
  readonly memoryBytes: number;
  /** For shuffle and spill files. */
  readonly localDir: string;
}

/** The arguments that start an executor. In a pod, `host` and `node` can be `$(VARIABLE)` references. */
export function executorArguments(launch: ExecutorLaunch): string[] {
  const flag = (name: string) => `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
  return ['executor', ...Object.entries(launch).map(([name, value]) => `${flag(name)}=${String(value)}`)];
}

/**
 * Variables for an executor's process. Each task's query holds one of Node's worker threads for as long as it runs, and
 * serving shuffle files needs others. Node reads the number only as it starts.
 */
export function executorVariables(cores: number): Record<string, string> {
  return { UV_THREADPOOL_SIZE: String(Math.min(cores + 4, 1024)) };
}
