import { unsupported } from '../../errors/error.ts';
import { cast, intLiteral } from '../../plan/expressions.ts';
import {
  BIGINT,
  BOOLEAN,
  type DataType,
  decimal,
  DOUBLE,
  FLOAT,
  INT,
  isIntegral,
  MAX_PRECISION,
} from '../../plan/types.ts';
import { formatDecimal, parseDecimal, rescale } from '../../values/decimal.ts';
import type { FunctionTable, ScalarFunction } from '../definition.ts';
import { expectNumeric, expectType, simple } from '../signatures.ts';
import { type Sql, typed } from '../sql-text.ts';

const NAN = "'nan'::DOUBLE";

/** A function of one double. Spark names its column in capitals. */
function ofDouble(label: string, sql: (x: Sql) => Sql): ScalarFunction {
  return simple({
    takes: [DOUBLE],
    returns: DOUBLE,
    nullable: true,
    label: ([x]) => `${label}(${x})`,
    sql: ([x], lowering) => lowering.share([x], sql),
  });
}

function logarithm(label: string, name: string): ScalarFunction {
  return ofDouble(label, (x) => `CASE WHEN ${x} > 0 THEN ${name}(${x}) END`);
}

function toWhole(name: 'floor' | 'ceil', label: string): ScalarFunction {
  return {
    kind: 'scalar',
    arity: [1, 1],
    label: ([x]) => `${label}(${x})`,
    bind([given], site) {
      const arg = expectNumeric(given, site);
      if (arg.type.kind !== 'decimal') {
        return { args: [cast(arg, isIntegral(arg.type) ? BIGINT : DOUBLE)], type: BIGINT, nullable: true };
      }
      const { precision, scale } = arg.type;
      return { args: [arg], type: scale === 0 ? arg.type : decimal(precision - scale + 1, 0), nullable: true };
    },
    lower([value], { args: [arg] }, lowering) {
      if (arg?.type.kind === 'bigint') return value;
      if (arg?.type.kind === 'decimal') return `${name}(${value})`;
      // As Java's conversion to long: NaN is 0, and what does not fit is the nearest that does.
      return lowering.share([value], (x) => {
        const bound = `if(${x} > 0, 9223372036854775807, -9223372036854775807 - 1)`;
        return `CASE WHEN isnan(${x}) THEN 0 WHEN ${x} IS NOT NULL THEN coalesce(TRY_CAST(${name}(${x}) AS BIGINT), ${bound}) END`;
      });
    },
  };
}

function roundedType(type: DataType, digits: number): DataType {
  if (type.kind !== 'decimal') return type;
  const whole = type.precision - type.scale + 1;
  const scale = Math.max(0, Math.min(type.scale, digits));
  return decimal(Math.min(MAX_PRECISION, Math.max(whole + scale, 1 - digits)), scale);
}

/** Spark rounds the digits that a double prints as, so 1.005 goes up although its binary value is below the half. */
function roundPrinted(value: number, digits: number): number {
  const printed = parseDecimal(String(value));
  if (!printed || digits >= printed.scale) return value === 0 ? 0 : value;
  const scale = Math.max(digits, -400);
  return Number(`${formatDecimal(rescale(printed, scale), 0)}e${-scale}`);
}

const round: ScalarFunction = {
  kind: 'scalar',
  arity: [1, 2],
  label: (args) => `round(${args[0]}, ${args.at(1) ?? 0})`,
  bind(given, site) {
    const value = expectNumeric(given[0], site);
    const digits = expectType(given.at(1) ?? intLiteral(0), INT, site);
    if (digits.kind !== 'literal') throw unsupported('round with a scale that is not an integer literal');
    return { args: [value, digits], type: roundedType(value.type, Number(digits.value)), nullable: true };
  },
  lower([value, digits], { args: [arg], type }, lowering) {
    if (arg?.type.kind === 'decimal')
      return `round(${typed(value, decimal(MAX_PRECISION, arg.type.scale))}, ${digits})`;
    if (isIntegral(type)) return `round(${typed(value, decimal(MAX_PRECISION, 0))}, ${digits})`;
    const rounding = { name: 'round', parameters: [DOUBLE, INT], returns: DOUBLE, run: roundPrinted };
    return lowering.host(rounding, typed(value, DOUBLE), digits);
  },
};

function power(label: string): ScalarFunction {
  return simple({
    takes: [DOUBLE, DOUBLE],
    returns: DOUBLE,
    label: (args) => `${label}(${args.join(', ')})`,
    // C gives 1 for a base of 1 or -1 with an exponent that is not finite; Java gives NaN.
    sql: ([base, exponent], lowering) =>
      lowering.share([base, exponent], (x, y) => `if(abs(${x}) = 1 AND NOT isfinite(${y}), ${NAN}, pow(${x}, ${y}))`),
  });
}

export const maths: FunctionTable = {
  round,
  floor: toWhole('floor', 'FLOOR'),
  ceil: toWhole('ceil', 'CEIL'),
  ceiling: toWhole('ceil', 'ceiling'),
  sqrt: ofDouble('SQRT', (x) => `CASE WHEN ${x} < 0 THEN ${NAN} ELSE sqrt(${x}) END`),
  exp: ofDouble('EXP', (x) => `exp(${x})`),
  ln: logarithm('ln', 'ln'),
  log10: logarithm('LOG10', 'log10'),
  pow: power('pow'),
  power: power('POWER'),
  isnan: {
    kind: 'scalar',
    arity: [1, 1],
    bind: ([x], site) => ({ args: [expectType(x, [DOUBLE, FLOAT], site)], type: BOOLEAN, nullable: false }),
    lower: ([x]) => `coalesce(isnan(${x}), FALSE)`,
  },
};
