/** How the command ends. Files and processes of the engine go at the `exit` event, so every way out leads there. */
import { constants } from 'node:os';
import { fileURLToPath } from 'node:url';
import { inspect } from 'node:util';

import { RingsideError } from '../engine/errors/error.ts';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export type StopSignal = (typeof STOP_SIGNALS)[number];

export const exitCodes = {
  success: { code: 0, doc: 'success' },
  failure: { code: 1, doc: 'the job, a statement or a check failed, or what it needs is missing' },
  usage: { code: 2, doc: 'the command line is wrong' },
  cluster: { code: 3, doc: 'the cluster cannot be reached, or denies access; a Job may still be running' },
} as const;

/** An expected error that is not the job's own. */
export class CommandError extends RingsideError {
  readonly exitCode: number;

  constructor(kind: 'usage' | 'cluster', condition: string, detail: string) {
    super(condition, detail);
    this.exitCode = exitCodes[kind].code;
  }
}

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
  process.exit(error instanceof CommandError ? error.exitCode : exitCodes.failure.code);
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

/** A reader such as `head` that has seen enough is no failure. Where the status is a Job's outcome, the command carries on. */
export function onClosedPipe(response: 'exit' | 'carry on'): void {
  process.stdout.removeAllListeners('error').on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') exitWithError(new RingsideError('CANNOT_WRITE_OUTPUT', error.message));
    if (response === 'exit') process.exit(exitCodes.success.code);
  });
  // With no standard error there is nobody to tell.
  process.stderr.removeAllListeners('error').on('error', () => undefined);
}
