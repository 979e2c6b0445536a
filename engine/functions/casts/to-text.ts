import type { CastMode } from '../../plan/expressions.ts';
import { type DataType, isDatetime, isIntegral, STRING } from '../../plan/types.ts';
import { formatValue, PLAIN_SCALE } from '../../values/text.ts';
import type { Value } from '../../values/value.ts';
import { castableText } from '../../values/variant/convert.ts';
import { openVariant } from '../../values/variant/text.ts';
import type { Lowering } from '../definition.ts';
import { type Sql, typed } from '../sql-text.ts';
import { sessionZone, wallClockSql } from '../time-zone.ts';
import { type Conversion, plain } from './conversion.ts';

export function toText(from: DataType, mode: CastMode, lowering: Lowering): Conversion {
  if (from.kind === 'variant') {
    const run = (variant: string) => castableText(openVariant(variant), STRING);
    const host = { name: 'variant to text', parameters: [from], returns: STRING, run };
    return { sql: (variant) => lowering.host(host, variant), once: true };
  }

  const exponents = mode === 'legacy';
  const sameInKernel =
    from.kind === 'decimal'
      ? from.scale < from.precision && !(exponents && from.scale > PLAIN_SCALE)
      : isIntegral(from) || from.kind === 'boolean';
  if (sameInKernel) return plain(STRING);

  const style = { zone: sessionZone(lowering), purpose: 'cast', exponents } as const;
  const run = (value: Value) => formatValue(value, from, style);
  const inHost = (value: Sql) =>
    lowering.host({ name: `to text ${exponents}`, parameters: [from], returns: STRING, run }, value);
  const usually = (isUsual: (value: Sql) => Sql): Conversion => ({
    sql(value) {
      const text = typed(from.kind === 'timestamp' ? wallClockSql(value, lowering) : value, STRING);
      return `CASE WHEN ${isUsual(value)} THEN ${text} WHEN ${value} IS NOT NULL THEN ${inHost(value)} END`;
    },
  });

  // The kernel spells as Spark does only years of four digits, and numbers that need no exponent.
  if (isDatetime(from)) return usually((value) => `${value} BETWEEN '0001-01-02' AND '9999-12-30'`);
  const isPlain = (value: Sql) => `(${value} = 0 OR abs(${value}) BETWEEN 0.0011 AND 9999999)`;
  if (from.kind === 'double') return usually(isPlain);
  // Where a float is halfway between its two shortest spellings, the kernel adds a 5 and Java takes the even one.
  if (from.kind === 'float')
    return usually((value) => `${isPlain(value)} AND ${typed(value, STRING)} NOT LIKE '%________5'`);
  return { sql: inHost, once: true };
}
