/** Turns one aggregate into two, the first of which can run on any part of the rows. */
import { checked, type Split } from '../../functions/definition.ts';
import { bindCall, definitionOf, plannerOrigin } from '../../functions/registry.ts';
import {
  type AggregateCall,
  and,
  assign,
  type Assignment,
  type Expr,
  keep,
  literal,
  newAttribute,
} from '../expressions.ts';
import { fingerprint } from '../fingerprint.ts';
import { aggregate, type Aggregate, generate, type Plan, project } from '../nodes.ts';
import { BIGINT } from '../types.ts';

export interface TwoSteps {
  /** The first aggregate, over the original's input. */
  readonly first: (input: Plan) => Aggregate;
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

/** How DISTINCT aggregates become plain ones, over a first step that has their arguments among its keys. */
interface Distincts {
  readonly keys: readonly Assignment[];
  readonly input: (rows: Plan) => Plan;
  /** Which rows of `input` the other aggregates take, unless it is all. */
  readonly plainRows?: Expr;
  readonly over: (call: AggregateCall) => AggregateCall;
}

function spelling({ args, filter }: AggregateCall): string {
  return [...args.filter(({ kind }) => kind !== 'literal').map(fingerprint), filter && fingerprint(filter)].join();
}

/** With several lists of arguments, or a FILTER, each row is repeated for each list, and once for the other aggregates. */
function distinctsOf(calls: readonly AggregateCall[]): Distincts {
  const lists = [...Map.groupBy(calls, spelling).values()].flatMap((same) => same.slice(0, 1));
  const repeats = lists.length > 1 || lists.some(({ filter }) => filter);
  const copy = newAttribute({ name: 'copy', type: BIGINT, nullable: false });
  const isCopy = (index: number) => bindCall('=', [copy, literal(BigInt(index), BIGINT)]);

  const groups = new Map(
    lists.map((call, index) => {
      const taken = and([isCopy(index + 1), ...(call.filter ? [call.filter] : [])]);
      const values = call.args.filter(({ kind }) => kind !== 'literal');
      const keys = values.map((value) => assign('distinct', repeats ? bindCall('$case', [taken, value]) : value));
      return [spelling(call), { keys, taken: repeats ? [assign('taken', taken)] : [] }];
    }),
  );

  return {
    keys: [...groups.values()].flatMap(({ keys, taken }) => [...keys, ...taken]),
    input: (rows) =>
      repeats ? generate(rows, bindCall('$indexes', [literal(BigInt(lists.length + 1), BIGINT)]), copy) : rows,
    ...(repeats && { plainRows: isCopy(0) }),
    over(call) {
      const { keys = [], taken = [] } = groups.get(spelling(call)) ?? {};
      const columns = keys.map(({ attribute }) => attribute).values();
      const args = call.args.map((arg) => (arg.kind === 'literal' ? arg : (columns.next().value ?? arg)));
      return { ...call, distinct: false, args, filter: taken[0]?.attribute };
    },
  };
}

/** Gives nothing if an aggregate cannot be merged. */
export function splitAggregate(node: Aggregate): TwoSteps | undefined {
  const distincts = distinctsOf(node.aggregates.map(({ expr }) => expr).filter((call) => call.distinct));
  const [partials, finals] = [new Columns(), new Columns()];

  const results: Assignment[] = [];
  for (const { attribute, expr: call } of node.aggregates) {
    const definition = definitionOf(call.name);
    const tests = [distincts.plainRows, call.filter].filter((test) => test !== undefined);
    const filter = tests.length > 0 ? and(tests) : undefined;
    const bind = (name: string, args: Expr[]) => bindCall(name, args, plannerOrigin(name, call.ansi));
    const split: Split = {
      partial: (name, ...args) => partials.of({ ...(bind(name, args) as AggregateCall), filter }),
      call: (name, ...args) => finals.of(bind(name, args)),
    };
    const expr = call.distinct
      ? finals.of(distincts.over(call))
      : definition.kind === 'aggregate' && definition.merge?.(checked(call.args), split, call);
    if (!expr) return undefined;
    results.push({ attribute, expr });
  }

  const keys = node.keys.map(({ attribute }) => keep(attribute));
  return {
    first: (input) =>
      aggregate(distincts.input(input), [...node.keys, ...distincts.keys], [...partials.assignments.values()]),
    second: (input) => aggregate(input, keys, [...finals.assignments.values()]),
    finish: (input) => project(input, [...keys, ...results]),
  };
}
