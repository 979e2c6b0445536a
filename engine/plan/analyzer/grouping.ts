import { errorTable } from '../../errors/error.ts';
import { bindCall } from '../../functions/registry.ts';
import { quotedType } from '../../functions/signatures.ts';
import type { Expression, GroupBy } from '../../sql/syntax.ts';
import { isOrderable } from '../coercion.ts';
import {
  type AggregateCall,
  assign,
  type Assignment,
  type Attribute,
  containsAggregate,
  type Expr,
  keep,
  references,
  replace,
  TRUE,
} from '../expressions.ts';
import { fingerprint } from '../fingerprint.ts';
import { aggregate } from '../nodes.ts';
import { containsType, type DataType } from '../types.ts';
import type { Context } from './context.ts';
import { analysisError, quotedName } from './errors.ts';
import { resolveExpression } from './expression.ts';
import { expand, type Grouping, isGroupingMark, setsOf } from './grouping-sets.ts';
import { keepRows, lift, pin } from './lift.ts';
import { expectRowWise } from './placement.ts';
import type { Basis } from './projection.ts';
import { columnsOf, type Relation } from './relation.ts';
import { Scope, sameName } from './scope.ts';
import type { Item } from './select-list.ts';

const notAKey = (p: { name: string }) =>
  `Column ${p.name} is neither in GROUP BY nor inside an aggregate. Add it to GROUP BY, or aggregate it.`;

/** Spark's name for the mistake depends on where it is: in HAVING and ORDER BY, such a column is not there at all. */
const ungrouped = errorTable({
  MISSING_AGGREGATION: notAKey,
  'UNRESOLVED_COLUMN.WITH_SUGGESTION': notAKey,
  MISSING_GROUP_BY: (p: { name: string }) =>
    `The query has an aggregate and no GROUP BY, so it cannot use column ${p.name} by itself.`,
});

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

function allKeys(items: readonly Item[]): Expr[] {
  const exprs = items.map(({ expr }) => expr);
  const keys = exprs.filter((expr) => !containsAggregate(expr));
  const outsideAggregates = (expr: Expr) => replace(expr, (part) => (part.kind === 'aggregate' ? TRUE : undefined));
  if (keys.length === 0 && exprs.map(outsideAggregates).flatMap(references).length > 0) {
    throw analysisError('UNRESOLVED_ALL_IN_GROUP_BY', {});
  }
  return keys;
}

export function resolveGrouping(groupBy: GroupBy | undefined, items: readonly Item[], context: Context): Grouping {
  const resolved = new Map<Expression, Expr>();
  const keyOf = (syntax: Expression) => {
    const key = resolved.get(syntax) ?? resolveKey(syntax, items, context);
    expectRowWise({ expr: key, label: 'OVER' }, 'GROUP BY', syntax.position);
    resolved.set(syntax, key);
    return key;
  };

  const written = setsOf(groupBy?.items ?? []);
  if (!groupBy || groupBy.items.every(({ kind }) => kind === 'key')) {
    const list = written.flat();
    return { keys: meansAll(list, [...context.scopes, new Scope(items)]) ? allKeys(items) : list.map(keyOf) };
  }

  const sets = written.map((set) => new Set(set.map(keyOf).map(fingerprint)));
  const keys = new Map(
    [...(groupBy.declared ?? []), ...written.flat()].map(keyOf).map((key) => [fingerprint(key), key]),
  );
  return { keys: [...keys.values()], sets: sets.map((set) => [...keys.keys()].map((print) => set.has(print))) };
}

/** Maps are in one group when they have the same entries, in any order. */
function groupable(key: Expr): Expr {
  const isOpaque = ({ kind }: DataType) => kind === 'variant' || kind === 'calendar_interval';
  if (containsType(key.type, isOpaque))
    throw analysisError('GROUP_EXPRESSION_TYPE_IS_NOT_ORDERABLE', { type: quotedType(key.type) });
  return isOrderable(key.type) ? key : bindCall('$sorted_maps', [key]);
}

/** The groups of `input` that pass `having`. Each aggregate that an expression holds becomes a column of theirs. */
export function groupsOf(input: Relation, grouping: Grouping, having?: Expr): Basis {
  const lifted = pin(lift(input.plan, grouping.keys.map(groupable)));
  const expanded = expand(lifted.plan, { ...grouping, keys: lifted.exprs });

  const columns = new Map<string, Assignment>();
  const keys = new Map<string, Attribute>();
  expanded.keys.forEach((key, index) => {
    const column = columns.get(fingerprint(key)) ?? (key.kind === 'column' ? keep(key) : assign('key', key));
    columns.set(fingerprint(key), column);
    keys.set(fingerprint(grouping.keys[index] ?? key), column.attribute);
  });

  return {
    grouped: true,
    changesKeys: grouping.sets !== undefined,
    scopes: () => [input.scope],
    prepare(given, listed = given.length) {
      const aggregates = new Map<string, Assignment<AggregateCall>>();

      const overGroups = (expr: Expr, afterwards: boolean): Expr =>
        replace(expr, (part) => {
          if (part.kind === 'literal') return part;
          if (isGroupingMark(part)) return expanded.mark(part);
          const print = fingerprint(part);
          if (part.kind === 'aggregate' && !aggregates.has(print)) aggregates.set(print, assign(part.name, part));

          const column = keys.get(print) ?? aggregates.get(print)?.attribute;
          if (column || part.kind !== 'column') return column;
          const { name } = input.scope.bindings.find((binding) => binding.expr.id === part.id) ?? part;
          const missing = keys.size > 0 || grouping.sets ? 'MISSING_AGGREGATION' : 'MISSING_GROUP_BY';
          throw ungrouped(afterwards ? 'UNRESOLVED_COLUMN.WITH_SUGGESTION' : missing, {
            name: quotedName([name]),
          });
        });

      const exprs = given.map((expr, index) => overGroups(expr, index >= listed));
      const test = having && overGroups(having, true);
      const calls = [...aggregates.values()];
      const rows = lift(
        expanded.plan,
        calls.map(({ expr }) => expr),
      );
      const plan = aggregate(
        rows.plan,
        [...columns.values()],
        calls.map(({ attribute }, index) => ({ attribute, expr: rows.exprs[index] as AggregateCall })),
      );
      const groups = { ...plan, written: true } as const;
      return { plan: test ? keepRows(groups, test) : groups, exprs };
    },
  };
}

export function checkComparable(columns: readonly Attribute[]): void {
  const map = columns.find(({ type }) => !isOrderable(type));
  if (map) throw analysisError('UNSUPPORTED_FEATURE.SET_OPERATION_ON_MAP_TYPE', { name: quotedName([map.name]) });
}

export function distinct(relation: Relation): Relation {
  const columns = columnsOf(relation);
  checkComparable(columns);
  const { plan, scope } = relation;
  return { plan: aggregate(plan, columns.map(keep), []), scope: new Scope(scope.visible, scope.sharedIds) };
}
