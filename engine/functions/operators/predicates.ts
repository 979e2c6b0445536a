import { widerDecimal } from '../../plan/coercion.ts';
import { cast } from '../../plan/expressions.ts';
import { BOOLEAN, isNested } from '../../plan/types.ts';
import { decimalOperands, operandType } from './arithmetic.ts';
import type { FunctionTable, ScalarFunction } from '../definition.ts';
import { expectOrderable, infixLabel, macro, quotedType, simple, unify } from '../signatures.ts';
import { orderedSql } from '../ordering.ts';

function comparison(operator: string, kernelOperator = operator, nullable?: false): ScalarFunction {
  return {
    kind: 'scalar',
    arity: [2, 2],
    label: infixLabel(operator),
    bind([left, right], site) {
      const decimals = decimalOperands(left, right);
      const type = decimals ? widerDecimal(...decimals) : operandType(left, right, site);
      expectOrderable(type, site);
      return { args: [cast(left, type), cast(right, type)], type: BOOLEAN, nullable };
    },
    lower(args, call, lowering) {
      const type = call.args[0]?.type ?? BOOLEAN;
      return `(${args.map((arg) => orderedSql(arg, type, lowering)).join(` ${kernelOperator} `)})`;
    },
  };
}

function connective(operator: 'AND' | 'OR'): ScalarFunction {
  return {
    kind: 'scalar',
    arity: [2, 2],
    label: infixLabel(operator),
    bind([left, right], site) {
      const type = operandType(left, right, site);
      if (type.kind !== 'boolean' && type.kind !== 'void') {
        throw site.mismatch('BINARY_OP_WRONG_TYPE', `it takes "BOOLEAN", not ${quotedType(type)}`);
      }
      return { args: [cast(left, BOOLEAN), cast(right, BOOLEAN)], type: BOOLEAN };
    },
    lower: (args) => `(${args.join(` ${operator} `)})`,
  };
}

function nullTest(test: 'IS NULL' | 'IS NOT NULL'): ScalarFunction {
  return {
    kind: 'scalar',
    arity: [1, 1],
    label: ([operand]) => `(${operand} ${test})`,
    bind: (args) => ({ args, type: BOOLEAN, nullable: false }),
    lower: ([operand]) => `(${operand} ${test})`,
  };
}

export const predicates: FunctionTable = {
  '=': comparison('='),
  '<': comparison('<'),
  '<=': comparison('<='),
  '>': comparison('>'),
  '>=': comparison('>='),
  '<=>': comparison('<=>', 'IS NOT DISTINCT FROM', false),
  and: connective('AND'),
  or: connective('OR'),
  not: simple({ takes: [BOOLEAN], returns: BOOLEAN, label: ([x]) => `(NOT ${x})`, sql: ([x]) => `(NOT ${x})` }),
  isnull: nullTest('IS NULL'),
  isnotnull: nullTest('IS NOT NULL'),
  in: {
    kind: 'scalar',
    arity: [2, Infinity],
    label: ([value, ...list]) => `(${value} IN (${list.join(', ')}))`,
    bind(given, site) {
      const { args, type } = unify(given, site);
      expectOrderable(type, site);
      return { args, type: BOOLEAN };
    },
    lower(args, call, lowering) {
      const type = call.args[0]?.type ?? BOOLEAN;
      const [value, ...list] = isNested(type) ? args.map((arg) => orderedSql(arg, type, lowering)) : args;
      return `(${value} IN (${list.join(', ')}))`;
    },
  },
  between: macro(3, ([value, low, high], site) =>
    site.call('and', site.call('>=', value, low), site.call('<=', value, high)),
  ),
};
