import { messageOf, RingsideError } from '../errors/error.ts';

/** An error as plain data, to cross between processes. */
export interface Failure {
  readonly condition: string;
  readonly detail: string;
  readonly transient: boolean;
  /** For a report of an error that should not have happened. It is no part of what a user is told. */
  readonly cause?: string | undefined;
}

const DISK_FULL: Failure = {
  condition: 'DISK_FULL',
  detail: 'The disk for shuffle, spill and cache files is full. Raise spec.shuffle.size, or move spark.local.dir.',
  transient: true,
};

/** An error that nobody named may be the machine's fault, so it counts as worth another attempt. */
export function toFailure(error: unknown): Failure {
  if ((error as NodeJS.ErrnoException | undefined)?.code === 'ENOSPC') return DISK_FULL;
  if (!(error instanceof RingsideError))
    return { condition: 'INTERNAL_ERROR', detail: messageOf(error), transient: true };

  const { condition, detail, transient, cause } = error;
  return {
    condition,
    detail,
    transient,
    cause: condition === 'INTERNAL_ERROR' && cause ? messageOf(cause) : undefined,
  };
}

export function fromFailure({ condition, detail, transient, cause }: Failure): RingsideError {
  return new RingsideError(condition, detail, { transient, cause });
}

const INFRASTRUCTURE =
  /^(EXECUTOR_LOST|FETCH_FAILED|INDETERMINATE_STAGE_LOST|CONNECTION_LOST|CORRUPT_SHUFFLE_FILE|FAILED_FILE_ACCESS|CASSANDRA_)/;

/** Whether executors, Cassandra or a store failed the program. A user's function that throws is transient too, but is not that. */
export function isOfInfrastructure(error: unknown): boolean {
  return error instanceof RingsideError && error.transient && INFRASTRUCTURE.test(error.condition);
}
