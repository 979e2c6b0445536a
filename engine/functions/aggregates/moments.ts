/**
 * Statistics that follow from the count, the means and the sums of products of deviations from them. The kernel's variance
 * fails on NaN and infinity and its covariance does not, so a variance is the covariance of a column with itself.
 */
import type { Expr } from '../../plan/expressions.ts';
import { DOUBLE } from '../../plan/types.ts';
import type { AggregateFunction, AggregateLowering, CallSite, FunctionTable, ScalarFunction } from '../definition.ts';
import { expectNumeric, expectType } from '../signatures.ts';
import { fieldSql, type Sql, structSql, typed } from '../sql-text.ts';
import { aggregateMacro, structType } from './building.ts';

const parts = ['n', 'meanY', 'meanX', 'yy', 'xy', 'xx'] as const;

type Moments = Record<(typeof parts)[number], Sql>;

const MOMENTS = structType(Object.fromEntries(parts.map((part) => [part, DOUBLE])));

function packed(moments: Moments): Sql {
  return structSql(parts.map((part) => typed(moments[part], DOUBLE)));
}

function unpacked(struct: Sql): Moments {
  return Object.fromEntries(parts.map((part, index) => [part, fieldSql(struct, index)])) as Moments;
}

/** Only the rows that have both values count. */
function paired(y: Sql, x: Sql): [Sql, Sql] {
  return y === x ? [y, x] : [`if(${x} IS NULL, NULL, ${y})`, `if(${y} IS NULL, NULL, ${x})`];
}

/** The mean of equal values can be off in its last digit, which would pass for spread. */
function isConstant(value: Sql, lowering: AggregateLowering): Sql {
  return `${lowering.aggregate('max', value)} - ${lowering.aggregate('min', value)} = 0`;
}

function covarianceSql(of: 'pop' | 'samp', y: Sql, x: Sql, lowering: AggregateLowering): Sql {
  const varies = `if(${isConstant(y, lowering)} OR ${isConstant(x, lowering)}, 0, 1)`;
  return `(${lowering.aggregate(`covar_${of}`, y, x)} * ${varies} + 0.0)`;
}

function momentsOf([y, x]: [Sql, Sql], lowering: AggregateLowering): Moments {
  const n = lowering.aggregate('count', y);
  const products = (a: Sql, b: Sql) => `(${covarianceSql('pop', a, b, lowering)} * ${n})`;
  const mean = (a: Sql) =>
    `if(${isConstant(a, lowering)}, ${lowering.aggregate('min', a)}, ${lowering.aggregate('avg', a)})`;
  return { n, meanY: mean(y), meanX: mean(x), yy: products(y, y), xy: products(y, x), xx: products(x, x) };
}

/** Chan's update, which stays accurate when the means are far from zero. */
function combined(a: Moments, b: Moments): Moments {
  const n = `(${a.n} + ${b.n})`;
  const [dy, dx] = [`(${b.meanY} - ${a.meanY})`, `(${b.meanX} - ${a.meanX})`];
  const products = (part: keyof Moments, d: Sql, e: Sql) =>
    `${a[part]} + ${b[part]} + ${d} * (${e} / ${n}) * ${a.n} * ${b.n}`;
  return {
    n,
    meanY: `${a.meanY} + ${dy} / ${n} * ${b.n}`,
    meanX: `${a.meanX} + ${dx} / ${n} * ${b.n}`,
    yy: products('yy', dy, dy),
    xy: products('xy', dy, dx),
    xx: products('xx', dx, dx),
  };
}

/** The moments of all the parts whose `marker` is not NULL. */
function mergedSql(part: Sql, marker: Sql, lowering: AggregateLowering): Sql {
  const [a, b] = [lowering.variable(), lowering.variable()];
  const all = lowering.aggregateWhere(`${marker} IS NOT NULL`, 'list', part);
  return `list_reduce(${all}, lambda ${a}, ${b}: ${packed(combined(unpacked(a), unpacked(b)))})`;
}

interface Statistic {
  readonly columns: 1 | 2;
  readonly of: (moments: Moments) => Sql;
  /** The same from one of the kernel's aggregates, where it has one. */
  readonly direct?: (y: Sql, x: Sql, lowering: AggregateLowering) => Sql;
}

function covariance(columns: 1 | 2, of: 'pop' | 'samp', finish = (value: Sql) => value): Statistic {
  return {
    columns,
    of: ({ n, xy }) => finish(`${xy} / nullif(${n} - ${of === 'pop' ? 0 : 1}, 0)`),
    direct: (y, x, lowering) => finish(covarianceSql(of, y, x, lowering)),
  };
}

