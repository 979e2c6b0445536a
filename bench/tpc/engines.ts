/** The engines that are compared. Each runs as a process of its own, so that its memory is its own. */
import { join } from 'node:path';

import { pipInstall, SPARK_VERSION, sparkEnvironment } from '../../test/spark/install.ts';
import type { Command } from '../../test/testbed/host/exec.ts';

export interface Work {
  readonly tables: Record<string, string>;
  readonly queries: Record<string, string>;
  readonly passes: number;
}

export interface Engine {
  readonly title: string;
  readonly command: Command;
  /** Whether it takes only one turn, however many rounds there are. */
  readonly isSlow?: boolean;
  /** Installs it, and gives the variables that it needs. */
  environment?(): Promise<object>;
}

const SAIL_VERSION = '0.7.2';
/** The version that the kernel is. */
const DUCKDB_VERSION = '1.5.6';

const peer = (name: string): Command => ['python3', join(import.meta.dirname, 'peer.py'), name];
const ringside = (master: string): Command => [process.execPath, join(import.meta.dirname, 'ringside.ts'), master];

export const engines = {
  spark: {
    title: `Spark ${SPARK_VERSION}`,
    command: peer('spark'),
    isSlow: true,
    environment: () => sparkEnvironment(),
  },
  sail: {
    title: `Sail ${SAIL_VERSION}`,
    command: peer('sail'),
    environment: async () => ({
      PYTHONPATH: await pipInstall('pysail', SAIL_VERSION, ['pyspark-client==4.1.*', 'pandas<3']),
    }),
  },
  duckdb: {
    title: `DuckDB ${DUCKDB_VERSION}`,
    command: peer('duckdb'),
    environment: async () => ({ PYTHONPATH: await pipInstall('duckdb', DUCKDB_VERSION) }),
  },
  one: { title: 'Ringside, one executor', command: ringside('local[2]') },
  two: { title: 'Ringside, two executors', command: ringside('local-cluster[2,1,2048]') },
} satisfies Record<string, Engine>;

export type EngineName = keyof typeof engines;
