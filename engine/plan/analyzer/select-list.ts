import { unsupported } from '../../errors/error.ts';
import type { Expression } from '../../sql/syntax.ts';
import { computed } from './constants.ts';
import type { Context } from './context.ts';
import { resolveExpression } from './expression.ts';
import { expandStar, type Found, implicitName } from './names.ts';
import { type Binding, Scope } from './scope.ts';

/** One column of a select list. */
export interface Item extends Binding {
  /** Whether it is a column of the input, passed on under its own name. */
  readonly passes: boolean;
}

/** An item may use the alias of one before it, where the input has no column of that name. */
export function resolveSelectList(list: readonly Expression[], context: Context): Item[] {
  const items: Item[] = [];
  const aliases: Binding[] = [];

  for (const syntax of list) {
    if (syntax.kind === 'star') {
      items.push(...expandStar(syntax, context).map((column) => ({ ...column, hidden: false, passes: true })));
      continue;
    }
    if (syntax.kind === 'alias' && syntax.names.length > 1) throw unsupported('A list of aliases', syntax.position);

    const scopes = [...context.scopes, new Scope(aliases)];
    const { expr, label, binding }: Found = resolveExpression(syntax, { ...context, scopes });
    const name = implicitName(syntax) ?? label;
    const source = binding?.lateral ? undefined : binding;
    items.push({
      name,
      expr,
      qualifier: source?.qualifier ?? [],
      repeats: source?.repeats,
      passes: source !== undefined,
    });
    if (syntax.kind === 'alias') aliases.push({ name, expr: computed(expr), qualifier: [], lateral: true });
  }
  return items;
}
