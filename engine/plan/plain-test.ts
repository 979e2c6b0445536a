import { asDecimal } from './coercion.ts';
import { type Cast, contains, type Expr } from './expressions.ts';
import { isNumeric } from './types.ts';

const harmless = new Set(['=', '<=>', '<', '<=', '>', '>=', 'in', 'and', 'or', 'not', 'isnull', 'isnotnull']);

export function widens({ child, type }: Cast): boolean {
  const [from, to] = [asDecimal(child.type), asDecimal(type)];
  if (from && to) return to.scale >= from.scale && to.precision - to.scale >= from.precision - from.scale;
  return isNumeric(child.type) && type.kind === 'double';
}

/** Whether it only compares columns and literals. Such a test cannot fail, so it may be tried on any rows, and in any order. */
export function isPlainTest(test: Expr): boolean {
  return !contains(test, (part) => {
    if (part.kind === 'cast') return !widens(part);
    return part.kind === 'call' ? !harmless.has(part.name) : part.kind !== 'column' && part.kind !== 'literal';
  });
}
