/** The sizes of intervals' units, and intervals as text. */
import { type IntervalType, type IntervalUnit, intervalUnits, sqlTypeName } from '../plan/types.ts';
import { MICROS_PER_DAY, MICROS_PER_SECOND } from './calendar.ts';
import { formatDecimal } from './decimal.ts';
import { fitsBits } from './integers.ts';

export type CalendarInterval = readonly [months: number, days: number, microseconds: bigint];

/** In months for the first two, and in microseconds for the others. */
export const unitSizes: Record<IntervalUnit, bigint> = {
  year: 12n,
  month: 1n,
  day: MICROS_PER_DAY,
  hour: 3600n * MICROS_PER_SECOND,
  minute: 60n * MICROS_PER_SECOND,
  second: MICROS_PER_SECOND,
};

/** What stands before a unit that is not the first. */
export const unitSeparators: Record<IntervalUnit, string> = {
  year: '',
  month: '-',
  day: '',
  hour: ' ',
  minute: ':',
  second: ':',
};

export function unitsOf({ start, end }: IntervalType): IntervalUnit[] {
  return intervalUnits.slice(intervalUnits.indexOf(start), intervalUnits.indexOf(end) + 1);
}

/** This many months or microseconds as a value of the type, unless they are too many. */
export function intervalValue(amount: bigint, { kind }: IntervalType): number | bigint | undefined {
  if (kind === 'year_month_interval') return fitsBits(amount, 32) ? Number(amount) : undefined;
  return fitsBits(amount, 64) ? amount : undefined;
}

function formatSeconds(micros: bigint): string {
  return formatDecimal(micros, 6).replace(/\.?0+$/, '');
}

/** Such as `INTERVAL '1 02:03' DAY TO MINUTE`. */
export function formatInterval(amount: bigint, type: IntervalType): string {
  let rest = amount < 0n ? -amount : amount;
  const parts = unitsOf(type).map((unit, index) => {
    const count = rest / unitSizes[unit];
    const digits = unit === 'second' ? formatSeconds(rest) : String(count);
    const padding = count < 10n && type.kind === 'day_time_interval' && unit !== 'day' ? '0' : '';
    rest %= unitSizes[unit];
    return `${index > 0 ? unitSeparators[unit] : ''}${padding}${digits}`;
  });
  return sqlTypeName(type).replace(' ', ` '${amount < 0n ? '-' : ''}${parts.join('')}' `);
}

/** Such as `1 years 2 days 0.5 seconds`. */
export function formatCalendarInterval([months, days, micros]: CalendarInterval): string {
  const counts = {
    years: Math.trunc(months / 12),
    months: months % 12,
    days,
    hours: micros / unitSizes.hour,
    minutes: (micros % unitSizes.hour) / unitSizes.minute,
    seconds: formatSeconds(micros % unitSizes.minute),
  };
  const parts = Object.entries(counts).filter(([, count]) => Number(count) !== 0);
  return parts.map(([unit, count]) => `${count} ${unit}`).join(' ') || '0 seconds';
}
