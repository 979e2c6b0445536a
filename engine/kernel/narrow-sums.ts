/**
 * By Spark's types, a product of two decimals nearly always needs 128 bits, and by its values it nearly never does. So what
 * is summed is first computed in 64 bits, which is several times as fast and fails if a value does not fit.
 */
import { NARROW_PRECISION } from '../functions/operators/decimal-arithmetic.ts';
import { type Sql, typed } from '../functions/sql-text.ts';
import type { AggregateCall, Expr } from '../plan/expressions.ts';
import { decimal } from '../plan/types.ts';

/** With more digits after the point, everyday values would not fit. */
const LARGEST_SCALE = 8;

const SUMMING = new Set(['sum', 'avg', 'mean']);
const OPERATORS: Partial<Record<string, string>> = { $add: '+', $subtract: '-', $multiply: '*' };

function scaleOf({ type }: Expr): number {
  return type.kind === 'decimal' ? type.scale : NaN;
}

function isNarrow({ type }: Expr): boolean {
  return type.kind === 'decimal' && type.precision <= NARROW_PRECISION;
}

/** Gives nothing unless all that is wide in the expression is arithmetic that rounds nothing. */
function narrowSql(expr: Expr, asTyped: (expr: Expr) => Sql): Sql | undefined {
  if (isNarrow(expr)) return asTyped(expr);
  const operator = expr.kind === 'call' && OPERATORS[expr.name];
  if (!operator) return undefined;

  const [scaleA = NaN, scaleB = NaN] = expr.args.map(scaleOf);
  const scale = operator === '*' ? scaleA + scaleB : Math.max(scaleA, scaleB);
  if (scale !== scaleOf(expr) || scale > LARGEST_SCALE) return undefined;

  const [a, b] = expr.args.map((arg) => narrowSql(arg, asTyped));
  return a && b && typed(`(${a} ${operator} ${b})`, decimal(NARROW_PRECISION, scale));
}

/** The argument of a sum or an average in 64 bits, if its type has more and it can be computed so. */
export function narrowSummand({ name, ansi, args: [arg] }: AggregateCall, asTyped: (expr: Expr) => Sql) {
  return SUMMING.has(name) && ansi && arg && !isNarrow(arg) ? narrowSql(arg, asTyped) : undefined;
}
