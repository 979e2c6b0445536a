import type { CastMode } from '../../plan/expressions.ts';
import { BIGINT, type DataType, decimal, DOUBLE, isDatetime, isFloating, isIntegral } from '../../plan/types.ts';
import { sameType, sqlTypeName, STRING, TINYINT } from '../../plan/types.ts';
import { formatValue } from '../../values/text.ts';
import type { Value } from '../../values/value.ts';
import type { Lowering } from '../definition.ts';
import { fieldSql, raise, type Sql, structSql, typed } from '../sql-text.ts';
import { instantSql, sessionZone, wallClockSql } from '../time-zone.ts';
import type { Conversion } from './conversion.ts';
import { fromString } from './from-string.ts';
import { toNumber } from './to-number.ts';

const problems = {
  CAST_INVALID_INPUT: 'it is malformed',
  CAST_OVERFLOW: 'it would overflow',
  'NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION': 'it has too many digits',
};

/** Seconds since 1970, to the microsecond. */
const EPOCH_SECONDS = decimal(25, 6);

function toText(from: DataType, lowering: Lowering): Conversion['sql'] {
  const sameInKernel =
    isIntegral(from) || from.kind === 'boolean' || (from.kind === 'decimal' && from.scale < from.precision);
  if (sameInKernel) return (value) => typed(value, STRING);

  const style = { zone: sessionZone(lowering), purpose: 'cast' } as const;
  const run = (value: Value) => formatValue(value, from, style);
  const inHost = (value: Sql) => lowering.host({ name: 'to text', parameters: [from], returns: STRING, run }, value);
  if (!isDatetime(from)) return inHost;

  // The kernel spells only years of four digits as Spark does.
  return (value) => {
    const text = typed(from.kind === 'timestamp' ? wallClockSql(value, lowering) : value, STRING);
    return `CASE WHEN ${value} BETWEEN '0001-01-02' AND '9999-12-30' THEN ${text} ELSE ${inHost(value)} END`;
  };
}

function betweenDatetimes(from: DataType, to: DataType, lowering: Lowering): Conversion['sql'] {
  return (value) => {
    const wallClock = typed(from.kind === 'timestamp' ? wallClockSql(value, lowering) : value, to);
    return to.kind === 'timestamp' ? instantSql(wallClock, lowering) : wallClock;
  };
}

function numberToTimestamp(from: DataType): Conversion {
  const wide = isFloating(from) ? DOUBLE : from.kind === 'decimal' ? decimal(38, from.scale) : decimal(38, 0);
  return {
    sql: (value) => `make_timestamp(TRY_CAST(trunc(${typed(value, wide)} * 1000000) AS BIGINT))`,
    failure: isFloating(from) ? 'CAST_INVALID_INPUT' : 'CAST_OVERFLOW',
  };
}

function timestampToNumber(to: DataType): Conversion {
  const seconds = (value: Sql) => typed(`CAST(epoch_us(${value}) AS DECIMAL(19,0)) * 0.000001`, EPOCH_SECONDS);
  return isIntegral(to)
    ? via((value) => typed(`floor(${seconds(value)})`, BIGINT), toNumber(BIGINT, to))
    : via(seconds, toNumber(EPOCH_SECONDS, to));
}

function via(first: Conversion['sql'], then: Conversion): Conversion {
  return { ...then, sql: (value) => then.sql(first(value)) };
}

function atomicConversion(from: DataType, to: DataType, lowering: Lowering): Conversion {
  if (to.kind === 'string') return { sql: toText(from, lowering) };
  if (from.kind === 'string') return fromString(to, lowering);
  if (isDatetime(from) && isDatetime(to)) return { sql: betweenDatetimes(from, to, lowering) };
  if (to.kind === 'timestamp') return numberToTimestamp(from);
  if (from.kind === 'timestamp') return timestampToNumber(to);
  if (to.kind === 'boolean') return { sql: (value) => `(${value} <> 0)` };
  if (from.kind === 'boolean') return via((value) => typed(value, TINYINT), toNumber(TINYINT, to));
  return toNumber(from, to);
}

function failure(value: Sql, from: DataType, to: DataType, condition: keyof typeof problems): Sql {
  const message =
    `The value '{}' of the type "${sqlTypeName(from)}" cannot be cast to "${sqlTypeName(to)}" because ` +
    `${problems[condition]}. Use try_cast to get NULL instead.`;
  return raise(condition, message, value);
}

function castAtomic(operand: Sql, from: DataType, to: DataType, mode: CastMode, lowering: Lowering): Sql {
  const { sql, failure: condition, wellFormed } = atomicConversion(from, to, lowering);

  return lowering.share([operand], (value) => {
    if (mode === 'try' || condition === undefined) return sql(value);

    // NaN and the infinities become a NULL decimal even in ANSI mode.
    const exempt = isFloating(from) && to.kind === 'decimal' ? `NOT isfinite(${value})` : 'FALSE';
    const outOfRange = failure(value, from, to, 'NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION');
    const refusal = `CASE WHEN ${value} IS NULL OR ${exempt} THEN NULL ${
      wellFormed ? `WHEN ${wellFormed(value)} THEN ${outOfRange}` : ''
    } ELSE ${failure(value, from, to, condition)} END`;
    return `coalesce(${sql(value)}, ${refusal})`;
  });
}

/** Spark's cast, for a pair of types that `canCast` allows. */
export function castSql(operand: Sql, from: DataType, to: DataType, mode: CastMode, lowering: Lowering): Sql {
  if (sameType(from, to)) return operand;
  if (from.kind === 'void') return typed('NULL', to);

  const part = (sql: Sql, partFrom: DataType, partTo: DataType) => castSql(sql, partFrom, partTo, mode, lowering);
  const item = lowering.variable();

  if (from.kind === 'array' && to.kind === 'array') {
    return typed(`list_transform(${operand}, lambda ${item}: ${part(item, from.element, to.element)})`, to);
  }
  if (from.kind === 'map' && to.kind === 'map') {
    const entry = structSql([part(`${item}.key`, from.key, to.key), part(`${item}.value`, from.value, to.value)]);
    return typed(`map_from_entries(list_transform(map_entries(${operand}), lambda ${item}: ${entry}))`, to);
  }
  if (from.kind === 'struct' && to.kind === 'struct') {
    return lowering.share([operand], (struct) => {
      const fields = from.fields.map(({ type }, at) => part(fieldSql(struct, at), type, to.fields[at]?.type ?? type));
      return `CASE WHEN ${struct} IS NOT NULL THEN ${structSql(fields)} END`;
    });
  }
  return castAtomic(operand, from, to, mode, lowering);
}
