/** Arithmetic on calendar intervals. It is rare, so JavaScript does it. */
import { RingsideError } from '../../errors/error.ts';
import { CALENDAR_INTERVAL, type DataType, DOUBLE } from '../../plan/types.ts';
import { MICROS_PER_DAY } from '../../values/calendar.ts';
import { fitsBits } from '../../values/integers.ts';
import type { CalendarInterval } from '../../values/interval.ts';
import { expectType } from '../signatures.ts';
import { type Fallible, withTwins } from './fallible.ts';
import { TOO_LONG } from './interval-arithmetic.ts';
import { ZERO_DIVISOR } from './numeric-arithmetic.ts';

const PART_BITS = [32, 32, 64];

function partsOf(value: CalendarInterval): bigint[] {
  return value.map((part) => BigInt(part));
}

/** A fraction of a month is dropped, and one of a day becomes microseconds. Nothing for a result that is not finite. */
function scaled([months, days, micros]: CalendarInterval, scale: (part: number) => number): bigint[] | undefined {
  const wholeDays = Math.trunc(scale(days));
  const rest = scale(Number(micros)) + Number(MICROS_PER_DAY) * (scale(days) - wholeDays);
  const parts = [Math.trunc(scale(months)), wholeDays, Math.round(rest)];
  return parts.every(Number.isFinite) ? parts.map((part) => BigInt(part)) : undefined;
}

function operation(
  name: string,
  parameters: readonly DataType[],
  exact: (...values: never[]) => bigint[] | undefined,
): Fallible {
  return (orNull) => ({
    kind: 'scalar',
    arity: [parameters.length, parameters.length],
    bind: (args, site) => ({
      args: args.map((arg, index) => expectType(arg, parameters[index] ?? arg.type, site)),
      type: CALENDAR_INTERVAL,
      nullable: true,
    }),
    lower(args, { ansi }, lowering) {
      const run = (...values: unknown[]) => {
        const parts = exact(...(values as never[]));
        const [months, days, micros = 0n] = parts?.map((part, at) => BigInt.asIntN(PART_BITS[at] ?? 64, part)) ?? [];
        const fits = parts?.every((part, at) => fitsBits(part, PART_BITS[at] ?? 64));
        if (fits || (parts && !ansi && !orNull)) return [Number(months), Number(days), micros];
        if (orNull || !ansi) return null;
        const byZero = name === '/' && values[1] === 0;
        throw byZero
          ? new RingsideError('INTERVAL_DIVIDED_BY_ZERO', ZERO_DIVISOR)
          : new RingsideError('ARITHMETIC_OVERFLOW', TOO_LONG);
      };
      const host = { name: `calendar ${name} ${ansi} ${orNull}`, parameters, returns: CALENDAR_INTERVAL, run };
      return lowering.host(host, ...args);
    },
  });
}

function additive(name: string, sign: bigint): Fallible {
  return operation(name, [CALENDAR_INTERVAL, CALENDAR_INTERVAL], (a: CalendarInterval, b: CalendarInterval) =>
    partsOf(a).map((part, index) => part + sign * BigInt(b[index] ?? 0)),
  );
}

function scaling(name: string, scale: (part: number, factor: number) => number): Fallible {
  return operation(name, [CALENDAR_INTERVAL, DOUBLE], (value: CalendarInterval, factor: number) =>
    scaled(value, (part) => scale(part, factor)),
  );
}

export const calendarOperations = withTwins({
  $add_calendar: additive('+', 1n),
  $subtract_calendar: additive('-', -1n),
  $multiply_calendar: scaling('*', (part, factor) => part * factor),
  $divide_calendar: scaling('/', (part, factor) => part / factor),
  $negate_calendar: operation('negate', [CALENDAR_INTERVAL], (value: CalendarInterval) =>
    partsOf(value).map((part) => -part),
  ),
});
