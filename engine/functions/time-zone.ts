/** Moves between instants and wall-clock times in the kernel's SQL. */
import { timeZoneOf } from '../config/session.ts';
import type { Settings } from '../config/settings.ts';
import { present } from '../errors/error.ts';
import type { DataType } from '../plan/types.ts';
import { findZone, type Zone } from '../values/zone.ts';
import type { Lowering } from './definition.ts';
import { once, quote, type Sql } from './sql-text.ts';

export function sessionZone({ timeZone }: { timeZone: string }): Zone {
  return present(findZone(timeZone), `time zone ${timeZone}`);
}

export function zoneOf(settings: Settings): Zone {
  return sessionZone({ timeZone: timeZoneOf(settings) });
}

function shifted(time: Sql, micros: bigint): Sql {
  return micros === 0n ? time : `(${time} + to_microseconds(${micros}))`;
}

export function wallClockSql(instant: Sql, lowering: Lowering, zone = sessionZone(lowering)): Sql {
  if (zone.region === undefined) return shifted(instant, zone(0n));
  return `timezone(${quote(zone.region)}, make_timestamptz(epoch_us(${instant})))`;
}

/** The kernel takes the later of two instants with one wall-clock time and Spark the earlier, so yesterday's offset is tried first. */
export function instantSql(wallClock: Sql, lowering: Lowering, zone = sessionZone(lowering)): Sql {
  const { region } = zone;
  if (region === undefined) return shifted(wallClock, -zone(0n));

  const later = (time: Sql) => `make_timestamp(epoch_us(timezone(${quote(region)}, ${time})))`;
  return lowering.share([wallClock], (time) => {
    const earlier = `(${later(`${time} - INTERVAL 24 HOUR`)} + INTERVAL 24 HOUR)`;
    return `CASE WHEN ${wallClockSql(earlier, lowering, zone)} = ${time} THEN ${earlier} ELSE ${later(time)} END`;
  });
}

/** What the session's clock shows at a TIMESTAMP. Any other type of time is that already. */
export function localSql(time: Sql, type: DataType | undefined, lowering: Lowering): Sql {
  return type?.kind === 'timestamp' ? wallClockSql(time, lowering) : time;
}

/** Changes the wall-clock time of an instant. As in Java, a time that occurs twice keeps the offset that the instant had. */
export function onWallClock(instant: Sql, lowering: Lowering, change: (wallClock: Sql) => Sql): Sql {
  if (sessionZone(lowering).region === undefined) return instantSql(change(wallClockSql(instant, lowering)), lowering);

  return lowering.share([instant], (start) =>
    once(wallClockSql(start, lowering), lowering, (before) => {
      const after = change(before);
      const sameOffset = `make_timestamp(epoch_us(${after}) - (epoch_us(${before}) - epoch_us(${start})))`;
      return `CASE WHEN ${wallClockSql(sameOffset, lowering)} = ${after} THEN ${sameOffset}
                   ELSE ${instantSql(after, lowering)} END`;
    }),
  );
}
