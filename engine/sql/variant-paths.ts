/** `variant:path`, which is named after the last key of its path. */
import { literal } from '../plan/expressions.ts';
import { STRING } from '../plan/types.ts';
import { parseVariantPath } from '../values/variant/path.ts';
import { operator } from './operators.ts';
import type { Expression } from './syntax.ts';

const OPERATOR = '$variant_path';

/** The operator's arguments are the variant, the path and, if the path has a key, the name. */
export function variantPath(variant: Expression, steps: readonly string[]): Expression {
  const path = `$${steps.join('')}`;
  const name = parseVariantPath(path).findLast((step) => typeof step === 'string');
  const texts = name === undefined ? [path] : [path, name];
  const args = texts.map((text): Expression => ({ kind: 'resolved', expr: literal(text, STRING) }));
  return operator(OPERATOR, [variant, ...args], variant.position);
}

/** Gives a path, or a cast of one, its name as an alias. */
export function namedByPath(operand: Expression): Expression {
  const path = operand.kind === 'cast' ? operand.operand : operand;
  const name = path.kind === 'operator' && path.name === OPERATOR ? path.args[2] : undefined;
  if (name?.kind !== 'resolved' || name.expr.kind !== 'literal') return operand;
  return { kind: 'alias', operand, names: [name.expr.value as string] };
}
