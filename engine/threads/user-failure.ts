import { inspect } from 'node:util';

import { isError, RingsideError } from '../errors/error.ts';
import { ownRoot } from '../own-files.ts';
import { type Failure, toFailure } from '../protocol/failure.ts';

const MOST_CHARACTERS = 4000;

/** The lines of a stack that are in the user's code. The driver maps them to the source. */
function userFrames(error: unknown): string[] {
  const lines = isError(error) ? (error.stack ?? '').split('\n') : [];
  const isOurs = (line: string) => line.includes(`${ownRoot.href}engine/`) || /[ (]node:|\(<anonymous>\)/.test(line);
  return lines.filter((line) => /^\s+at /.test(line) && !isOurs(line));
}

/** As in Spark, a function that throws is tried again: it may have called something that was down. */
export function failureInThread(error: unknown, condition: string): Failure {
  const frames = userFrames(error);
  const isOurs = error instanceof RingsideError || (frames.length === 0 && toFailure(error).condition === 'DISK_FULL');
  const text = isError(error) ? `${error.name}: ${error.message}` : `A function threw ${inspect(error)}`;

  const failure = isOurs ? toFailure(error) : { condition, detail: text.slice(0, MOST_CHARACTERS), transient: true };
  return { ...failure, detail: [failure.detail, ...frames].join('\n') };
}
