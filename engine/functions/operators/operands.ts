/** How the two operands of a binary operator come to have one type. */
import { decimalOperand, tightestType, widerType } from '../../plan/coercion.ts';
import type { Expr } from '../../plan/expressions.ts';
import { type DataType, DOUBLE, isFloating, isInterval, isNested, sameType } from '../../plan/types.ts';
import type { CallSite } from '../definition.ts';
import { implicitCast, quotedType } from '../signatures.ts';

export type Operands = readonly [Expr, Expr];

export function castBoth([left, right]: Operands, type: DataType, site: CallSite): Operands {
  return [implicitCast(left, type, site), implicitCast(right, type, site)];
}

/** The operands as decimals, if one is a decimal and the other is exact or NULL. */
export function decimalOperands([left, right]: Operands) {
  if (left.type.kind !== 'decimal' && right.type.kind !== 'decimal') return undefined;
  const a = decimalOperand(left.type.kind === 'void' ? right : left);
  const b = decimalOperand(right.type.kind === 'void' ? left : right);
  return a && b ? ([a, b] as const) : undefined;
}

/** The type beside text, if just one operand is text and the other is a type that text converts to. */
export function typeBesideText([left, right]: Operands): DataType | undefined {
  if ((left.type.kind === 'string') === (right.type.kind === 'string')) return undefined;
  const { type } = left.type.kind === 'string' ? right : left;
  return isNested(type) || isInterval(type) || type.kind === 'calendar_interval' ? undefined : type;
}

/** The conversions that come before an operator looks at its operands: of text, and of a decimal beside a float. */
export function promoted(operands: Operands, site: CallSite): Operands {
  const [left, right] = operands;
  const types = [left.type, right.type];
  if (types.some(isFloating) && types.some(({ kind }) => kind === 'decimal')) return castBoth(operands, DOUBLE, site);

  const type = site.ansi && typeBesideText(operands) && widerType(left.type, right.type);
  return type ? castBoth(operands, type, site) : operands;
}

/** As `promoted`, for arithmetic. With ANSI mode off, it takes any text for a double. */
export function promotedForArithmetic([left, right]: Operands, site: CallSite): Operands {
  const number = (operand: Expr) =>
    !site.ansi && operand.type.kind === 'string' ? implicitCast(operand, DOUBLE, site) : operand;
  return promoted([number(left), number(right)], site);
}

/** The types that an operator takes. */
export interface Domain {
  readonly description: string;
  readonly accepts: (type: DataType) => boolean;
  /** The type of two NULLs. */
  readonly fallback: DataType;
}

export function differentTypes([left, right]: Operands, site: CallSite): Error {
  const types = `${quotedType(left.type)} and ${quotedType(right.type)}`;
  return site.mismatch('BINARY_OP_DIFF_TYPES', `its operands have incompatible types, ${types}`);
}

/** The one type that both operands take. */
export function operandType(operands: Operands, domain: Domain, site: CallSite): DataType {
  const [left, right] = operands;
  const type = tightestType(left.type, right.type, site.ansi);
  if (type?.kind === 'void') return domain.fallback;
  if (type && domain.accepts(type)) return type;
  if (!sameType(left.type, right.type)) throw differentTypes(operands, site);
  throw site.mismatch('BINARY_OP_WRONG_TYPE', `it takes ${domain.description}, not ${quotedType(left.type)}`);
}
