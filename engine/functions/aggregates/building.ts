/** The forms that many aggregates share. */
import { type AggregateCall, type Expr, literal } from '../../plan/expressions.ts';
import { BIGINT, type DataType } from '../../plan/types.ts';
import type { AggregateFunction, AggregateLowering, CallSite, Macro, Split } from '../definition.ts';
import type { Sql } from '../sql-text.ts';

export function structType(fields: Readonly<Record<string, DataType>>): DataType {
  return { kind: 'struct', fields: Object.entries(fields).map(([name, type]) => ({ name, type, nullable: true })) };
}

/** A function that stands for an expression made of aggregates. */
export function aggregateMacro(arity: Macro['arity'], expand: Macro['expand'], label?: Macro['label']): Macro {
  return { kind: 'macro', aggregates: true, arity, expand, label };
}

/** Names a column with the arguments that were left out, too. `defaults` are those of the last parameters of `count`. */
export function labelWithDefaults(count: number, ...defaults: (string | number)[]) {
  return (args: readonly string[], name: string): string =>
    `${name}(${[...args, ...defaults.slice(args.length - count + defaults.length)].join(', ')})`;
}

/** An aggregate whose result over partial results is its result over all the rows. */
export function selfMerging(name: string, bind: AggregateFunction['bind']): AggregateFunction {
  return {
    kind: 'aggregate',
    arity: [1, 1],
    bind,
    lower: ([value], _call, lowering) => lowering.aggregate(name, value),
    merge: ([arg], split) => split.call(name, split.partial(name, arg)),
  };
}

export function totalCount(partial: Expr, split: Split): Expr {
  return split.call('coalesce', split.call('sum', partial), literal(0n, BIGINT));
}

/** Whether a task had a row for which `test` holds. */
export function partHas(test: Expr, split: Split): Expr {
  return split.call('>', split.partial('count_if', test), literal(0n, BIGINT));
}

/** The group's values that are not NULL, in the order of its rows. */
export function presentValues(value: Sql, lowering: AggregateLowering): Sql {
  return `coalesce(${lowering.aggregateWhere(`${value} IS NOT NULL`, 'list', value)}, [])`;
}

/** As `presentValues`, with each value once and in no order. */
export function distinctValues(value: Sql, call: AggregateCall, lowering: AggregateLowering): Sql {
  const operand = call.distinct ? value : `DISTINCT ${value}`;
  return `coalesce(${lowering.aggregateWhere(`${value} IS NOT NULL`, 'list', operand)}, [])`;
}

export function withinGroupError(subclass: string, problem: string, site: CallSite): Error {
  return site.error(`INVALID_WITHIN_GROUP_EXPRESSION.${subclass}`, problem);
}

export function refuseDistinct(site: CallSite): void {
  if (site.distinct) throw withinGroupError('DISTINCT_UNSUPPORTED', 'it does not take DISTINCT', site);
}

/** The one ordering of a function that takes its values from WITHIN GROUP. */
export function soleOrdering(site: CallSite) {
  const [order, ...others] = site.withinGroup ?? [];

  if (!order) throw withinGroupError('WITHIN_GROUP_MISSING', 'it needs WITHIN GROUP (ORDER BY ...)', site);
  refuseDistinct(site);
  if (others.length > 0) throw withinGroupError('WRONG_NUM_ORDERINGS', 'its WITHIN GROUP takes one ordering', site);
  return order;
}

export function withinGroupLabel(label: string, descending: boolean): string {
  return `WITHIN GROUP (ORDER BY ${label}${descending ? ' DESC' : ''})`;
}
