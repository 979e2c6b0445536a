/** Functions of a row's place among others: in its window, or in the grouping sets. */
import { RingsideError } from '../errors/error.ts';
import { type Expr, intLiteral, literal } from '../plan/expressions.ts';
import { BIGINT, BOOLEAN, type DataType, DOUBLE, INT, TINYINT } from '../plan/types.ts';
import type { AggregateFunction, CallSite, FunctionTable } from './definition.ts';
import { expectType, wrongType } from './signatures.ts';

function ranking(name: string, type: DataType, label = name): AggregateFunction {
  return {
    kind: 'aggregate',
    window: 'ranking',
    arity: [0, 0],
    label: () => `${label}()`,
    bind: (args) => ({ args, type, nullable: false }),
    lower: (_args, _call, lowering) => lowering.aggregate(name),
  };
}

function constantInt(arg: Expr, what: string, site: CallSite): number | null {
  const value = site.constant(expectType(arg, INT, site));
  if (value === undefined) throw site.mismatch('NON_FOLDABLE_INPUT', `its ${what} must be a constant`);
  return value as number | null;
}

function positiveInt(arg: Expr, what: string, site: CallSite): Expr {
  const value = constantInt(arg, what, site) ?? 0;
  if (value < 1) throw site.mismatch('VALUE_OUT_OF_RANGE', `its ${what} must be at least 1`);
  return intLiteral(value);
}

function nullTreatment(flag: Expr | undefined): string {
  return flag?.kind === 'literal' && flag.value === true ? ' IGNORE NULLS' : '';
}

function neighbour(name: 'lag' | 'lead'): AggregateFunction {
  return {
    kind: 'aggregate',
    window: 'ranking',
    arity: [1, 3],
    accepts: ['IGNORE NULLS'],
    label: (args) => `${name}(${args[0]}, ${args.at(1) ?? 1}, ${args.at(2) ?? 'NULL'})`,
    bind(args, site) {
      const [{ type }] = args;
      const offset = intLiteral(constantInt(args.at(1) ?? intLiteral(1), 'offset', site) ?? 0);
      const fallback = expectType(args.at(2) ?? literal(null, type), type, site);
      return { args: [args[0], offset, fallback, literal(site.ignoreNulls === true, BOOLEAN)], type };
    },
    lower: ([value, offset, fallback], { args }, lowering) =>
      lowering.aggregate(name, value, offset, fallback + nullTreatment(args[3])),
  };
}

/** Analysis puts what the grouping sets say in its place. */
function groupingMark(arity: AggregateFunction['arity'], type: DataType): AggregateFunction {
  return {
    kind: 'aggregate',
    arity,
    bind: (args) => ({ args, type, nullable: false }),
    lower() {
      throw new RingsideError('UNSUPPORTED_GROUPING_EXPRESSION', 'grouping and grouping_id cannot be used with OVER.');
    },
  };
}

export const windows: FunctionTable = {
  row_number: ranking('row_number', INT),
  rank: ranking('rank', INT, 'RANK'),
  dense_rank: ranking('dense_rank', INT, 'DENSE_RANK'),
  percent_rank: ranking('percent_rank', DOUBLE, 'PERCENT_RANK'),
  cume_dist: ranking('cume_dist', DOUBLE),
  ntile: {
    kind: 'aggregate',
    window: 'ranking',
    arity: [0, 1],
    label: (args) => `ntile(${args.at(0) ?? 1})`,
    bind(args, site) {
      const buckets = args.at(0) ?? intLiteral(1);
      if (buckets.type.kind !== 'int') throw wrongType(buckets, '"INT"', site);
      return { args: [positiveInt(buckets, 'number of buckets', site)], type: INT, nullable: false };
    },
    lower: ([buckets], _call, lowering) => lowering.aggregate('ntile', buckets),
  },
  lag: neighbour('lag'),
  lead: neighbour('lead'),
  nth_value: {
    kind: 'aggregate',
    window: 'framed',
    arity: [2, 2],
    accepts: ['IGNORE NULLS'],
    label: (args, _name, _given, site) => `nth_value(${args.join(', ')})${site.ignoreNulls ? ' ignore nulls' : ''}`,
    bind: ([value, offset], site) => ({
      args: [value, positiveInt(offset, 'offset', site), literal(site.ignoreNulls === true, BOOLEAN)],
      type: value.type,
    }),
    lower: ([value, offset], { args }, lowering) =>
      lowering.aggregate('nth_value', value, offset + nullTreatment(args[2])),
  },
  grouping: groupingMark([1, 1], TINYINT),
  grouping_id: groupingMark([0, Infinity], BIGINT),
};
