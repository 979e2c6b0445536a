/** Turns one aggregate into two, the first of which can run on any part of the rows. */
import { checked, type Split } from '../../functions/definition.ts';
import { bindCall, definitionOf } from '../../functions/registry.ts';
import { type AggregateCall, assign, type Assignment, type Expr, fingerprint, keep } from '../expressions.ts';
import { aggregate, type Aggregate, type Plan, project } from '../nodes.ts';

export interface TwoSteps {
  readonly first: Aggregate;
  /** The second aggregate, over rows of the first. */
  readonly second: (input: Plan) => Aggregate;
  /** The original's columns, from rows of the second. */
  readonly finish: (input: Plan) => Plan;
}

/** Gives each distinct aggregate one column. */
class Columns {
  readonly assignments = new Map<string, Assignment<AggregateCall>>();

  of(expr: Expr): Expr {
    if (expr.kind !== 'aggregate') return expr;
    const key = fingerprint(expr);
    const assignment = this.assignments.get(key) ?? assign(expr.name, expr);
    this.assignments.set(key, assignment);
    return assignment.attribute;
  }
}

/**
 * DISTINCT aggregates are split by making their arguments keys of the first step, so they must all have the same ones.
 * Gives nothing if they do not, or if an aggregate cannot be merged.
 */
export function splitAggregate(node: Aggregate): TwoSteps | undefined {
  const distinct = node.aggregates.map(({ expr }) => expr).filter((call) => call.distinct);
  const spellings = new Set(distinct.map((call) => call.args.map(fingerprint).join()));
  if (spellings.size > 1 || distinct.some((call) => call.filter)) return undefined;

  const distinctKeys = (distinct[0]?.args ?? []).map((arg) => assign('distinct', arg));
  const [partials, finals] = [new Columns(), new Columns()];

  const results: Assignment[] = [];
  for (const { attribute, expr: call } of node.aggregates) {
    const definition = definitionOf(call.name);
    const split: Split = {
      partial: (name, ...args) => partials.of({ ...(bindCall(name, args) as AggregateCall), filter: call.filter }),
      call: (name, ...args) => finals.of(bindCall(name, args)),
    };
    const expr = call.distinct
      ? finals.of({ ...call, distinct: false, args: distinctKeys.map((key) => key.attribute) })
      : definition.kind === 'aggregate' && definition.merge?.(checked(call.args), split, call);
    if (!expr) return undefined;
    results.push({ attribute, expr });
  }

  const keys = node.keys.map(({ attribute }) => keep(attribute));
  return {
    first: aggregate(node.child, [...node.keys, ...distinctKeys], [...partials.assignments.values()]),
    second: (input) => aggregate(input, keys, [...finals.assignments.values()]),
    finish: (input) => project(input, [...keys, ...results]),
  };
}
