import { setMaxListeners } from 'node:events';

/** The requests of one task: `signal` stops them when the task is aborted, or when `end` says that it needs no more. */
export function taskScope(taskSignal: AbortSignal): { signal: AbortSignal; end: (reason?: unknown) => void } {
  const controller = new AbortController();
  const signal = AbortSignal.any([taskSignal, controller.signal]);
  // Each request in flight listens, and there may be more of those than Node takes for a leak.
  setMaxListeners(0, signal);
  return { signal, end: (reason) => controller.abort(reason) };
}
