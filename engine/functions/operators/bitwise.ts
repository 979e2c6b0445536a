import { cast, type Expr } from '../../plan/expressions.ts';
import { BIGINT, type DataType, INT, isIntegral, TINYINT } from '../../plan/types.ts';
import type { CallSite, FunctionTable, ScalarFunction } from '../definition.ts';
import { bitsOf, roomy, wrapped } from '../integers.ts';
import { expectType, infixLabel, wrongType } from '../signatures.ts';
import { raise, type Sql, typed } from '../sql-text.ts';
import { castBoth, type Domain, operandType, promotedForArithmetic } from './operands.ts';

const integers: Domain = { description: 'integers', accepts: isIntegral, fallback: INT };

function expectIntegral(arg: Expr, site: CallSite): Expr {
  if (arg.type.kind === 'void') return cast(arg, INT);
  if (isIntegral(arg.type)) return arg;
  throw wrongType(arg, '"INTEGRAL"', site);
}

function binary(operator: string, sql = (a: Sql, b: Sql) => `(${a} ${operator} ${b})`): ScalarFunction {
  return {
    kind: 'scalar',
    arity: [2, 2],
    label: infixLabel(operator),
    bind([left, right], site) {
      const operands = promotedForArithmetic([left, right], site);
      const type = operandType(operands, integers, site);
      return { args: castBoth(operands, type, site), type };
    },
    lower: ([a, b]) => sql(a, b),
  };
}

/** As in Java, only the low bits of the distance count. */
function shift(sql: (value: Sql, distance: Sql, type: DataType) => Sql): ScalarFunction {
  return {
    kind: 'scalar',
    arity: [2, 2],
    bind([given, distance], site) {
      const value = expectType(given, [INT, BIGINT], site);
      return { args: [value, expectType(distance, INT, site)], type: value.type };
    },
    lower: ([value, distance], { type }) => sql(value, `(${distance} & ${bitsOf(type) - 1})`, type),
  };
}

// The kernel refuses to shift a negative number to the left, so this multiplies.
const shiftleft = shift((value, distance, type) =>
  wrapped(`(${roomy(value, type)} * (${roomy('1', type)} << ${distance}))`, type),
);
const shiftright = shift((value, distance) => `(${value} >> ${distance})`);
const shiftrightunsigned = shift((value, distance, type) =>
  wrapped(`((${roomy(value, type)} & ${2n ** BigInt(bitsOf(type)) - 1n}) >> ${distance})`, type),
);

const bitAt: ScalarFunction = {
  kind: 'scalar',
  arity: [2, 2],
  bind: ([value, position], site) => ({
    args: [expectIntegral(value, site), expectType(position, INT, site)],
    type: TINYINT,
  }),
  lower: ([operand, index], { args: [arg] }, lowering) =>
    lowering.share([operand, index], (value, position) => {
      const last = bitsOf(arg?.type ?? INT) - 1;
      const refusal = raise(
        'INVALID_PARAMETER_VALUE.BIT_POSITION_RANGE',
        `The position {} is not from 0 to ${last}.`,
        position,
      );
      return `CASE WHEN ${position} NOT BETWEEN 0 AND ${last} AND ${value} IS NOT NULL THEN ${refusal} ELSE (${value} >> ${position}) & 1 END`;
    }),
};

const complement: ScalarFunction = {
  kind: 'scalar',
  arity: [1, 1],
  label: ([operand]) => `~${operand}`,
  bind([operand], site) {
    const value = expectIntegral(operand, site);
    return { args: [value], type: value.type };
  },
  lower: ([operand]) => `(~${operand})`,
};

export const bitwise: FunctionTable = {
  '&': binary('&'),
  '|': binary('|'),
  '^': binary('^', (a, b) => `xor(${a}, ${b})`),
  '$unary~': complement,
  '<<': { ...shiftleft, label: infixLabel('<<') },
  '>>': { ...shiftright, label: infixLabel('>>') },
  '>>>': { ...shiftrightunsigned, label: infixLabel('>>>') },
  shiftleft,
  shiftright,
  shiftrightunsigned,
  bit_get: bitAt,
  getbit: bitAt,
  bit_count: {
    kind: 'scalar',
    arity: [1, 1],
    bind: ([value], site) => ({
      args: [value.type.kind === 'boolean' ? value : expectIntegral(value, site)],
      type: INT,
    }),
    // Spark counts the bits of a negative number as if it were a BIGINT.
    lower: ([value]) => `bit_count(${typed(value, BIGINT)})`,
  },
};
