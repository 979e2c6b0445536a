import { commonType, widerDecimal } from '../../plan/coercion.ts';
import type { Expr } from '../../plan/expressions.ts';
import { BOOLEAN, type DataType, DOUBLE, isNested, isNumeric, sameType } from '../../plan/types.ts';
import type { CallSite, FunctionTable, ScalarFunction } from '../definition.ts';
import { orderedSql } from '../ordering.ts';
import { expectOrderable, implicitCast, infixLabel, macro, simple, unify } from '../signatures.ts';
import { connective } from './connectives.ts';
import { castBoth, decimalOperands, type Operands, operandType, promoted, typeBesideText } from './operands.ts';

/** Whether two types differ in nothing but the names of their fields. */
function sameShape(a: DataType, b: DataType): boolean {
  if (a.kind === 'array' && b.kind === 'array') return sameShape(a.element, b.element);
  if (a.kind !== 'struct' || b.kind !== 'struct') return sameType(a, b);
  return (
    a.fields.length === b.fields.length && a.fields.every(({ type }, at) => sameShape(type, b.fields[at]?.type ?? type))
  );
}

/** With ANSI mode off, text takes the very type of what it is compared with, and a boolean can equal a number. */
function legacyComparedType(operator: string, operands: Operands): DataType | undefined {
  const other = typeBesideText(operands);
  if (other && other.kind !== 'void') return other.kind === 'decimal' ? DOUBLE : other;

  const types = operands.map(({ type }) => type);
  const equatesBoolean = (operator === '=' || operator === '<=>') && types.some(({ kind }) => kind === 'boolean');
  return equatesBoolean ? types.find(isNumeric) : undefined;
}

function comparedType(operator: string, given: Operands, site: CallSite): DataType {
  const legacy = site.ansi ? undefined : legacyComparedType(operator, given);
  if (legacy) return legacy;

  const operands = promoted(given, site);
  const [{ type }, right] = operands;
  const decimals = decimalOperands(operands);
  if (decimals) return widerDecimal(...decimals);
  return sameShape(type, right.type)
    ? type
    : operandType(operands, { description: 'anything', accepts: () => true, fallback: type }, site);
}

function comparison(operator: string, kernelOperator = operator, nullable?: false): ScalarFunction {
  return {
    kind: 'scalar',
    arity: [2, 2],
    label: infixLabel(operator),
    bind([left, right], site) {
      const type = comparedType(operator, [left, right], site);
      expectOrderable(type, site);
      return { args: castBoth([left, right], type, site), type: BOOLEAN, nullable };
    },
    lower(args, call, lowering) {
      const type = call.args[0]?.type ?? BOOLEAN;
      return `(${args.map((arg) => orderedSql(arg, type, lowering)).join(` ${kernelOperator} `)})`;
    },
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

/** Structs that have no common type can still be compared field by field. */
function unifyForIn(given: readonly [Expr, ...Expr[]], site: CallSite): { args: Expr[]; type: DataType } {
  const [{ type }] = given;
  const types = given.map((arg) => arg.type);
  const byPosition = isNested(type) && !commonType(types, site.ansi) && types.every((other) => sameShape(type, other));
  return byPosition ? { args: given.map((arg) => implicitCast(arg, type, site)), type } : unify(given, site);
}

const not = simple({ takes: [BOOLEAN], returns: BOOLEAN, label: ([x]) => `(NOT ${x})`, sql: ([x]) => `(NOT ${x})` });

export const predicates: FunctionTable = {
  '=': comparison('='),
  '<': comparison('<'),
  '<=': comparison('<='),
  '>': comparison('>'),
  '>=': comparison('>='),
  '<=>': comparison('<=>', 'IS NOT DISTINCT FROM', false),
  and: connective('AND'),
  or: connective('OR'),
  not,
  '!': not,
  equal_null: macro(2, (args, site) => site.call('<=>', ...args)),
  isnull: nullTest('IS NULL'),
  isnotnull: nullTest('IS NOT NULL'),
  in: {
    kind: 'scalar',
    arity: [2, Infinity],
    label: ([value, ...list]) => `(${value} IN (${list.join(', ')}))`,
    bind(given, site) {
      const { args, type } = unifyForIn(given, site);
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
