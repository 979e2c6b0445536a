/**
 * Turns a correlated plan into one that gives its rows for all values of the parameters at once, each row with the values
 * that it is for (Neumann and Kemper, "Unnesting Arbitrary Queries"). It may give rows for values that never occur.
 */
import { unsupported } from '../../errors/error.ts';
import { bindCall } from '../../functions/registry.ts';
import {
  type AggregateCall,
  and,
  assign,
  type Attribute,
  type Expr,
  intLiteral,
  isCall,
  keep,
  mapOrders,
  type SortOrder,
  TRUE,
  type WindowCall,
} from '../expressions.ts';
import {
  aggregate,
  type Aggregate,
  extend,
  filter,
  join,
  type Join,
  type Limit,
  type Plan,
  project,
  union,
  type Union,
  window,
} from '../nodes.ts';
import { mapChildren, mapExpressions } from '../traversal.ts';
import { renumber } from '../renumber.ts';
import { isCorrelated, type Parameter, substituter, usesAny } from './correlation.ts';
import { pullUp } from './pull-up.ts';
import { withAggregates } from './whole-aggregate.ts';

export interface Unnested {
  /** Gives the original's columns and `keys`, and perhaps more. */
  readonly plan: Plan;
  /** A column for each parameter. */
  readonly keys: readonly Attribute[];
  /** The order that the original's rows had. */
  readonly orders?: readonly SortOrder[] | undefined;
}

export function sameKeys(left: readonly Expr[], right: readonly Expr[]): Expr {
  return and(left.map((key, index) => bindCall('<=>', [key, right[index] ?? key])));
}

export class Unnester {
  readonly #parameters: readonly Parameter[];
  readonly #outside: Plan;

  /** The parameters' expressions are over `outside`. */
  constructor(parameters: readonly Parameter[], outside: Plan) {
    this.#parameters = parameters;
    this.#outside = outside;
  }

