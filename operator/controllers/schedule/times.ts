/** The times of a schedule, in milliseconds since the epoch. */
import { Cron } from 'croner';

import { messageOf } from '../../../engine/protocol/wording.ts';
import type { ScheduledJobSpec } from '../../api/scheduled-job.ts';

export interface Times {
  /** The last one that is not after now. */
  readonly latest: number | undefined;
  readonly next: number;
}

function checkZone(timeZone: string): void {
  try {
    new Intl.DateTimeFormat('en', { timeZone });
  } catch (cause) {
    throw new Error(`There is no time zone "${timeZone}" (spec.timeZone). Give a name such as Europe/Berlin.`, {
      cause,
    });
  }
}

function parse(schedule: string, timezone: string): Cron {
  try {
    // The library would take a text with a colon for a single date.
    if (schedule.includes(':')) throw new Error('it has a colon');
    return new Cron(schedule, { timezone, mode: '5-part', fixedTimeRule: 'no-wildcard' });
  } catch (cause) {
    const reason = messageOf(cause).replace(/^CronPattern: /, '');
    throw new Error(`"${schedule}" is not a schedule (spec.schedule): ${reason}`, { cause });
  }
}

/** Throws an error that names the field at fault. */
export function timesOf({ schedule, timeZone }: Pick<ScheduledJobSpec, 'schedule' | 'timeZone'>, now: number): Times {
  checkZone(timeZone);
  const cron = parse(schedule, timeZone);
  const next = cron.nextRun(new Date(now));
  if (!next) throw new Error(`The schedule "${schedule}" never comes (spec.schedule).`);
  return { latest: cron.previousRuns(1, next)[0]?.getTime(), next: next.getTime() };
}
