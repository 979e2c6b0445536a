import { type Position, RingsideError, unsupported } from '../errors/error.ts';
import {
  type AtomicKind,
  type DataType,
  decimal,
  MAX_PRECISION,
  STRING,
  TIME,
  TIMESTAMP_KEYWORD,
} from '../plan/types.ts';
import { interval, type IntervalType, type IntervalUnit, intervalUnits } from '../plan/types.ts';

const spellings: Record<AtomicKind, readonly string[]> = {
  void: ['void'],
  boolean: ['boolean'],
  tinyint: ['tinyint', 'byte'],
  smallint: ['smallint', 'short'],
  int: ['int', 'integer'],
  bigint: ['bigint', 'long'],
  float: ['float', 'real'],
  double: ['double'],
  string: ['string'],
  binary: ['binary'],
  date: ['date'],
  timestamp: ['timestamp_ltz', 'timestamp with local time zone'],
  timestamp_ntz: ['timestamp_ntz', 'timestamp without time zone'],
  calendar_interval: ['interval'],
  variant: ['variant'],
};

const MAX_TIME_PRECISION = 9;

const kinds = new Map(
  Object.entries(spellings).flatMap(([kind, names]) => names.map((name) => [name, kind as AtomicKind] as const)),
);

export function isIntervalUnit(word: string): boolean {
  return intervalUnits.some((unit) => unit === word.toLowerCase());
}

/** The type from one unit to a smaller one, if there is such a type. */
export function intervalType(first: string, last: string): IntervalType | undefined {
  const [start, end] = [first, last].map((word) => intervalUnits.find((unit) => unit === word.toLowerCase()));
  const descends = start && end && intervalUnits.indexOf(start) < intervalUnits.indexOf(end);
  return descends && interval(start).kind === interval(end).kind ? interval(start, end) : undefined;
}

export function namedIntervalType(first: string, last: string | undefined, position: Position): DataType {
  const type = last === undefined ? interval(first.toLowerCase() as IntervalUnit) : intervalType(first, last);
  if (type) return type;
  throw new RingsideError('PARSE_SYNTAX_ERROR', `There is no interval from ${first} to ${last}.`, { position });
}

/** The atomic type that a name and the numbers in brackets after it stand for. */
export function namedType(written: string, sizes: readonly number[], position: Position): DataType {
  const name = written.toLowerCase();
  const fail = (condition: string, message: string) => new RingsideError(condition, message, { position });

  const kind = kinds.get(name);
  if (kind && sizes.length === 0) return { kind };
  if (name === 'timestamp' && sizes.length === 0) return TIMESTAMP_KEYWORD;

  if (['time', 'time without time zone'].includes(name) && sizes.length <= 1) {
    const [precision = TIME.precision] = sizes;
    if (precision <= MAX_TIME_PRECISION) return { kind: 'time', precision };
    throw fail(
      'UNSUPPORTED_TIME_PRECISION',
      `A TIME has 0 to ${MAX_TIME_PRECISION} digits after the second, not ${precision}.`,
    );
  }

  if (['decimal', 'dec', 'numeric'].includes(name) && sizes.length <= 2) {
    const [precision = 10, scale = 0] = sizes;
    if (precision > MAX_PRECISION) {
      throw fail(
        'DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION',
        `A decimal has at most ${MAX_PRECISION} digits, not ${precision}.`,
      );
    }
    if (scale > precision || precision < 1) {
      throw fail('INVALID_DECIMAL_TYPE', `A decimal cannot have precision ${precision} and scale ${scale}.`);
    }
    return decimal(precision, scale);
  }
  if (['char', 'character', 'varchar'].includes(name)) {
    if (sizes.length === 1) return STRING;
    throw fail('DATATYPE_MISSING_SIZE', `The type "${written}" needs a length, such as ${written}(10). Or use STRING.`);
  }
  if (['geometry', 'geography'].includes(name)) {
    throw unsupported(`The type ${written.toUpperCase()}`, position);
  }
  if (['array', 'map', 'struct'].includes(name)) {
    throw fail(
      `INCOMPLETE_TYPE_DEFINITION.${name.toUpperCase()}`,
      `The type "${written}" needs its parts, between < and >.`,
    );
  }
  throw fail('UNSUPPORTED_DATATYPE', `There is no type "${written.toUpperCase()}".`);
}
