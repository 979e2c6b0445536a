/**
 * V8 frees buffers when it collects the objects that own them. Code that makes large buffers and few objects never fills the
 * young generation, so V8 falls back on collecting the whole heap, again and again: over half the CPU of a scan.
 */
import { setFlagsFromString } from 'node:v8';

import { collectGarbage } from './collector.ts';

const COLLECT_EVERY_BYTES = 2 * 2 ** 20;

let spentBytes = 0;
let isTuned = false;

/** Says that buffers of about this size are no longer needed. */
export function discarded(bytes: number): void {
  spentBytes += bytes;
  if (spentBytes < COLLECT_EVERY_BYTES) return;
  spentBytes = 0;

  // By default a full collection begins when less room is left than the young generation has, which in a small heap is always.
  if (!isTuned) setFlagsFromString('--incremental-marking-hard-trigger=90');
  isTuned = true;
  collectGarbage('minor');
}
