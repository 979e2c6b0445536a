/**
 * AND and OR. Spark computes the right operand only where the left leaves the answer open, so `n <> 0 AND 1 / n > 2` is safe.
 * The kernel does that in a WHERE or a WHEN, but not where the result is a value.
 */
import { BOOLEAN } from '../../plan/types.ts';
import type { ScalarFunction } from '../definition.ts';
import { infixLabel } from '../signatures.ts';
import { canFail } from '../sql-text.ts';
import { castBoth, type Domain, operandType, promoted } from './operands.ts';

const booleans: Domain = { description: '"BOOLEAN"', accepts: ({ kind }) => kind === 'boolean', fallback: BOOLEAN };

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
    lower([left, right], _call, lowering) {
      if (!canFail(right)) return `(${left} ${operator} ${right})`;

      return lowering.share(
        [left],
        (first) => `${first} ${operator} CASE WHEN ${first} IS NOT ${decisive} THEN ${right} END`,
      );
    },
  };
}
