import { decimalOperand, widerType } from '../../plan/coercion.ts';
import { type Call, cast, type Expr } from '../../plan/expressions.ts';
import { BIGINT, DOUBLE, INT, isFloating, isIntegral, isNumeric } from '../../plan/types.ts';
import { type DecimalOperator, decimalResultType, decimalSql } from './decimal-arithmetic.ts';
import type { Args, CallSite, FunctionTable, Lowering, Macro, ScalarFunction, Signature } from '../definition.ts';
import { expectNumeric, infixLabel, quotedType } from '../signatures.ts';
import { raise, type Sql } from '../sql-text.ts';
import { unsupported } from '../../errors/error.ts';

/** The operands of a binary operator as decimals, if one is a decimal and the other is exact. */
export function decimalOperands(left: Expr, right: Expr) {
  if (left.type.kind !== 'decimal' && right.type.kind !== 'decimal') return undefined;
  const [a, b] = [decimalOperand(left), decimalOperand(right)];
  return a && b ? ([a, b] as const) : undefined;
}

/** The one type that both operands of a binary operator take. */
export function operandType(left: Expr, right: Expr, site: CallSite) {
  const type = widerType(left.type, right.type);
  if (type) return type;
  const types = `${quotedType(left.type)} and ${quotedType(right.type)}`;
  throw site.mismatch('BINARY_OP_DIFF_TYPES', `its operands have incompatible types, ${types}`);
}

function bindOperator(operator: DecimalOperator, [left, right]: Args<Expr>, site: CallSite): Signature {
  const nullable = operator === '/' || operator === '%' || undefined;
  const common = operandType(left, right, site);
  const known = (operand: Expr) => (operand.type.kind === 'void' ? cast(operand, common) : operand);

  const decimals = decimalOperands(known(left), known(right));
  if (decimals) {
    const args = [cast(left, decimals[0]), cast(right, decimals[1])];
    return { args, type: decimalResultType(operator, ...decimals), nullable };
  }

  if (!isNumeric(common) && common.kind !== 'void') {
    throw site.mismatch('BINARY_OP_WRONG_TYPE', `it takes numbers, not ${quotedType(common)}`);
  }
  const type = operator === '/' || common.kind === 'void' ? DOUBLE : common;
  return { args: [cast(cast(left, common), type), cast(cast(right, common), type)], type, nullable };
}

function operatorSql(operator: DecimalOperator, left: Sql, right: Sql, call: Call, lowering: Lowering): Sql {
  const [a, b] = call.args.map((arg) => arg.type);
  if (a?.kind === 'decimal' && b?.kind === 'decimal' && call.type.kind === 'decimal') {
    return decimalSql(operator, { sql: left, type: a }, { sql: right, type: b }, call.type, lowering);
  }
  // The least integer modulo -1 overflows in the kernel.
  if (operator === '%' && isIntegral(call.type)) return `(${left} % if(${right} = -1, 1, ${right}))`;
  return `(${left} ${operator} ${right})`;
}

function isNonZeroLiteral(expr: Expr | undefined): boolean {
  if (expr?.kind === 'cast' && isFloating(expr.type) && isNumeric(expr.child.type)) return isNonZeroLiteral(expr.child);
  return expr?.kind === 'literal' && expr.value !== null && Number(expr.value) !== 0;
}

/** The kernel gives infinity or NULL for a zero divisor, where Spark fails unless the dividend is NULL. */
function guardingZero(condition: string, divide: (left: Sql, right: Sql, call: Call, lowering: Lowering) => Sql) {
  const failure = raise(condition, 'Division by zero. Test the divisor first, or use nullif(divisor, 0) to get NULL.');
  return ([left, right]: Args<Sql>, call: Call, lowering: Lowering): Sql => {
    if (isNonZeroLiteral(call.args[1])) return divide(left, right, call, lowering);
    return lowering.share(
      [left, right],
      (a, b) => `CASE WHEN ${b} = 0 AND ${a} IS NOT NULL THEN ${failure} ELSE ${divide(a, b, call, lowering)} END`,
    );
  };
}

function binary(operator: DecimalOperator, zeroDivisor?: string): ScalarFunction {
  const sql = operatorSql.bind(undefined, operator);
  return {
    kind: 'scalar',
    arity: [2, 2],
    label: infixLabel(operator),
    bind: (args, site) => bindOperator(operator, args, site),
    lower: zeroDivisor ? guardingZero(zeroDivisor, sql) : ([a, b], call, lowering) => sql(a, b, call, lowering),
  };
}

/** `+` and `-` also move a date by a number of days. */
function additive(operator: '+' | '-', numeric: string, dated: string): Macro {
  const isDays = ({ type }: Expr) => isIntegral(type) && type.kind !== 'bigint';
  return {
    kind: 'macro',
    arity: [2, 2],
    label([a, b], _name, [left, right]) {
      if (left.type.kind === 'date') return `${dated}(${a}, ${b})`;
      return right.type.kind === 'date' ? `${dated}(${b}, ${a})` : infixLabel(operator)([a, b]);
    },
    expand([left, right], site) {
      if (left.type.kind === 'date' && isDays(right)) return site.call(dated, left, cast(right, INT));
      if (operator === '+' && right.type.kind === 'date' && isDays(left)) return site.call(dated, right, left);
      if ([left, right].some(({ type }) => type.kind === 'date' || type.kind.startsWith('timestamp'))) {
        throw unsupported(`Applying "${operator}" to ${quotedType(left.type)} and ${quotedType(right.type)}`);
      }
      return site.call(numeric, left, right);
    },
  };
}

function unary(label: (operand: string) => string, sql: (operand: Sql) => Sql): ScalarFunction {
  return {
    kind: 'scalar',
    arity: [1, 1],
    label: ([operand]) => label(operand),
    bind([operand], site) {
      const number = expectNumeric(operand, site);
      return { args: [number], type: number.type };
    },
    lower: ([operand]) => sql(operand),
  };
}

/** Names that start with `$` are for other functions to call: SQL cannot reach them. */
export const arithmetic: FunctionTable = {
  '+': additive('+', '$add', 'date_add'),
  '-': additive('-', '$subtract', 'date_sub'),
  $add: binary('+'),
  $subtract: binary('-'),
  '*': binary('*'),
  '/': binary('/', 'DIVIDE_BY_ZERO'),
  '%': binary('%', 'REMAINDER_BY_ZERO'),
  mod: { ...binary('%', 'REMAINDER_BY_ZERO'), label: undefined },
  div: {
    kind: 'scalar',
    arity: [2, 2],
    label: infixLabel('div'),
    bind([left, right], site) {
      const type = operandType(left, right, site);
      if (type.kind === 'decimal') throw unsupported('Applying "div" to decimals');
      if (!isIntegral(type) && type.kind !== 'void') {
        throw site.mismatch('BINARY_OP_WRONG_TYPE', `it takes whole numbers, not ${quotedType(type)}`);
      }
      return { args: [cast(left, BIGINT), cast(right, BIGINT)], type: BIGINT, nullable: true };
    },
    lower: guardingZero('DIVIDE_BY_ZERO', (a, b) => `(${a} // ${b})`),
  },
  '$unary-': unary(
    (x) => `(- ${x})`,
    (x) => `(-${x})`,
  ),
  '$unary+': unary(
    (x) => `(+ ${x})`,
    (x) => x,
  ),
  abs: unary(
    (x) => `abs(${x})`,
    (x) => `abs(${x})`,
  ),
};
