/** Checks of arguments that must be constant, in a range, or of just one type. */
import { cast, type Expr, literal, type Literal } from '../../plan/expressions.ts';
import { type DataType, sameType } from '../../plan/types.ts';
import type { CallSite } from '../definition.ts';
import { expectConstant, expectType, quotedType, wrongType } from '../signatures.ts';

/** `what` names the argument for the user. */
export function expectLiteral(arg: Expr, what: string, site: CallSite): Literal {
  return literal(expectConstant(arg, what, site), arg.type);
}

export function expectPresentConstant(arg: Expr, type: DataType, what: string, site: CallSite): Literal {
  const constant = expectLiteral(expectType(arg, type, site), what, site);
  if (constant.value === null) throw site.mismatch('UNEXPECTED_NULL', `${what} must not be NULL`);
  return constant;
}

export function expectWithin(value: number, [low, high]: readonly [number, number], what: string, site: CallSite) {
  if (value >= low && value <= high) return;
  throw site.mismatch('VALUE_OUT_OF_RANGE', `${what} must be from ${low} to ${high}, but it is ${value}`);
}

/** Nothing is converted, but for a bare NULL. */
export function expectOneOf(arg: Expr, accepted: readonly DataType[], site: CallSite): Expr {
  const type = accepted.find((own) => arg.type.kind === 'void' || sameType(arg.type, own));
  if (!type) throw wrongType(arg, accepted.map(quotedType).join(' or '), site);
  return cast(arg, type);
}
