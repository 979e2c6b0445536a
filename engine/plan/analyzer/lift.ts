/** Gives subqueries, generators and windows the nodes that compute them, and leaves expressions that only use columns. */
import { isPositional } from '../../functions/context.ts';
import { bindCall } from '../../functions/registry.ts';
import { attachValue, keepWhere, type Subquery } from '../decorrelation/subqueries.ts';
import {
  assign,
  type Assignment,
  conjuncts,
  contains,
  type Expr,
  idsOf,
  isCall,
  mapOperands,
  newAttribute,
  operands,
  partsOf,
  type Pending,
  replace,
  usesOnly,
  type WindowCall,
} from '../expressions.ts';
import { fingerprint } from '../fingerprint.ts';
import { extend, filter, generate, type Plan, window } from '../nodes.ts';

/** What a pending `subquery` holds. Its `args` are the left side of IN, then the values of its parameters. */
export type SubqueryDefinition = Pick<Subquery, 'use' | 'body' | 'parameters'>;

/** What a pending `element` holds. Its one argument is the array. */
export interface ElementDefinition {
  readonly outer: boolean;
}

function subqueryOf({ definition, args }: Pending): Subquery {
  const { use, body, parameters } = definition as SubqueryDefinition;
  const values = args.slice(0, args.length - parameters.length);
  const bound = parameters.map(({ variable, expr }, index) => ({
    variable,
    expr: args[values.length + index] ?? expr,
  }));
  return { use, body, values, parameters: bound };
}

export function subqueriesIn(expr: Expr): Subquery[] {
  return partsOf(expr, 'subquery').map(subqueryOf);
}

export interface Lifted {
  readonly plan: Plan;
  readonly exprs: readonly Expr[];
}

/** For keys, which are computed again wherever rows are moved by them: a row's place is first noted in a column. */
export function pin({ plan, exprs }: Lifted): Lifted {
  if (!exprs.some(isPositional)) return { plan, exprs };
  const columns = new Map(
    ['$row_index', '$partition_index'].map((name) => [name, assign('place', bindCall(name, []))]),
  );
  return {
    plan: extend(plan, [...columns.values()]),
    exprs: exprs.map((expr) =>
      replace(expr, (part) => (part.kind === 'call' ? columns.get(part.name)?.attribute : undefined)),
    ),
  };
}

export function needsLifting(expr: Expr): boolean {
  return contains(expr, ({ kind }) => kind === 'subquery' || kind === 'element' || kind === 'window');
}

class Lifter {
  readonly #start: Plan;
  readonly #done = new Map<string, Expr>();
  #plan: Plan;
  /** Windows wait, so that those with the same partitions share a node. */
  #waiting: Assignment<WindowCall>[] = [];

  constructor(plan: Plan) {
    this.#start = this.#plan = plan;
  }

  finish(): Plan {
    const groups = Map.groupBy(this.#waiting, ({ expr }) => expr.partitionBy.map(fingerprint).toSorted().join());
    const finestLast = [...groups.values()].sort((a, b) => partitionKeys(a) - partitionKeys(b));
    this.#plan = finestLast.reduce(window, this.#plan);
    this.#waiting = [];
    return this.#plan;
  }

  /** `negated` says that the expression stands under an odd number of NOTs, with only AND and OR between. */
  lift(given: Expr, negated = false): Expr {
    if (!needsLifting(given)) return given;

    const below = isCall(given, 'not') ? !negated : (isCall(given, 'and') || isCall(given, 'or')) && negated;
    const expr = mapOperands(given, (operand) => this.lift(operand, below));
    if (expr.kind !== 'window' && expr.kind !== 'subquery' && expr.kind !== 'element') return expr;

    const key = `${negated && expr.kind === 'subquery'} ${fingerprint(expr)}`;
    const lifted = this.#done.get(key) ?? this.#attach(expr, negated);
    this.#done.set(key, lifted);
    return lifted;
  }

  keepWhere(condition: Expr): void {
    const negated = isCall(condition, 'not');
    const [test] = negated ? condition.args : [condition];
    if (test?.kind === 'subquery' && subqueryOf(test).use !== 'scalar') {
      const lifted = mapOperands(test, (operand) => this.lift(operand));
      this.#plan = keepWhere(this.#rowsFor(lifted), subqueryOf(lifted), !negated);
      return;
    }
    const lifted = this.lift(condition);
    this.#plan = filter(this.finish(), [lifted]);
  }

  #rowsFor(expr: Expr) {
    const left = this.finish();
    return { left, outside: usesOnly(expr, idsOf(this.#start.output)) ? this.#start : left };
  }

  #attach(expr: WindowCall | Pending, negated: boolean): Expr {
    if (expr.kind === 'window') {
      if (!usesOnly(expr, idsOf(this.#plan.output))) this.finish();
      const pinned = pin({ plan: this.#plan, exprs: [expr] });
      const column = assign(expr.call.name, pinned.exprs[0] as WindowCall);
      this.#plan = pinned.plan;
      this.#waiting.push(column);
      return column.attribute;
    }
    if (expr.kind === 'subquery') {
      const attached = attachValue(this.#rowsFor(expr), subqueryOf(expr), negated);
      this.#plan = attached.plan;
      return attached.expr;
    }

    const element = newAttribute({ name: 'element', type: expr.type, nullable: expr.nullable });
    const [array = expr] = operands(expr);
    this.#plan = generate(this.finish(), array, element, (expr.definition as ElementDefinition).outer);
    return element;
  }
}

function partitionKeys(columns: readonly Assignment<WindowCall>[]): number {
  const count = columns[0]?.expr.partitionBy.length ?? 0;
  // A window over all the rows gathers them in one task, so it comes last.
  return count === 0 ? Number.MAX_SAFE_INTEGER : count;
}

/**
 * A plan that has the columns of this one, and over which the expressions, as given back, can be computed.
 * `first` says whether windows see the rows that generators make.
 */
export function lift(plan: Plan, given: readonly Expr[], first: 'element' | 'window' = 'element'): Lifted {
  if (!given.some(needsLifting)) return { plan, exprs: given };

  const lifter = new Lifter(plan);
  for (const part of given.flatMap((expr) => partsOf(expr, first))) lifter.lift(part);
  const exprs = given.map((expr) => lifter.lift(expr));
  return { plan: lifter.finish(), exprs };
}

/** The rows that pass a condition. The plan may give more columns than it did. */
export function keepRows(plan: Plan, condition: Expr): Plan {
  if (!needsLifting(condition)) return filter(plan, [condition]);

  const tests = conjuncts(condition);
  const seesAllRows = contains(condition, ({ kind }) => kind === 'window');
  const early = seesAllRows ? [] : tests.filter((test) => !needsLifting(test));
  const lifter = new Lifter(filter(plan, early));
  for (const test of seesAllRows ? [condition] : tests.filter(needsLifting)) lifter.keepWhere(test);
  return lifter.finish();
}
