/** Datetimes to text, by a pattern. */
import { RingsideError } from '../../errors/error.ts';
import { cast, type Expr, literal } from '../../plan/expressions.ts';
import { BIGINT, type DataType, STRING, TIMESTAMP, TIMESTAMP_NTZ } from '../../plan/types.ts';
import { compileFormatter } from '../../values/patterns/pattern.ts';
import { uses } from '../../values/patterns/syntax.ts';
import type { Zone } from '../../values/zone.ts';
import type { CallSite, FunctionTable, Macro, ScalarFunction } from '../definition.ts';
import { expectType, literalText } from '../signatures.ts';
import { quote } from '../sql-text.ts';
import { localSql, sessionZone } from '../time-zone.ts';
import { expectText } from './arguments.ts';
import { kernelFormat } from './kernel-patterns.ts';

export const DEFAULT_PATTERN = 'yyyy-MM-dd HH:mm:ss';

export const ZONE_LETTERS = 'VzXxZO';
const CLOCK_LETTERS = 'aHhKkmsS';
const DATE_LETTERS = 'GyQqMLDdEF';

/** The label of a function whose pattern is optional. */
export function withDefaultPattern(args: readonly string[], name: string): string {
  return `${name}(${args[0] ?? 'current_timestamp()'}, ${args[1] ?? DEFAULT_PATTERN})`;
}

function formatTime(nanos: bigint, pattern: string): string {
  const formatter = compileFormatter(pattern);
  if (uses(formatter.tokens, DATE_LETTERS + ZONE_LETTERS)) {
    throw new RingsideError(
      'INVALID_PARAMETER_VALUE.PATTERN',
      `The pattern '${pattern}' has a field that a TIME lacks.`,
    );
  }
  return formatter.time(nanos);
}

function formatterFor({ kind }: DataType, zone: Zone): (value: bigint, pattern: string) => string {
  if (kind === 'time') return formatTime;
  if (kind === 'timestamp_ntz') return (wallClock, pattern) => compileFormatter(pattern).wallClock(wallClock);
  return (instant, pattern) => compileFormatter(pattern).timestamp(instant, zone);
}

/** All but a TIME is formatted as a TIMESTAMP. A date whose pattern shows no time is spared the way through the zone. */
function expectFormattable(value: Expr, pattern: string | undefined, site: CallSite): Expr {
  const tokens = pattern === undefined ? undefined : compileFormatter(pattern).tokens;
  if (value.type.kind === 'time') return value;
  if (value.type.kind === 'date' && tokens && !uses(tokens, CLOCK_LETTERS + ZONE_LETTERS)) {
    return cast(value, TIMESTAMP_NTZ);
  }
  return expectType(value, TIMESTAMP, site);
}

const dateFormat: ScalarFunction = {
  kind: 'scalar',
  arity: [2, 2],
  bind([value, given], site) {
    const pattern = expectText(given, site);
    return { args: [expectFormattable(value, literalText(pattern), site), pattern], type: STRING };
  },
  lower: (operands, { args: [arg, patternArg] }, lowering) =>
    lowering.share(operands, (value, pattern) => {
      const type = arg?.type ?? TIMESTAMP;
      const zone = sessionZone(lowering);
      const run = formatterFor(type, zone);
      const inHost = lowering.host(
        { name: 'date_format', parameters: [type, STRING], returns: STRING, run },
        value,
        pattern,
      );

      const constant = type.kind === 'time' ? undefined : literalText(patternArg);
      const format = constant === undefined ? undefined : kernelFormat(compileFormatter(constant).tokens, zone);
      if (format === undefined) return inHost;
      return `CASE WHEN ${value} BETWEEN '0001-01-02' AND '9999-12-30'
                   THEN strftime(${localSql(value, arg?.type, lowering)}, ${quote(format)}) ELSE ${inHost} END`;
    }),
};

const fromUnixtime: Macro = {
  kind: 'macro',
  arity: [1, 2],
  label: withDefaultPattern,
  expand([seconds, ...patterns], site) {
    const time = site.call('timestamp_seconds', expectType(seconds, BIGINT, site));
    return site.call('date_format', time, patterns.at(0) ?? literal(DEFAULT_PATTERN, STRING));
  },
};

export const formatting: FunctionTable = { date_format: dateFormat, from_unixtime: fromUnixtime };