  unnest(plan: Plan): Unnested {
    const { core, conditions, computed } = pullUp(plan, this.#parameters);
    const keyed = isCorrelated(core, this.#parameters) ? this.#node(core) : this.#keyed(core, conditions);

    const bind = substituter(this.#parameters, keyed.keys);
    const columns = computed.map(({ attribute, expr }) => ({ attribute, expr: bind(expr) }));
    return { ...keyed, plan: extend(filter(keyed.plan, conditions.map(bind)), columns) };
  }

  /** Each combination of values that the parameters have. */
  #domain(): Unnested {
    const keys = this.#parameters.map(({ expr }) => assign('outer', expr));
    const { plan } = renumber(aggregate(this.#outside, keys, []));
    return { plan, keys: plan.output };
  }

  /** Where the conditions equate every parameter with something of the plan's own, the rows outside need not be read. */
  #keyed(plan: Plan, conditions: readonly Expr[]): Unnested {
    const equalities = conditions.flatMap((test) => (isCall(test, '=') || isCall(test, '<=>') ? [test.args] : []));
    const own = this.#parameters.flatMap(({ variable }) => {
      const equal = equalities
        .flatMap((sides) => [sides, sides.toReversed()])
        .find(([a, b]) => a?.kind === 'variable' && a.id === variable.id && b && !usesAny(b, this.#parameters))?.[1];
      return equal ? [assign('outer', equal)] : [];
    });
    if (own.length === this.#parameters.length) {
      return { plan: extend(plan, own), keys: own.map(({ attribute }) => attribute) };
    }

    const domain = this.#domain();
    return { plan: join('inner', plan, domain.plan, TRUE), keys: domain.keys };
  }

  #node(node: Plan): Unnested {
    switch (node.kind) {
      case 'aggregate':
        return node.keys.length > 0 ? this.grouped(node) : this.#wholeAggregate(node);
      case 'limit':
        return this.#limit(node);
      case 'join':
        return this.#join(node);
      case 'union':
        return this.#union(node);
      case 'sort': {
        const input = this.unnest(node.child);
        return { ...input, orders: mapOrders(node.orders, substituter(this.#parameters, input.keys)) };
      }
      case 'window': {
        const input = this.unnest(node.child);
        const columns = node.columns.map(({ attribute, expr }) => ({
          attribute,
          expr: { ...expr, partitionBy: [...expr.partitionBy, ...input.keys] },
        }));
        return this.#over(window(node.child, columns), input);
      }
      case 'project': {
        const input = this.unnest(node.child);
        return this.#over(project(node.child, [...node.columns, ...input.keys.map(keep)]), input);
      }
      case 'filter':
      case 'generate':
        return this.#over(node, this.unnest(node.child));
      default:
        throw unsupported('Using a column of the outer query in a recursive part of a subquery');
    }
  }

  /** For a node that passes its input's columns on. */
  #over(node: Plan, input: Unnested): Unnested {
    const bound = mapExpressions(node, substituter(this.#parameters, input.keys));
    return { plan: mapChildren(bound, () => input.plan), keys: input.keys };
  }

  /** The aggregate for each value of the parameters that has any rows. */
  grouped(node: Aggregate): Unnested {
    const input = this.unnest(node.child);
    const keyed = aggregate(input.plan, [...node.keys, ...input.keys.map(keep)], node.aggregates);
    return { plan: mapExpressions(keyed, substituter(this.#parameters, input.keys)), keys: input.keys };
  }

  #wholeAggregate(node: Aggregate): Unnested {
    const domain = this.#domain();
    const plan = withAggregates(domain.plan, node, (aggregates) => {
      const groups = this.grouped({ ...node, aggregates });
      return { plan: groups.plan, condition: sameKeys(domain.keys, groups.keys) };
    });
    return { plan, keys: domain.keys };
  }

  #limit({ child, count, offset }: Limit): Unnested {
    const input = this.unnest(child);
    const call = bindCall('row_number', []) as AggregateCall;
    const place = assign<WindowCall>('place', {
      kind: 'window',
      call,
      type: call.type,
      nullable: false,
      partitionBy: input.keys,
      orderBy: input.orders ?? [],
    });
    const atMost = (rows: number) => bindCall('<=', [place.attribute, intLiteral(Math.min(rows, 2 ** 31 - 1))]);
    const conditions = [
      ...(offset > 0 ? [bindCall('not', [atMost(offset)])] : []),
      ...(count === undefined ? [] : [atMost(count + offset)]),
    ];
    return { ...input, plan: filter(window(input.plan, [place]), conditions) };
  }

  #join({ type, left, right, condition }: Join): Unnested {
    if (type === 'right') return this.#join(join('left', right, left, condition));
    if (type === 'inner' && !isCorrelated(left, this.#parameters))
      return this.#join(join(type, right, left, condition));

    const first = this.unnest(left);
    const test = substituter(this.#parameters, first.keys)(condition);
    if (type !== 'full' && !isCorrelated(right, this.#parameters)) {
      return { plan: join(type, first.plan, right, test), keys: first.keys };
    }

    const second = this.unnest(right);
    const plan = join(type, first.plan, second.plan, and([sameKeys(first.keys, second.keys), test]));
    if (type !== 'full') return { plan, keys: first.keys };

    const keys = first.keys.map((key, index) =>
      assign('outer', bindCall('coalesce', [key, second.keys[index] ?? key])),
    );
    return { plan: extend(plan, keys), keys: keys.map(({ attribute }) => attribute) };
  }

  #union({ children, output }: Union): Unnested {
    const all = union(
      children.map((child) => {
        const { plan, keys } = this.unnest(child);
        return project(plan, [...child.output, ...keys].map(keep));
      }),
    );
    const keys = all.output.slice(output.length);
    return { plan: { ...all, output: [...output, ...keys] }, keys };
  }
}
