import type { Application, ApplicationState } from '../../events/state.ts';

/** An application, as a driver or a log has it. */
export interface Subject {
  readonly state: ApplicationState;
  /** Up to when the state is known. What has not ended is measured up to then. */
  readonly now: number;
  /** Whether it has no end and is no longer heard from, as after a crash. */
  readonly isSilent: boolean;
  /** What was wrong with its log. */
  readonly problems: readonly string[];
}

interface Timed {
  readonly startedAt: number | undefined;
  readonly endedAt?: number | undefined;
}

export function durationOf({ now }: Pick<Subject, 'now'>, { startedAt, endedAt }: Timed): number {
  return startedAt === undefined ? 0 : Math.max(0, (endedAt ?? now) - startedAt);
}

/** Nothing is said to be going on in an application that has fallen silent. */
export function statusOf<Status extends string>({ isSilent }: Pick<Subject, 'isSilent'>, status: Status) {
  return isSilent && ['running', 'waiting', 'active'].includes(status) ? 'unfinished' : status;
}

export function applicationRow(subject: Pick<Subject, 'now' | 'isSilent'>, application: Application) {
  const { id, name, master, startedAt, endedAt, failure } = application;
  const status = statusOf(subject, endedAt === undefined ? 'running' : failure ? 'failed' : 'ended');
  return { id, name, master, status, startedAt, endedAt, durationMs: durationOf(subject, application), failure };
}

export type ApplicationRow = ReturnType<typeof applicationRow>;
