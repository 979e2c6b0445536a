import { conjuncts, type Expr, idsOf, isCall, references, usesOnly } from './expressions.ts';
import type { Join } from './nodes.ts';

export type Side = 'left' | 'right';
export type Both<Item> = Readonly<Record<Side, Item>>;

export const opposite = { left: 'right', right: 'left' } as const;

export interface JoinKeys extends Both<Expr[]> {
  /** For each pair, whether NULL matches NULL. */
  readonly nullSafe: boolean[];
  /** The rest of the condition. */
  readonly others: Expr[];
}

/** The expressions that the condition requires to be equal. The analyzer has given each pair one type. */
export function joinKeys({ left, right, condition }: Pick<Join, 'left' | 'right' | 'condition'>): JoinKeys {
  const [leftIds, rightIds] = [idsOf(left.output), idsOf(right.output)];
  const from = (expr: Expr, ids: Set<number>) => usesOnly(expr, ids) && references(expr).length > 0;

  const keys: JoinKeys = { left: [], right: [], nullSafe: [], others: [] };
  for (const test of conjuncts(condition)) {
    const [a, b] = isCall(test, '=') || isCall(test, '<=>') ? test.args : [];
    const [first, second] = a && from(a, leftIds) ? [a, b] : [b, a];
    if (first && second && from(first, leftIds) && from(second, rightIds)) {
      keys.left.push(first);
      keys.right.push(second);
      keys.nullSafe.push(isCall(test, '<=>'));
    } else {
      keys.others.push(test);
    }
  }
  return keys;
}
