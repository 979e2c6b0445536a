import { alwaysConverts, canCast } from '../../plan/coercion.ts';
import { cast, type CastMode, type Expr, literal } from '../../plan/expressions.ts';
import { BOOLEAN, containsType, type DataType, isDatetime, isNested, isNumeric, sameType } from '../../plan/types.ts';
import { DATE, TIME, TIMESTAMP_NTZ } from '../../plan/types.ts';
import { specialDatetime } from '../../values/special-datetimes.ts';
import type { CallSite } from '../definition.ts';
import { implicitCast, quotedType } from '../signatures.ts';
import { sessionZone } from '../time-zone.ts';
import { computed } from './literals.ts';

function refusal(from: DataType, to: DataType, site: CallSite, orNull: boolean): Error {
  const problem = `${quotedType(from)} cannot be cast to ${quotedType(to)}`;
  if (isNumeric(from) && to.kind === 'date') {
    return site.mismatch('CAST_WITH_FUNC_SUGGESTION', `${problem}; use date_from_unix_date`);
  }
  if (from.kind === 'date' && isNumeric(to))
    return site.mismatch('CAST_WITH_FUNC_SUGGESTION', `${problem}; use unix_date`);
  return !orNull && site.ansi && canCast(from, to, false)
    ? site.mismatch('CAST_WITH_CONF_SUGGESTION', `${problem} unless spark.sql.ansi.enabled is false`)
    : site.mismatch('CAST_WITHOUT_SUGGESTION', problem);
}

/** Whether a cast could put NULL where none may be: in a map's key or a NOT NULL field. */
function risksNull(from: DataType, to: DataType, mode: CastMode): boolean {
  const givesNull = (a: DataType, b: DataType) => {
    const wraps = mode === 'legacy' && a.kind !== 'string' && a.kind !== 'date' && b.kind !== 'decimal';
    return mode !== 'ansi' && !wraps && !isNested(a) && !alwaysConverts(a, b);
  };
  if (from.kind === 'array' && to.kind === 'array') return risksNull(from.element, to.element, mode);
  if (from.kind === 'map' && to.kind === 'map')
    return givesNull(from.key, to.key) || risksNull(from.value, to.value, mode);
  if (from.kind !== 'struct' || to.kind !== 'struct') return false;
  return from.fields.some((field, index) => {
    const { type, nullable } = to.fields[index] ?? field;
    return (!nullable && (field.nullable || givesNull(field.type, type))) || risksNull(field.type, type, mode);
  });
}

/** A TIME as a wall-clock time of the day on which the query runs. */
function onToday(time: Expr, site: CallSite): Expr {
  const midnight = cast(cast(site.call('$now'), DATE), TIMESTAMP_NTZ);
  return site.call('+', midnight, site.call('-', time, literal(0n, TIME)));
}

/** CAST, or with `orNull` TRY_CAST, as the user wrote it. */
export function explicitCast(operand: Expr, to: DataType, site: CallSite, orNull = false): Expr {
  const from = operand.type;
  const hasVariant = [from, to].some((type) => containsType(type, ({ kind }) => kind === 'variant'));
  if (hasVariant && from.kind !== 'void' && !sameType(from, to)) {
    return site.call('$cast_variant', operand, literal(null, to), literal(orNull, BOOLEAN));
  }

  if (from.kind === 'time' && isDatetime(to) && to.kind !== 'date') return cast(onToday(operand, site), to);
  if (operand.kind === 'literal' && typeof operand.value === 'string' && isDatetime(to)) {
    const special = specialDatetime(operand.value, to, sessionZone(site));
    if (special !== undefined) return literal(special, to);
  }

  const mode = orNull ? 'try' : site.ansi ? 'ansi' : 'legacy';
  if (!canCast(from, to, mode !== 'legacy') || risksNull(from, to, mode)) throw refusal(from, to, site, orNull);
  return computed(orNull ? cast(operand, to, 'try') : implicitCast(operand, to, site));
}
