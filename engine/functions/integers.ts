/** Whole numbers that may not fit their type, in the kernel's SQL. */
import { type DataType, type IntegralKind, storageType } from '../plan/types.ts';
import { integralBits } from '../values/integers.ts';
import type { Lowering } from './definition.ts';
import { type Sql, typed, typeSql } from './sql-text.ts';

/** For a type that is held as an integer. */
export function bitsOf(type: DataType): number {
  return integralBits[storageType(type).kind as IntegralKind];
}

/** The value in a type that holds any sum or product of two values of `type`. */
export function roomy(value: Sql, type: DataType): Sql {
  return `CAST(${value} AS ${bitsOf(type) === 64 ? 'HUGEINT' : 'BIGINT'})`;
}

/** The low bits of a BIGINT or a HUGEINT, as Java narrows an integer. */
export function wrapped(value: Sql, type: DataType): Sql {
  const half = 1n << BigInt(bitsOf(type) - 1);
  return typed(`xor(${value} & ${2n * half - 1n}, ${half}) - ${half}`, type);
}

/** Undoes `wrapped`, given the text of a call that ends in it. Other text stays as it is. */
export function unwrapped(call: Sql, type: DataType): Sql {
  const [before = '', after = ''] = typed(wrapped('\0', type), type).split('\0');
  return call.startsWith(before) && call.endsWith(after) ? call.slice(before.length, -after.length) : call;
}

/** A whole number as `type`, or `failure` if it does not fit. */
export function narrowed(wide: Sql, type: DataType, failure: Sql, lowering: Lowering): Sql {
  const fitted = (value: Sql) => `TRY_CAST(${value} AS ${typeSql(type)})`;
  if (failure === 'NULL') return fitted(wide);
  return lowering.share(
    [wide],
    (value) => `coalesce(${fitted(value)}, CASE WHEN ${value} IS NOT NULL THEN ${failure} END)`,
  );
}
