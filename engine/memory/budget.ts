import { totalmem } from 'node:os';

const MEBIBYTE = 2 ** 20;

/** Node itself, the kernel's code, and the buffers that the kernel does not count. */
const RESERVED_BYTES = 300 * MEBIBYTE;
const KERNEL_SHARE = 0.6;
const LEAST_KERNEL_BYTES = 96 * MEBIBYTE;

/** The container's limit, or else the machine's memory. */
export function processMemoryBytes(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity);
}

/** What the kernel may hold before it spills, in a process that has this much in all. The shares are Spark's. */
export function kernelMemoryBytes(processBytes: number): number {
  return Math.max(LEAST_KERNEL_BYTES, (processBytes - RESERVED_BYTES) * KERNEL_SHARE);
}