const root = (value: Sql) => `sqrt(${value})`;
const slope = ({ xy, xx }: Moments) => `(${xy} / nullif(${xx}, 0))`;
const correlation = ({ yy, xy, xx }: Moments) => `(${xy} / nullif(sqrt(${xx} * ${yy}), 0))`;

const statistics: Record<string, Statistic> = {
  var_pop: covariance(1, 'pop'),
  var_samp: covariance(1, 'samp'),
  variance: covariance(1, 'samp'),
  stddev_pop: covariance(1, 'pop', root),
  stddev_samp: covariance(1, 'samp', root),
  stddev: covariance(1, 'samp', root),
  std: covariance(1, 'samp', root),
  covar_pop: covariance(2, 'pop'),
  covar_samp: covariance(2, 'samp'),
  corr: { columns: 2, of: correlation },
  $squares: { columns: 1, of: ({ xx }) => xx },
  regr_sxy: { columns: 2, of: ({ xy }) => xy },
  regr_slope: { columns: 2, of: slope },
  regr_intercept: { columns: 2, of: (moments) => `${moments.meanY} - ${slope(moments)} * ${moments.meanX}` },
  regr_r2: {
    columns: 2,
    of: (moments) =>
      `CASE WHEN ${moments.xx} = 0 THEN NULL WHEN ${moments.yy} = 0 THEN 1 ELSE pow(${correlation(moments)}, 2) END`,
  },
};

function statistic(name: string, { columns, of, direct }: Statistic): [string, AggregateFunction | ScalarFunction][] {
  const whole: AggregateFunction = {
    kind: 'aggregate',
    arity: [columns, columns],
    bind: (args, site) => ({ args: args.map((arg) => expectType(arg, DOUBLE, site)), type: DOUBLE }),
    lower(args, call, lowering) {
      const [y, x] = paired(args[0], args.at(1) ?? args[0]);
      if (direct) return direct(y, x, lowering);
      if (!call.distinct) return of(momentsOf([y, x], lowering));

      // The kernel's aggregates of one column would each have other rows than the distinct pairs.
      const alone = packed({ n: '1', meanY: y, meanX: x, yy: '0', xy: '0', xx: '0' });
      return lowering.share([mergedSql(alone, y, lowering)], (struct) => of(unpacked(struct)));
    },
    merge: (args, split) =>
      split.call(`$${name}`, split.call('$merged_moments', split.partial('$moments', args[0], args.at(1) ?? args[0]))),
  };
  const ofMoments: ScalarFunction = {
    kind: 'scalar',
    arity: [1, 1],
    bind: (args) => ({ args, type: DOUBLE, nullable: true }),
    lower: ([moments], _call, lowering) => lowering.share([moments], (struct) => of(unpacked(struct))),
  };
  return [
    [name, whole],
    [`$${name}`, ofMoments],
  ];
}

/** An aggregate of one column, over the rows that have the other. */
function beside(name: string, value: Expr, other: Expr, site: CallSite): Expr {
  const [number, partner] = [expectNumeric(value, site), expectNumeric(other, site)];
  return site.call(name, site.call('$case', site.call('isnotnull', partner), number));
}

export const moments: FunctionTable = {
  ...Object.fromEntries(Object.entries(statistics).flatMap(([name, row]) => statistic(name, row))),
  regr_count: aggregateMacro([2, 2], (args, site) =>
    site.call('count', ...args.map((arg) => expectNumeric(arg, site))),
  ),
  regr_avgx: aggregateMacro([2, 2], ([y, x], site) => beside('avg', x, y, site)),
  regr_avgy: aggregateMacro([2, 2], ([y, x], site) => beside('avg', y, x, site)),
  regr_sxx: aggregateMacro([2, 2], ([y, x], site) => beside('$squares', x, y, site)),
  regr_syy: aggregateMacro([2, 2], ([y, x], site) => beside('$squares', y, x, site)),
  $moments: {
    kind: 'aggregate',
    arity: [2, 2],
    bind: (args) => ({ args, type: MOMENTS }),
    lower([y, x], _call, lowering) {
      const own = momentsOf(paired(y, x), lowering);
      return `CASE WHEN ${own.n} > 0 THEN ${packed(own)} END`;
    },
    merge: (args, split) => split.call('$merged_moments', split.partial('$moments', ...args)),
  },
  $merged_moments: {
    kind: 'aggregate',
    arity: [1, 1],
    bind: (args) => ({ args, type: MOMENTS }),
    lower: ([part], _call, lowering) => mergedSql(part, part, lowering),
    merge: ([part], split) => split.call('$merged_moments', split.partial('$merged_moments', part)),
  },
};
