import type { Expression } from '../../sql/syntax.ts';
import { contains, type Expr, size } from '../expressions.ts';
import { computed } from './constants.ts';
import type { Context } from './context.ts';
import { analysisError, quotedName } from './errors.ts';
import { resolveExpression } from './expression.ts';
import { isGeneratorCall, named, resolveGenerator } from './generators.ts';
import { expandStar, type Found, implicitName } from './names.ts';
import { type Binding, Scope } from './scope.ts';

/** One column of a select list. */
export interface Item extends Binding {
  /** Whether it is a column of the input, passed on under its own name. */
  readonly passes: boolean;
}

/** An alias is written out where it is used, so a chain of them can double at each step. */
const LARGEST_ALIAS_NODES = 20_000;

/**
 * An item may use the alias of one before it, where the input has no column of that name. `share` may give a column that
 * holds an alias's value.
 */
export function resolveSelectList(list: readonly Expression[], context: Context, share = (expr: Expr) => expr): Item[] {
  const items: Item[] = [];
  const aliases: Binding[] = [];

  for (const syntax of list) {
    if (syntax.kind === 'star') {
      items.push(...expandStar(syntax, context).map((column) => ({ ...column, hidden: false, passes: true })));
      continue;
    }

    const within = { ...context, scopes: [...context.scopes, new Scope(aliases)], selecting: true };
    const [operand, names] = syntax.kind === 'alias' ? [syntax.operand, syntax.names] : [syntax, []];
    if (isGeneratorCall(operand)) {
      const columns = named(resolveGenerator(operand, within), names, operand.position);
      items.push(...columns.map((column) => ({ ...column, qualifier: [], passes: false })));
      aliases.push(...columns.map((column) => ({ ...column, qualifier: [], lateral: true })));
      continue;
    }
    if (names.length > 1) throw analysisError('MULTI_ALIAS_WITHOUT_GENERATOR', {}, { position: operand.position });

    const { expr: written, label, binding, unnamed }: Found = resolveExpression(syntax, within);
    const expr = syntax.kind === 'alias' && syntax !== list.at(-1) ? share(written) : written;
    const name = (unnamed ? undefined : implicitName(syntax)) ?? label;
    const source = binding?.lateral ? undefined : binding;
    items.push({
      name,
      expr,
      qualifier: source?.qualifier ?? [],
      repeats: source?.repeats,
      passes: source !== undefined,
    });
    if (
      aliases.length > 0 &&
      size(expr) > LARGEST_ALIAS_NODES &&
      contains(expr, (part) => aliases.some((alias) => alias.expr === part))
    ) {
      throw analysisError('EXPRESSION_TOO_LARGE', { name: quotedName([name]) }, { position: operand.position });
    }
    const isField = syntax.kind === 'name' && !binding && expr.kind === 'call';
    if (syntax.kind === 'alias' || isField) aliases.push({ name, expr: computed(expr), qualifier: [], lateral: true });
  }
  return items;
}
