/** How the command ends. Files and processes of the engine go at the `exit` event, so every way out leads there. */
import { constants } from 'node:os';
import { fileURLToPath } from 'node:url';
import { inspect } from 'node:util';

import { RingsideError } from '../engine/errors/error.ts';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export type StopSignal = (typeof STOP_SIGNALS)[number];

/** The innermost frame that is in neither Ringside nor Node: the line of the user's program that made the call. */
function callingLine({ stack = '' }: Error): string | undefined {
  // With source maps on, a frame of the build is shown at its source.
  const root = fileURLToPath(new URL('.', import.meta.resolve('@ringside/core/package.json')));
  const isOurs = (frame: string) => ['engine', 'cli', 'dist'].some((folder) => frame.includes(`${root}${folder}/`));
  const frames = stack.split('\n').filter((line) => /^ {4}at .*:\d+:\d+\)?$/.test(line));
  return frames.find((frame) => !isOurs(frame) && !/node:|node_modules/.test(frame));
}

/** An expected error is its message. Any other is a fault in a program, which its stack helps to find. */
export function describeError(error: unknown): string {
  if (!(error instanceof RingsideError)) return inspect(error);
  return [error.message, callingLine(error)].filter(Boolean).join('\n');
}

export function exitWithError(error: unknown): never {
  process.stderr.write(`${describeError(error)}\n`);
  process.exit(1);
}

/** Calls `stop` on the first signal that asks the process to end. */
export function onStopSignal(stop: (signal: StopSignal) => void): void {
  for (const signal of STOP_SIGNALS) process.once(signal, () => stop(signal));
}

/**
 * `process.exit` would wait for the kernel's threads to finish their query, so the process clears up and lets the signal
 * end it. Only the first process of a container is deaf to that.
 */
export function exitBySignal(signal: StopSignal): never {
  const code = 128 + constants.signals[signal];
  if (process.pid !== 1) {
    process.emit('exit', code);
    process.removeAllListeners(signal).kill(process.pid, signal);
  }
  process.exit(code);
}

/** A reader such as `head` that has seen enough is no failure. */
export function exitOnClosedPipe(): void {
  process.stdout.on('error', (error: NodeJS.ErrnoException) =>
    error.code === 'EPIPE' ? process.exit(0) : exitWithError(error),
  );
}
