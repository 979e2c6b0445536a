import type { CastMode } from '../../plan/expressions.ts';
import { BINARY, type DataType, isInterval, sameType, sqlTypeName, TINYINT } from '../../plan/types.ts';
import type { Lowering } from '../definition.ts';
import { bitsOf } from '../integers.ts';
import { fieldSql, raise, type Sql, structSql, typed } from '../sql-text.ts';
import { type CastCondition, castProblems, type Conversion, via } from './conversion.ts';
import { fromString } from './from-string.ts';
import { temporalConversion } from './temporal.ts';
import { toNumber } from './to-number.ts';
import { toText } from './to-text.ts';

/** The bytes of an integer, the highest first. */
function toBytes(from: DataType): Conversion {
  const digits = bitsOf(from) / 4;
  return { sql: (value) => typed(`unhex(right(lpad(hex(CAST(${value} AS BIGINT)), 16, '0'), ${digits}))`, BINARY) };
}

function atomicConversion(from: DataType, to: DataType, mode: CastMode, lowering: Lowering): Conversion {
  if (to.kind === 'string') return toText(from, mode, lowering);
  if (from.kind === 'string') return fromString(to, mode, lowering);

  const temporal = temporalConversion(from, to, lowering);
  if (temporal) return temporal;
  if (to.kind === 'binary') return toBytes(from);
  if (to.kind === 'boolean') return { sql: (value) => `(${value} <> 0)`, once: true };
  if (from.kind === 'boolean') return via((value) => typed(value, TINYINT), toNumber(TINYINT, to, lowering));
  return toNumber(from, to, lowering);
}

function failure(value: Sql, from: DataType, to: DataType, condition: CastCondition): Sql {
  // An interval or a time would show as the bare number that holds it.
  const shown = isInterval(from) || from.kind === 'time' ? '' : " '{}'";
  const message =
    `The value${shown} of the type "${sqlTypeName(from)}" cannot be cast to "${sqlTypeName(to)}" because ` +
    `${castProblems[condition]}. Use try_cast to get NULL instead.`;
  return raise(condition, message, value);
}

function castAtomic(operand: Sql, from: DataType, to: DataType, mode: CastMode, lowering: Lowering): Sql {
  const { sql, failure: condition, exceptions, legacy, once } = atomicConversion(from, to, mode, lowering);
  if (mode === 'legacy' && typeof legacy === 'function') return lowering.share([operand], legacy);
  if (condition === undefined || mode === 'try' || (mode === 'legacy' && legacy !== 'fails')) {
    return once ? sql(operand) : lowering.share([operand], sql);
  }

  return lowering.share([operand], (value) => {
    const special = (exceptions?.(value) ?? []).map(
      ([test, other]) => `WHEN ${test} THEN ${other ? failure(value, from, to, other) : 'NULL'} `,
    );
    const refusal = `CASE ${special.join('')}WHEN ${value} IS NOT NULL THEN ${failure(value, from, to, condition)} END`;
    return `coalesce(${sql(value)}, ${refusal})`;
  });
}

/** Spark's cast, for a pair of types that `canCast` allows. */
export function castSql(operand: Sql, from: DataType, to: DataType, mode: CastMode, lowering: Lowering): Sql {
  if (sameType(from, to)) return operand;
  // The operand is still computed: it may be a `raise_error`.
  if (from.kind === 'void') return typed(`CASE WHEN ${operand} THEN NULL END`, to);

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
