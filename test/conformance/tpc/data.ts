/** Tables derived from TPC-H and TPC-DS, made once for the machine. */
import { join } from 'node:path';

import { cached } from '../../testbed/host/cache.ts';
import { exec } from '../../testbed/host/exec.ts';
import { pipInstall } from '../../spark/install.ts';

/** Spark's answers were recorded on the data of this version. */
const GENERATOR_VERSION = '4.0.0';

export type Benchmark = 'tpch' | 'tpcds';

/** A folder with a Parquet file for each table. */
export async function tpcData(benchmark: Benchmark, scale = 1): Promise<string> {
  const generator = join(await pipInstall('tpcgen-cli', GENERATOR_VERSION), 'bin', 'tpcgen-cli');
  return cached(`${benchmark}-sf${scale}-${GENERATOR_VERSION}`, (directory) =>
    exec([generator, benchmark, 'parquet', '-s', String(scale)], { cwd: directory }),
  );
}
