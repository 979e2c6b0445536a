/** A TIME is the nanoseconds since midnight. */

const NANOS_PER_SECOND = 1_000_000_000n;
export const NANOS_PER_DAY = 86_400n * NANOS_PER_SECOND;

/** With as many digits of the second as it needs. */
export function formatTime(nanos: bigint): string {
  const seconds = nanos / NANOS_PER_SECOND;
  const clock = [seconds / 3600n, (seconds / 60n) % 60n, seconds % 60n].map((part) => String(part).padStart(2, '0'));
  return clock.join(':') + `.${String(nanos % NANOS_PER_SECOND).padStart(9, '0')}`.replace(/\.?0*$/, '');
}

/** Cuts the fraction to this many digits. */
export function truncateTime(nanos: bigint, precision: number): bigint {
  return nanos - (nanos % 10n ** BigInt(9 - precision));
}

const TIME_TEXT = /^(?:T|(?=\d+:))(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d*))?)?)?\s*(?:([ap])m)?$/i;

/** The spellings that casts and literals accept, such as `9:30`, `21:30:05.25` and `9:30 PM`. */
export function parseTime(text: string, precision = 9): bigint | undefined {
  const [, hours, minutes = '0', seconds = '0', fraction = '', half] = TIME_TEXT.exec(text.trim()) ?? [];
  const written = Number(hours);
  const isHour = half ? written >= 1 && written <= 12 : written < 24;
  if (!isHour || Number(minutes) > 59 || Number(seconds) > 59) return undefined;

  const hour = half ? (written % 12) + (/p/i.test(half) ? 12 : 0) : written;
  const secondOfDay = hour * 3600 + Number(minutes) * 60 + Number(seconds);
  return BigInt(secondOfDay) * NANOS_PER_SECOND + BigInt(fraction.slice(0, precision).padEnd(9, '0'));
}
