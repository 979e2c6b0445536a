import { unsupported } from '../../errors/error.ts';
import { quotedType } from '../../functions/signatures.ts';
import type { Expression, GroupBy } from '../../sql/syntax.ts';
import { isOrderable } from '../coercion.ts';
import { type AggregateCall, assign, type Assignment, containsAggregate, type Expr } from '../expressions.ts';
import { fingerprint, keep, references, replace } from '../expressions.ts';
import { aggregate, filter } from '../nodes.ts';
import type { Context } from './context.ts';
import { analysisError, quotedName } from './errors.ts';
import { resolveExpression } from './expression.ts';
import type { Basis } from './projection.ts';
import { columnsOf, type Relation } from './relation.ts';
import { Scope, sameName } from './scope.ts';
import type { Item } from './select-list.ts';

/** The number, if the expression is an integer literal: in GROUP BY and ORDER BY that is a position, from 1. */
export function ordinalOf(syntax: Expression): number | undefined {
  const written = syntax.kind === 'resolved' && syntax.position ? syntax.expr : undefined;
  return written?.kind === 'literal' && written.type.kind === 'int' ? Number(written.value) : undefined;
}

/** Whether the list is the one word ALL, and no column has that name. */
export function meansAll(list: readonly Expression[], scopes: Context['scopes']): boolean {
  const [only] = list;
  if (list.length !== 1 || only?.kind !== 'name' || only.parts.length !== 1) return false;
  return sameName(only.parts.join(), 'all') && !scopes.some((scope) => scope.find(only));
}

function resolveKey(syntax: Expression, items: readonly Item[], context: Context): Expr {
  const { position } = syntax;
  const ordinal = ordinalOf(syntax);
  if (ordinal === undefined) {
    const { expr, label } = resolveExpression(syntax, { ...context, scopes: [...context.scopes, new Scope(items)] });
    if (containsAggregate(expr)) throw analysisError('GROUP_BY_AGGREGATE', { text: label }, { position });
    return expr;
  }

  const item = items[ordinal - 1];
  if (!item) throw analysisError('GROUP_BY_POS_OUT_OF_RANGE', { position: ordinal, count: items.length }, { position });
  if (containsAggregate(item.expr)) throw analysisError('GROUP_BY_POS_AGGREGATE', { position: ordinal }, { position });
  return item.expr;
}

export function resolveKeys(groupBy: GroupBy | undefined, items: readonly Item[], context: Context): Expr[] {
  const list = (groupBy?.items ?? []).map((item) => {
    if (item.kind !== 'key') throw unsupported('Grouping by ROLLUP, CUBE or GROUPING SETS');
    return item.expression;
  });
  if (!meansAll(list, [...context.scopes, new Scope(items)])) return list.map((key) => resolveKey(key, items, context));
  return items.map(({ expr }) => expr).filter((expr) => !containsAggregate(expr));
}

function checkGroupable({ type }: Expr): void {
  if (!isOrderable(type)) throw unsupported(`Grouping by a value of type ${quotedType(type)}`);
}

/** The groups of `input` that pass `having`. Each aggregate that an expression holds becomes a column of theirs. */
export function groupsOf(input: Relation, keyExprs: readonly Expr[], having: Expr | undefined): Basis {
  keyExprs.forEach(checkGroupable);
  const keys = new Map(
    keyExprs.map((key) => [fingerprint(key), key.kind === 'column' ? keep(key) : assign('key', key)]),
  );

  return {
    grouped: true,
    scopes: () => [input.scope],
    prepare(given) {
      const aggregates = new Map<string, Assignment<AggregateCall>>();

      const overGroups = (expr: Expr) =>
        replace(expr, (part) => {
          if (part.kind === 'literal') return part;
          const print = fingerprint(part);
          if (part.kind === 'aggregate' && !aggregates.has(print)) aggregates.set(print, assign(part.name, part));

          const column = (keys.get(print) ?? aggregates.get(print))?.attribute;
          if (column ?? part.kind !== 'column') return column;
          const name = quotedName(references(part).map((reference) => reference.name));
          throw analysisError(keys.size > 0 ? 'MISSING_AGGREGATION' : 'MISSING_GROUP_BY', { name });
        });

      const exprs = given.map(overGroups);
      const conditions = having ? [overGroups(having)] : [];
      return { plan: filter(aggregate(input.plan, [...keys.values()], [...aggregates.values()]), conditions), exprs };
    },
  };
}

export function distinct(relation: Relation): Relation {
  const columns = columnsOf(relation);
  columns.forEach(checkGroupable);
  const { plan, scope } = relation;
  return { plan: aggregate(plan, columns.map(keep), []), scope: new Scope(scope.visible, scope.sharedIds) };
}
