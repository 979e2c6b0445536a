import { bindCall } from '../../functions/registry.ts';
import { assign, type Assignment, type Expr, literal, mapOperands, newAttribute, TRUE } from '../expressions.ts';
import { aggregate, type Aggregate, extend, join, noRows, type Plan } from '../nodes.ts';

export function isWholeAggregate(plan: Plan): plan is Aggregate {
  return plan.kind === 'aggregate' && plan.keys.length === 0;
}

/**
 * Gives each row of `rows` the columns of an aggregate with no keys, from the group of `grouped` that it matches. A row that
 * matches none gets what the aggregate gives for no rows, which for a count is not NULL.
 */
export function withAggregates(
  rows: Plan,
  { aggregates }: Aggregate,
  grouped: (aggregates: Aggregate['aggregates']) => { plan: Plan; condition: Expr },
): Plan {
  const inner = aggregates.map(({ attribute, expr }) => ({ attribute: newAttribute(attribute), expr }));
  const { plan, condition } = grouped(inner);

  const ofNothing: Aggregate['aggregates'][number][] = [];
  const columns = inner.map(({ attribute: found, expr: call }, index): Assignment => {
    const attribute = aggregates[index]?.attribute ?? found;
    if (call.nullable) return { attribute, expr: found };
    if (call.name === 'count') return { attribute, expr: bindCall('coalesce', [found, literal(0n, call.type)]) };

    const empty = assign(
      call.name,
      mapOperands(call, (arg) => (arg.kind === 'literal' ? arg : literal(null, arg.type))),
    );
    ofNothing.push(empty);
    return { attribute, expr: bindCall('coalesce', [found, empty.attribute]) };
  });

  const matched = join('left', rows, plan, condition);
  const empties = aggregate(noRows([]), [], ofNothing);
  return extend(ofNothing.length > 0 ? join('inner', matched, empties, TRUE) : matched, columns);
}
