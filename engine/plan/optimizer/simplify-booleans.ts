import { and, type Call, conjuncts, disjuncts, type Expr, FALSE, isCall, or, TRUE } from '../expressions.ts';
import { fingerprint } from '../fingerprint.ts';
import { isPlainTest } from '../plain-test.ts';
import { onExpressions } from './rule.ts';

function is(expr: Expr | undefined, value: boolean): boolean {
  return expr?.kind === 'literal' && expr.value === value;
}

/** `(a AND b) OR (a AND c)` becomes `a AND (b OR c)`, where `a` may be the key of a join. */
function withoutCommonFactors(expr: Call): Expr {
  if (!expr.args.every((arg) => isCall(arg, 'and'))) return expr;

  const branches = disjuncts(expr).map((branch) => new Map(conjuncts(branch).map((test) => [fingerprint(test), test])));
  const [first = new Map<string, Expr>()] = branches;
  // One that can fail stays where it is, behind the tests that may guard it.
  const common = [...first].filter(([print, test]) => branches.every((tests) => tests.has(print)) && isPlainTest(test));
  if (common.length === 0) return expr;

  for (const tests of branches) for (const [print] of common) tests.delete(print);
  const rest = branches.some(({ size }) => size === 0) ? [] : [or(branches.map((tests) => and([...tests.values()])))];
  return and([...common.map(([, test]) => test), ...rest]);
}

/** Works out what TRUE and FALSE decide, drops a double NOT, and takes common tests out of an OR. */
export const simplifyBooleans = onExpressions('simplify-booleans', (expr) => {
  if (expr.kind !== 'call') return expr;
  const [first = expr, second = expr] = expr.args;

  switch (expr.name) {
    case 'not':
      if (is(first, true) || is(first, false)) return is(first, true) ? FALSE : TRUE;
      return isCall(first, 'not') ? (first.args[0] ?? expr) : expr;
    case 'and':
    case 'or': {
      const decisive = expr.name === 'or';
      if (is(first, decisive) || is(second, !decisive)) return first;
      if (is(second, decisive) || is(first, !decisive)) return second;
      return decisive ? withoutCommonFactors(expr) : expr;
    }
    case '$case':
      return is(first, true) ? second : expr;
    default:
      return expr;
  }
});
