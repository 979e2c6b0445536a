import { totalmem } from 'node:os';

import type { Settings } from '../config/settings.ts';

const MEBIBYTE = 2 ** 20;

/** Node itself, the kernel's code, and the buffers that nothing counts. */
const RESERVED_BYTES = 300 * MEBIBYTE;
const LEAST_POOL_BYTES = 16 * MEBIBYTE;

/** With less, the kernel cannot hold one block of each thing that a query works on. */
export const LEAST_KERNEL_BYTES = 96 * MEBIBYTE;

/** The container's limit, or else the machine's memory. */
export function processMemoryBytes(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity);
}

/** What execution and the cache have together, in a process that has this much in all. The shares are Spark's. */
export function poolBytes(processBytes: number, settings: Settings): number {
  return Math.max(LEAST_POOL_BYTES, (processBytes - RESERVED_BYTES) * settings.get('spark.memory.fraction'));
}

/** A thread's heap may have to hold the whole pool, and the user's own objects beside it. */
export function heapLimitBytes(processBytes: number): number {
  return Math.max(128 * MEBIBYTE, processBytes - (2 * RESERVED_BYTES) / 3);
}
