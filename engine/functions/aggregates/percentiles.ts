/** The functions that give percentiles. They are made of those in quantiles.ts. */
import { cast, type Expr, literal, type Literal } from '../../plan/expressions.ts';
import {
  arrayOf,
  BIGINT,
  BOOLEAN,
  type DataType,
  DAY_TIME_INTERVAL,
  DOUBLE,
  isDatetime,
  isIntegral,
} from '../../plan/types.ts';
import { isInterval, YEAR_MONTH_INTERVAL } from '../../plan/types.ts';
import type { CallSite, FunctionTable, Macro } from '../definition.ts';
import { expectLiteral, expectPresentConstant, expectWithin } from '../numbers/arguments.ts';
import { expectNumeric, expectType, wrongType } from '../signatures.ts';
import { aggregateMacro, labelWithDefaults, soleOrdering, withinGroupLabel } from './building.ts';
import { FRACTIONS, type Method } from './quantiles.ts';

const ONCE = literal(1n, BIGINT);
const DEFAULT_ACCURACY = 10_000;

/** Gives `compute` the fractions that `wanted` has, and gives its array of results the shape of `wanted`. */
function atFractions(wanted: Expr, type: DataType, site: CallSite, compute: (fractions: number[]) => Expr): Expr {
  const isArray = wanted.type.kind === 'array';
  const converted = isArray ? cast(wanted, FRACTIONS) : wanted;
  const { value } = expectPresentConstant(converted, isArray ? FRACTIONS : DOUBLE, 'the percentage', site);
  const fractions = (isArray ? (value as (number | null)[]) : [value]).map(Number);
  for (const fraction of fractions) expectWithin(fraction, [0, 1], 'the percentage', site);

  const results = compute(fractions.length > 0 ? fractions : [0]);
  const shaped = site.call('$percentiles_as', results, literal(null, isArray ? arrayOf(type) : type));
  return fractions.length > 0 ? shaped : site.call('if', literal(false, BOOLEAN), shaped, literal(null, shaped.type));
}

function exact(method: Method, given: Expr, wanted: Expr, site: CallSite, frequency: Expr = ONCE, descending = false) {
  const number = isInterval(given.type)
    ? site.call('$interval_units', given)
    : cast(expectNumeric(given, site), DOUBLE);
  const intervalType = given.type.kind === 'year_month_interval' ? YEAR_MONTH_INTERVAL : DAY_TIME_INTERVAL;
  const signed = (expr: Expr) => (descending ? site.call('$negated_doubles', expr) : expr);

  return atFractions(wanted, isInterval(given.type) ? intervalType : DOUBLE, site, (fractions) =>
    signed(site.call(`$${method}_percentiles`, signed(number), literal(fractions, FRACTIONS), frequency)),
  );
}

function expectIntegral(arg: Expr, site: CallSite): Expr {
  if (!isIntegral(arg.type) && arg.type.kind !== 'void') throw wrongType(arg, '"INTEGRAL"', site);
  return expectType(arg, BIGINT, site);
}

function withinGroup(method: Method): Macro {
  return {
    ...aggregateMacro(
      [1, 1],
      ([wanted], site) => {
        const { expr, descending } = soleOrdering(site);
        return exact(method, expr, wanted, site, ONCE, descending);
      },
      ([wanted], name, _given, site) => {
        const { label, descending } = soleOrdering(site);
        return `${name}(${wanted}) ${withinGroupLabel(label, descending)}`;
      },
    ),
    accepts: ['WITHIN GROUP'],
  };
}

function expectAccuracy(given: Expr | undefined, site: CallSite): Literal {
  const accuracy = expectLiteral(
    expectIntegral(given ?? literal(BigInt(DEFAULT_ACCURACY), BIGINT), site),
    'the accuracy',
    site,
  );
  if (accuracy.value === null) throw site.mismatch('UNEXPECTED_NULL', 'the accuracy must not be NULL');
  expectWithin(Number(accuracy.value), [1, 2 ** 31 - 1], 'the accuracy', site);
  return accuracy;
}

const approximate = aggregateMacro(
  [2, 3],
  (args, site) => {
    const [given, wanted] = args;
    const keepsType = isInterval(given.type) || isDatetime(given.type) || given.type.kind === 'time';
    const value = keepsType ? given : expectNumeric(given, site);
    const accuracy = expectAccuracy(args.at(2), site);

    // Within its error of either end, Spark gives that end.
    const error = 1 / Number(accuracy.value);
    const snapped = (fraction: number) => (fraction <= error ? 0 : fraction >= 1 - error ? 1 : fraction);
    return atFractions(wanted, value.type, site, (fractions) =>
      site.call('$approximate_percentiles', value, literal(fractions.map(snapped), FRACTIONS), ONCE, accuracy),
    );
  },
  labelWithDefaults(3, DEFAULT_ACCURACY),
);

export const percentiles: FunctionTable = {
  median: aggregateMacro([1, 1], ([value], site) => exact('continuous', value, literal(0.5, DOUBLE), site)),
  percentile: aggregateMacro(
    [2, 3],
    (args, site) => exact('continuous', args[0], args[1], site, expectIntegral(args.at(2) ?? ONCE, site)),
    labelWithDefaults(3, 1),
  ),
  percentile_cont: withinGroup('continuous'),
  percentile_disc: withinGroup('discrete'),
  approx_percentile: approximate,
  percentile_approx: approximate,
};
