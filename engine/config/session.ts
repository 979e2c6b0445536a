/** Values that depend on more than one setting, or on the machine. */
import type { Settings } from './settings.ts';

const ZONE = 'spark.sql.session.timeZone';

export function machineTimeZone(): string {
  // An unknown TZ variable leaves Intl with no zone, whatever its type says.
  const zone = new Intl.DateTimeFormat().resolvedOptions().timeZone as string | undefined;
  return zone === undefined || zone === 'Etc/Unknown' ? 'UTC' : zone;
}

/** The settings of a driver: its own time zone is written into them, so that every executor uses the same one. */
export function withTimeZone(settings: Settings): Settings {
  return settings.isSet(ZONE) ? settings : settings.with({ [ZONE]: machineTimeZone() });
}

export function timeZoneOf(settings: Settings): string {
  return settings.get(ZONE) ?? 'UTC';
}
