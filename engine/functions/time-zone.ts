/** Moves between instants and wall-clock times in the kernel's SQL. */
import { present } from '../errors/error.ts';
import { findZone, type Zone } from '../values/zone.ts';
import type { Lowering } from './definition.ts';
import { quote, type Sql } from './sql-text.ts';

export function sessionZone({ timeZone }: { timeZone: string }): Zone {
  return present(findZone(timeZone), `time zone ${timeZone}`);
}

export function wallClockSql(instant: Sql, { timeZone }: Lowering): Sql {
  return timeZone === 'UTC' ? instant : `timezone(${quote(timeZone)}, make_timestamptz(epoch_us(${instant})))`;
}

/** The kernel takes the later of two instants with one wall-clock time and Spark the earlier, so yesterday's offset is tried first. */
export function instantSql(wallClock: Sql, lowering: Lowering): Sql {
  if (lowering.timeZone === 'UTC') return wallClock;

  const later = (time: Sql) => `make_timestamp(epoch_us(timezone(${quote(lowering.timeZone)}, ${time})))`;
  return lowering.share([wallClock], (time) => {
    const earlier = `(${later(`${time} - INTERVAL 24 HOUR`)} + INTERVAL 24 HOUR)`;
    return `CASE WHEN ${wallClockSql(earlier, lowering)} = ${time} THEN ${earlier} ELSE ${later(time)} END`;
  });
}
