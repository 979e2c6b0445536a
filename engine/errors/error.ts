/** A place in the text of a statement. Lines count from 1 and columns from 0, as in Spark's messages. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

export interface ErrorOptions {
  readonly position?: Position | undefined;
  /** Whether the same work may succeed on another attempt. Only such errors are retried. */
  readonly transient?: boolean;
  readonly cause?: unknown;
}

/** An expected failure. `condition` is Spark's name for it wherever Spark has one. */
export class RingsideError extends Error {
  override readonly name = 'RingsideError';
  readonly condition: string;
  /** The message without its condition and position. */
  readonly detail: string;
  readonly position: Position | undefined;
  readonly transient: boolean;

  constructor(condition: string, detail: string, { position, transient = false, cause }: ErrorOptions = {}) {
    const place = position ? ` (line ${position.line}, pos ${position.column})` : '';
    super(`[${condition}] ${detail}${place}`, cause === undefined ? {} : { cause });
    this.condition = condition;
    this.detail = detail;
    this.position = position;
    this.transient = transient;
  }
}

type Messages = Record<string, (parameters: never) => string>;

/** Turns a table of conditions and their messages into a typed maker of errors. */
export function errorTable<Table extends Messages>(messages: Table) {
  return <Condition extends keyof Table & string>(
    condition: Condition,
    parameters: Parameters<Table[Condition]> extends [infer Given] ? Given : Record<string, never>,
    options?: ErrorOptions,
  ): RingsideError => {
    const message = messages[condition] as (given: unknown) => string;
    return new RingsideError(condition, message(parameters), options);
  };
}

/** Does some analysis. An error that does not say where it is gets this position. */
export function located<Result>(position: Position | undefined, analyse: () => Result): Result {
  try {
    return analyse();
  } catch (error) {
    if (!position || !(error instanceof RingsideError) || error.position) throw error;
    throw new RingsideError(error.condition, error.detail, { position, cause: error.cause });
  }
}

export function unsupported(feature: string, position?: Position): RingsideError {
  return new RingsideError('UNSUPPORTED_FEATURE', `${feature} is not supported.`, { position });
}

/** Returns a value that an invariant guarantees to be there. */
export function present<Value>(value: Value | null | undefined, what: string): Value {
  if (value === undefined || value === null) throw new RingsideError('INTERNAL_ERROR', `Missing ${what}.`);
  return value;
}

/** `Error.isError` is newer than the oldest Node that Ringside runs on. */
export function isError(value: unknown): value is Error {
  return Object.prototype.toString.call(value) === '[object Error]';
}

/** An error from another realm, such as a native module's under a test runner, is no instance of `Error`. */
export function messageOf(error: unknown): string {
  return String(typeof error === 'object' && error !== null && 'message' in error ? error.message : error);
}
