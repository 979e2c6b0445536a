import { join } from 'node:path';
import { PRODUCT_IMAGE, SPARK_IMAGE } from './cluster/backend.ts';
import type { Command } from './host/exec.ts';
import { checkout } from './host/paths.ts';
import type { Testbed } from './testbed.ts';

/** Runs the operator from its source, as the cluster's administrator. */
export function operatorCommand({ besidePods, backend }: Testbed, flags: readonly string[]): Command {
  if (!besidePods) throw new Error(`On the ${backend} back end, only a pod can reach pods. Install the chart instead.`);
  return besidePods([
    process.execPath,
    join(checkout, 'cli/main.ts'),
    'operator',
    `--image=${PRODUCT_IMAGE}`,
    `--spark-image=${SPARK_IMAGE}`,
    ...flags,
  ]);
}
