/** V8 collects garbage when its own heap is full, and knows nothing of the other threads or of a container's limit. */
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

const CHECK_EVERY_MS = 10;
/** The share of the limit past which garbage is not left lying. */
const TIGHT = 0.7;
/** At most this part of the time goes to forced collections. */
const MOST_EFFORT = 0.2;

type Collect = (options: { type: 'major' | 'minor' }) => void;

let collect: Collect | undefined;

export function collectGarbage(type: 'major' | 'minor' = 'major'): void {
  if (!collect) setFlagsFromString('--expose-gc');
  (collect ??= runInNewContext('gc') as Collect)({ type });
}

/** Gives a function to call often, which collects this thread's garbage when the process is near its limit. */
export function limitGuard(processBytes: number): () => void {
  let nextCheck = 0;
  return () => {
    const start = performance.now();
    if (start < nextCheck) return;
    if (process.memoryUsage.rss() > processBytes * TIGHT) collectGarbage();
    nextCheck = start + Math.max(CHECK_EVERY_MS, (performance.now() - start) / MOST_EFFORT);
  };
}
