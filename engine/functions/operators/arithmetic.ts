/** The arithmetic that users write. Each row picks, by its operands' types, one of the operations that do the work. */
import type { Expr } from '../../plan/expressions.ts';
import { isInterval } from '../../plan/types.ts';
import { computed } from '../casts/literals.ts';
import type { CallSite, FunctionTable, Macro } from '../definition.ts';
import { expectNumeric, infixLabel, macro } from '../signatures.ts';
import { calendarOperations } from './calendar-arithmetic.ts';
import { datetimeOperations } from './datetime-arithmetic.ts';
import { tolerant } from './fallible.ts';
import { intervalOperations } from './interval-arithmetic.ts';
import { numericOperations } from './numeric-arithmetic.ts';
import { findOverload, type OverloadedOperator } from './overloads.ts';

const operations: FunctionTable = {
  ...numericOperations,
  ...intervalOperations,
  ...calendarOperations,
  ...datetimeOperations,
};

function overloaded(operator: OverloadedOperator): Macro {
  return macro(
    2,
    ([left, right], site) => {
      const { overload, swapped } = findOverload(operator, left, right, site);
      return swapped ? overload.expand(right, left, site) : overload.expand(left, right, site);
    },
    ([a, b], _name, [left, right], site) => {
      const { overload, swapped } = findOverload(operator, left, right, site);
      const labels = swapped ? ([b, a] as const) : ([a, b] as const);
      return overload.label?.(...labels) ?? infixLabel(operator)(labels);
    },
  );
}

function synonym(name: string, label?: Macro['label']): Macro {
  return macro(2, (args, site) => site.call(name, ...args), label);
}

function orNull(operator: string): Macro {
  return macro(2, (args, site) => tolerant(site.call(operator, ...args), args, operations));
}

function negated([operand]: readonly [Expr, ...Expr[]], site: CallSite): Expr {
  if (operand.type.kind === 'calendar_interval') return site.call('$negate_calendar', operand);
  return site.call(isInterval(operand.type) ? '$negate_interval' : '$negate', operand);
}

const positive = macro(
  1,
  ([operand], site) =>
    isInterval(operand.type) || operand.type.kind === 'calendar_interval'
      ? operand
      : computed(expectNumeric(operand, site)),
  ([operand]) => `(+ ${operand})`,
);

export const arithmetic: FunctionTable = {
  ...operations,
  '+': overloaded('+'),
  '-': overloaded('-'),
  '*': overloaded('*'),
  '/': overloaded('/'),
  '%': synonym('$remainder', infixLabel('%')),
  mod: synonym('$remainder'),
  div: synonym('$quotient', infixLabel('div')),
  '$unary-': macro(1, negated, ([operand]) => `(- ${operand})`),
  '$unary+': positive,
  negative: macro(1, negated),
  positive,
  abs: macro(1, ([operand], site) => site.call(isInterval(operand.type) ? '$abs_interval' : '$abs', operand)),
  try_add: orNull('+'),
  try_subtract: orNull('-'),
  try_multiply: orNull('*'),
  try_divide: orNull('/'),
  try_mod: orNull('%'),
};
