import { isPositional } from '../../functions/context.ts';
import type { Expression, Select } from '../../sql/syntax.ts';
import {
  assign,
  type Assignment,
  cast,
  contains,
  containsAggregate,
  type Expr,
  operands,
  references,
} from '../expressions.ts';
import { extend, oneRow } from '../nodes.ts';
import { BOOLEAN, isNumeric } from '../types.ts';
import { expectBoolean } from './conditions.ts';
import type { Context } from './context.ts';
import { analysisError } from './errors.ts';
import { resolveExpression, resolveInTurn } from './expression.ts';
import { distinct, groupsOf, resolveGrouping } from './grouping.ts';
import { applyHint, tableHints } from './layout.ts';
import { keepRows, needsLifting } from './lift.ts';
import { keepResultWhere } from './over-result.ts';
import { containsWindow, refuseWindows } from './placement.ts';
import { projection, rowsOf } from './projection.ts';
import { type Environment, type Relation, relationOf, wrapped } from './relation.ts';
import { Scope } from './scope.ts';
import { type Item, resolveSelectList } from './select-list.ts';
import { withTimeWindow } from './time-window.ts';

function where(input: Relation, condition: Expression, context: Context): Relation {
  const resolved = resolveExpression(condition, context);
  const { position } = condition;
  refuseWindows(resolved.expr, 'WHERE', position);
  if (containsAggregate(resolved.expr)) {
    throw analysisError('INVALID_WHERE_CONDITION', { text: resolved.label }, { position });
  }
  const test = expectBoolean(resolved, position);
  return wrapped(input, (plan) => keepRows(plan, test));
}

/** In HAVING a name is a grouping column first, then an alias, and only then any other column. */
function resolveHaving(
  having: Expression,
  input: Scope,
  keys: readonly Expr[],
  items: readonly Item[],
  context: Context,
) {
  const keyIds = new Set(keys.flatMap((key) => (key.kind === 'column' ? [key.id] : [])));
  const keyColumns = new Scope(input.bindings.filter(({ expr }) => keyIds.has(expr.id)));
  const aliases = new Scope(items);
  const within = { ...context, scopes: [keyColumns, aliases, input], aggregateScopes: [input, aliases] };
  const { expr, label } = resolveInTurn(having, [within, { ...within, scopes: [aliases, input] }]);
  const test = expectBoolean({ expr: isNumeric(expr.type) ? cast(expr, BOOLEAN) : expr, label }, having.position);
  refuseWindows(test, 'HAVING', having.position);
  return test;
}

function resolveQualify(condition: Expression, input: Scope, items: readonly Item[], context: Context): Expr {
  const at = { position: condition.position };
  const scope = new Scope<Expr>([...items.filter(({ passes }) => !passes), ...input.bindings]);
  const test = expectBoolean(resolveExpression(condition, { ...context, scopes: [scope] }), at.position);
  if (![test, ...items.map(({ expr }) => expr)].some(containsWindow)) {
    throw analysisError('QUALIFY_REQUIRES_WINDOW_FUNCTION', {}, at);
  }
  return test;
}

/** Unless rows are grouped, an alias that builds on another becomes a column of the input, so that a chain stays small. */
function selectList(rows: Relation, { items: list, groupBy }: Omit<Select, 'kind' | 'from'>, context: Context) {
  const shared: Assignment[] = [];
  const seen = new Set<Expr>();
  const share = (expr: Expr) => {
    const rowWise = !containsAggregate(expr) && !needsLifting(expr) && !isPositional(expr);
    const builds = contains(expr, (part) => seen.has(part));
    const column = !groupBy && builds && rowWise && references(expr).length > 0 ? assign('alias', expr) : undefined;
    if (column) shared.push(column);
    if (operands(expr).length > 0) seen.add(column?.attribute ?? expr);
    return column?.attribute ?? expr;
  };

  const items = resolveSelectList(list, context, share);
  const input = shared.reduce(
    (relation: Relation, column) => wrapped(relation, (plan) => extend(plan, [column])),
    rows,
  );
  return { input, items };
}

/** Everything in a SELECT after its FROM. */
export function selectFrom(
  source: Relation,
  written: Omit<Select, 'kind' | 'from'>,
  environment: Environment,
): Relation {
  const { from, select } = withTimeWindow(source, written, environment);
  const context = { environment, scopes: [from.scope], windows: select.windows };
  const names = (select.windows ?? []).map(({ name }) => name.toLowerCase());
  if (new Set(names).size < names.length) {
    throw analysisError('INVALID_SQL_SYNTAX.REPETITIVE_WINDOW_DEFINITION', {}, { position: select.position });
  }
  const { input, items } = selectList(select.where ? where(from, select.where, context) : from, select, context);

  const grouping = resolveGrouping(select.groupBy, items, context);
  const having = select.having && resolveHaving(select.having, input.scope, grouping.keys, items, context);
  const grouped = (select.groupBy ?? having) !== undefined || items.some(({ expr }) => containsAggregate(expr));
  const qualify = select.qualify && resolveQualify(select.qualify, input.scope, items, context);
  if (qualify && !grouped && containsAggregate(qualify)) {
    throw analysisError('QUALIFY_AGGREGATE_NOT_ALLOWED', {}, { position: select.qualify.position });
  }

  const all = projection(grouped ? groupsOf(input, grouping, having) : rowsOf(input), items, from.scope.sharedIds);
  const kept = qualify ? keepResultWhere(all, qualify) : all;
  const result = select.distinct ? distinct(kept) : { ...kept, windows: select.windows };
  return (select.hints ?? []).reduceRight((relation: Relation, hint) => applyHint(relation, hint, environment), result);
}

export function analyzeSelect(select: Select, environment: Environment): Relation {
  const hints = select.hints?.length ? { wanted: tableHints(select.hints), met: new Set<string>() } : undefined;
  const from = select.from ? environment.query(select.from, { ...environment, hints }) : relationOf(oneRow);
  for (const name of hints?.wanted.keys() ?? []) {
    if (!hints?.met.has(name)) environment.warn(`A hint names ${name}, which is not in FROM, so it has no effect.`);
  }
  return selectFrom(from, select, environment);
}
