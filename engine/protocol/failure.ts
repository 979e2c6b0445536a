import { messageOf, RingsideError } from '../errors/error.ts';

/** An error as plain data, to cross between processes. */
export interface Failure {
  readonly condition: string;
  readonly detail: string;
  readonly transient: boolean;
}

/** An error that nobody named may be the machine's fault, so it counts as worth another attempt. */
export function toFailure(error: unknown): Failure {
  return error instanceof RingsideError
    ? { condition: error.condition, detail: error.detail, transient: error.transient }
    : { condition: 'INTERNAL_ERROR', detail: messageOf(error), transient: true };
}

export function fromFailure({ condition, detail, transient }: Failure): RingsideError {
  return new RingsideError(condition, detail, { transient });
}
