import { availableParallelism } from 'node:os';

import { RingsideError } from '../errors/error.ts';

/** Where a driver's executors come from. */
export type Master =
  | { readonly kind: 'local'; readonly executors: 1; readonly cores: number }
  | { readonly kind: 'local-cluster'; readonly executors: number; readonly cores: number; readonly memoryBytes: number }
  /** The operator starts them, up to `executors`. */
  | {
      readonly kind: 'kubernetes';
      readonly executors: number;
      readonly cores: number;
      readonly memoryBytes: number;
      readonly secret: string;
    };

const MAX_CORES = 1024;
const MAX_PROCESSES = 64;
const MIN_MEBIBYTES = 256;

export function parseMaster(text: string): Master {
  const local = /^local(?:\[(\*|\d+)\])?$/.exec(text);
  const threads = local?.[1] === '*' ? availableParallelism() : Number(local?.[1] ?? 1);
  if (local && threads >= 1 && threads <= MAX_CORES) return { kind: 'local', executors: 1, cores: threads };

  const [, executors = 0, cores = 0, mebibytes = 0] =
    /^local-cluster\[ *(\d+) *, *(\d+) *, *(\d+) *\]$/.exec(text)?.map(Number) ?? [];
  if (executors >= 1 && executors <= MAX_PROCESSES && cores >= 1 && cores <= MAX_CORES && mebibytes >= MIN_MEBIBYTES) {
    return { kind: 'local-cluster', executors, cores, memoryBytes: mebibytes * 2 ** 20 };
  }

  throw new RingsideError(
    'INVALID_MASTER',
    `"${text}" is not a master. Use local[N], local[*] or local-cluster[EXECUTORS,CORES,MB], with 1 to ${MAX_PROCESSES} ` +
      `executors, 1 to ${MAX_CORES} cores and at least ${MIN_MEBIBYTES} MB. For Kubernetes, apply a Job.`,
  );
}
