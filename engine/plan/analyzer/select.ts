import { unsupported } from '../../errors/error.ts';
import type { Expression, Select } from '../../sql/syntax.ts';
import { containsAggregate, type Expr, references } from '../expressions.ts';
import { filter, oneRow } from '../nodes.ts';
import { expectBoolean } from './calls.ts';
import type { Context } from './context.ts';
import { analysisError } from './errors.ts';
import { resolveExpression } from './expression.ts';
import { distinct, groupsOf, resolveKeys } from './grouping.ts';
import { projection, rowsOf } from './projection.ts';
import { type Environment, type Relation, relationOf, wrapped } from './relation.ts';
import { Scope } from './scope.ts';
import { type Item, resolveSelectList } from './select-list.ts';

function where(input: Relation, condition: Expression, context: Context): Relation {
  const resolved = resolveExpression(condition, context);
  const { position } = condition;
  if (containsAggregate(resolved.expr)) {
    throw analysisError('INVALID_WHERE_CONDITION', { text: resolved.label }, { position });
  }
  const test = expectBoolean(resolved, position);
  return wrapped(input, (plan) => filter(plan, [test]));
}

/** In HAVING a name is a grouping column first, then an alias, and only then any other column. */
function resolveHaving(
  having: Expression,
  input: Scope,
  keys: readonly Expr[],
  items: readonly Item[],
  context: Context,
) {
  const keyIds = new Set(
    keys
      .filter((key) => key.kind === 'column')
      .flatMap(references)
      .map(({ id }) => id),
  );
  const keyColumns = new Scope(input.bindings.filter(({ expr }) => keyIds.has(expr.id)));
  const aliases = new Scope(items);
  const within = { ...context, scopes: [keyColumns, aliases, input], aggregateScopes: [input, aliases] };
  return expectBoolean(resolveExpression(having, within), having.position);
}

/** Everything in a SELECT after its FROM. */
export function selectFrom(from: Relation, select: Omit<Select, 'kind' | 'from'>, environment: Environment): Relation {
  if (select.hints?.length) throw unsupported('A hint', select.position);
  if (select.qualify ?? select.windows) throw unsupported('A window function', select.position);

  const context = { environment, scopes: [from.scope] };
  const input = select.where ? where(from, select.where, context) : from;
  const items = resolveSelectList(select.items, context);

  const keys = resolveKeys(select.groupBy, items, context);
  const having = select.having && resolveHaving(select.having, input.scope, keys, items, context);
  const grouped = (select.groupBy ?? having) !== undefined || items.some(({ expr }) => containsAggregate(expr));

  const result = projection(grouped ? groupsOf(input, keys, having) : rowsOf(input), items, from.scope.sharedIds);
  return select.distinct ? distinct(result) : result;
}

export function analyzeSelect(select: Select, environment: Environment): Relation {
  const from = select.from ? environment.query(select.from, environment) : relationOf(oneRow);
  return selectFrom(from, select, environment);
}
