import { timeZoneOf } from '../config/session.ts';
import type { Settings } from '../config/settings.ts';
import type { Dialect } from '../functions/definition.ts';
import { definitionOf } from '../functions/registry.ts';
import { evaluateNow } from '../kernel/evaluate-now.ts';
import { isConstant } from '../plan/constant.ts';
import type { Expr } from '../plan/expressions.ts';
import { sameType } from '../plan/types.ts';
import type { Value } from '../values/value.ts';

function widened(value: Value, { type: from }: Expr, { type: to }: Expr): Value | undefined {
  if (value === null || sameType(from, to)) return value;
  if (from.kind === 'int' && to.kind === 'bigint') return BigInt(value as number);
  if (from.kind === 'int' && to.kind === 'double') return value;
  if (from.kind === 'decimal' && to.kind === 'double') return Number(`${value as bigint}e-${from.scale}`);
  return undefined;
}

/** The usual constants, which are not worth starting a kernel for. */
function folded(expr: Expr): Value | undefined {
  if (expr.kind === 'literal') return expr.value;
  if (expr.kind === 'cast') {
    const value = folded(expr.child);
    return value === undefined ? undefined : widened(value, expr.child, expr);
  }
  if (expr.kind !== 'call') return undefined;

  const definition = definitionOf(expr.name);
  if (definition.kind !== 'scalar' || !definition.fold) return undefined;
  const args = expr.args.map(folded).filter((value) => value !== undefined);
  return args.length === expr.args.length ? definition.fold(args, expr) : undefined;
}

export function dialectOf(settings: Settings): Dialect {
  const timeZone = timeZoneOf(settings);
  return {
    settings,
    ansi: settings.get('spark.sql.ansi.enabled'),
    timeZone,
    constant(expr) {
      const value = folded(expr);
      return value === undefined && isConstant(expr) ? evaluateNow(expr, timeZone) : value;
    },
  };
}
