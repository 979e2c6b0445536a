/**
 * AND and OR. Spark computes the right operand only where the left leaves the answer open, so `n <> 0 AND 1 / n > 2` is safe.
 * The kernel does that in a WHERE or a WHEN, but not where the result is a value.
 */
import { type Call, conjuncts, contains, type Expr, idsOf, references } from '../../plan/expressions.ts';
import { isPlainTest } from '../../plan/plain-test.ts';
import { BOOLEAN } from '../../plan/types.ts';
import type { ScalarFunction } from '../definition.ts';
import { infixLabel } from '../signatures.ts';
import { canFail } from '../sql-text.ts';
import { castBoth, type Domain, operandType, promoted } from './operands.ts';

/** A longer left operand would be put in a lambda, where the kernel finds neither the keys of a join nor a range to scan. */
const LONGEST_GUARD = 500;

const booleans: Domain = { description: '"BOOLEAN"', accepts: ({ kind }) => kind === 'boolean', fallback: BOOLEAN };

/** Whether the kernel might join by the test, or skip parts of a file by it, which it does not from inside a CASE. */
function guidesKernel(test: Expr): boolean {
  if (isPlainTest(test)) return true;
  if (test.kind !== 'call' || !/^[<=>]+$/.test(test.name)) return false;
  const [left = [], right = []] = test.args.map(references);
  const leftIds = idsOf(left);
  return left.length > 0 && right.length > 0 && !right.some(({ id }) => leftIds.has(id));
}

function isInLambda(call: Call): boolean {
  return contains(call, ({ kind }) => kind === 'variable') && !contains(call, ({ kind }) => kind === 'lambda');
}

export function connective(operator: 'AND' | 'OR'): ScalarFunction {
  const decisive = operator === 'AND' ? 'FALSE' : 'TRUE';
  return {
    kind: 'scalar',
    arity: [2, 2],
    label: infixLabel(operator),
    bind([left, right], site) {
      const operands = promoted([left, right], site);
      return { args: castBoth(operands, operandType(operands, booleans, site), site), type: BOOLEAN };
    },
    lower([left, right], call, lowering) {
      const staysInSight = () =>
        operator === 'AND' &&
        !isInLambda(call) &&
        (left.length > LONGEST_GUARD || call.args.slice(1).flatMap(conjuncts).some(guidesKernel));
      if (!canFail(right) || staysInSight()) return `(${left} ${operator} ${right})`;

      return lowering.share(
        [left],
        (first) => `${first} ${operator} CASE WHEN ${first} IS NOT ${decisive} THEN ${right} END`,
      );
    },
  };
}
