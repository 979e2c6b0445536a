/** How a column's values are distributed: skewness, kurtosis and histograms. */
import { present } from '../../errors/error.ts';
import { cast, type Expr, literal } from '../../plan/expressions.ts';
import {
  arrayOf,
  type DataType,
  DOUBLE,
  INT,
  isDatetime,
  isFloating,
  isInterval,
  storageType,
} from '../../plan/types.ts';
import { parseDecimal, rescale } from '../../values/decimal.ts';
import type { Value } from '../../values/value.ts';
import type { CallSite, FunctionTable } from '../definition.ts';
import { expectPresentConstant, expectWithin } from '../numbers/arguments.ts';
import { expectNumeric, expectType } from '../signatures.ts';
import { fieldSql, type Sql } from '../sql-text.ts';
import { aggregateMacro, structType } from './building.ts';
import { folding, hosted, mergedBy } from './folding.ts';
import { JavaRandom } from './java-random.ts';

/** The count, the mean, and the sums of the second to fourth powers of the deviations from it. */
type CentralMoments = [n: number, mean: number, m2: number, m3: number, m4: number];

const CENTRAL_MOMENTS = structType({ n: DOUBLE, mean: DOUBLE, m2: DOUBLE, m3: DOUBLE, m4: DOUBLE });

function withValue([before, mean, a2, a3, a4]: CentralMoments, value: number): CentralMoments {
  const [n, delta] = [before + 1, value - mean];
  const share = delta / n;
  const m2 = a2 + delta * (delta - share);
  const m3 = a3 - 3 * share * m2 + delta * (delta * delta - share * share);
  const m4 =
    a4 - 4 * share * m3 - 6 * (share * share) * m2 + delta * (delta * (delta * delta) - share * (share * share));
  return [n, mean + share, m2, m3, m4];
}

/** Pébay's update. */
function withPart([a, meanA, a2, a3, a4]: CentralMoments, [b, meanB, b2, b3, b4]: CentralMoments): CentralMoments {
  const [n, delta] = [a + b, meanB - meanA];
  const share = delta / n;
  const spread = delta * share * a * b;
  return [
    n,
    meanA + share * b,
    a2 + b2 + spread,
    a3 + b3 + spread * share * (a - b) + 3 * share * (a * b2 - b * a2),
    a4 +
      b4 +
      share ** 2 * (spread * (a * a - a * b + b * b) + 6 * (a * a * b2 + b * b * a2)) +
      4 * share * (a * b3 - b * a3),
  ];
}

function ofCentralMoments(name: string, sql: (n: Sql, m2: Sql, m3: Sql, m4: Sql) => Sql): FunctionTable {
  return {
    [name]: aggregateMacro([1, 1], ([value], site) =>
      site.call(`$${name}`, site.call('$central_moments', expectType(value, DOUBLE, site))),
    ),
    [`$${name}`]: {
      kind: 'scalar',
      arity: [1, 1],
      bind: (args) => ({ args, type: DOUBLE, nullable: true }),
      lower: ([moments], _call, lowering) =>
        lowering.share([moments], (all) =>
          sql(fieldSql(all, 0), `nullif(${fieldSql(all, 2)}, 0)`, fieldSql(all, 3), fieldSql(all, 4)),
        ),
    },
  };
}

type Bin = [centre: number, height: number];

const BINS = arrayOf(structType({ x: DOUBLE, y: DOUBLE }));
/** Spark chooses among equally close bins with a generator that has this seed. */
const TIE_SEED = 31183n;

function joinClosest(bins: Bin[], ties: JavaRandom): void {
  let [closest, least, tied] = [1, Infinity, 0];
  for (let index = 1; index < bins.length; index++) {
    const gap = (bins[index]?.[0] ?? 0) - (bins[index - 1]?.[0] ?? 0);
    if (gap < least) [closest, least, tied] = [index, gap, 1];
    else if (gap === least && ties.unit() <= 1 / ++tied) closest = index;
  }
  const [[x, y], [nextX, nextY]] = [present(bins[closest - 1], 'bin'), present(bins[closest], 'bin')];
  const height = y + nextY;
  bins.splice(closest - 1, 2, [x * (y / height) + (nextX / height) * nextY, height]);
}

/** The streaming histogram of Ben-Haim and Tom-Tov. */
function histogram(points: readonly Bin[], most: number): Bin[] | null {
  const [bins, ties]: [Bin[], JavaRandom] = [[], new JavaRandom(TIE_SEED)];
  for (const [x, y] of points) {
    const above = bins.findIndex(([centre]) => centre >= x);
    const bin = bins[above];
    if (bin?.[0] === x) bin[1] += y;
    else bins.splice(above < 0 ? bins.length : above, 0, [x, y]);
    if (bins.length > most) joinClosest(bins, ties);
  }
  return bins.length > 0 ? bins : null;
}

function centreAs(type: DataType, centre: number): Value {
  if (isFloating(type)) return centre;
  if (type.kind === 'decimal') return rescale(present(parseDecimal(String(centre)), 'centre'), type.scale);
  const { kind } = storageType(type);
  return kind === 'bigint' || kind.startsWith('timestamp') ? BigInt(Math.trunc(centre)) : Math.trunc(centre);
}

function histogramOf(given: Expr, count: Expr, site: CallSite): Expr {
  const value = isInterval(given.type) || isDatetime(given.type) ? given : expectNumeric(given, site);
  const most = expectPresentConstant(count, INT, 'the number of bins', site);
  expectWithin(Number(most.value), [2, 2 ** 31 - 1], 'the number of bins', site);
  const type = arrayOf(structType({ x: value.type, y: DOUBLE }));
  return site.call(
    '$bins_as',
    site.call('$bins', value.type.kind === 'decimal' ? cast(value, DOUBLE) : value, most),
    literal([], type),
  );
}

export const shapes: FunctionTable = {
  ...ofCentralMoments('skewness', (n, m2, m3) => `sqrt(${n}) * ${m3} / sqrt(${m2} * ${m2} * ${m2})`),
  ...ofCentralMoments('kurtosis', (n, m2, _m3, m4) => `${n} * ${m4} / (${m2} * ${m2}) - 3`),
  $central_moments: folding({
    arity: [1, 1],
    bind: (args) => ({ args, type: CENTRAL_MOMENTS }),
    run: () => (values: number[]) => (values.length > 0 ? values.reduce(withValue, [0, 0, 0, 0, 0]) : null),
    merge: mergedBy('$merged_central_moments'),
  }),
  $merged_central_moments: folding({
    arity: [1, 1],
    bind: (args) => ({ args, type: CENTRAL_MOMENTS }),
    run: () => (parts: CentralMoments[]) => (parts.length > 0 ? parts.reduce(withPart) : null),
  }),
  histogram_numeric: aggregateMacro([2, 2], ([value, count], site) => histogramOf(value, count, site)),
  /** For times and intervals, the centres are in the units in which those are stored. */
  $bins: folding({
    arity: [2, 2],
    bind: (args) => ({ args, type: BINS }),
    run: () => (values: (number | bigint)[], most: number) =>
      histogram(
        values.map((value) => [Number(value), 1]),
        most,
      ),
    merge: mergedBy('$merged_bins'),
  }),
  $merged_bins: folding({
    arity: [2, 2],
    bind: (args) => ({ args, type: BINS }),
    run: () => (parts: Bin[][], most: number) => histogram(parts.flat(), most),
  }),
  $bins_as: hosted({
    arity: [2, 2],
    bind: ([bins, { type }]) => ({ args: [bins], type }),
    run({ type }) {
      const bin = type.kind === 'array' ? type.element : type;
      const centre = (bin.kind === 'struct' ? bin.fields[0]?.type : undefined) ?? DOUBLE;
      return (bins: Bin[]) => bins.map(([x, y]) => [centreAs(centre, x), y]);
    },
  }),
};
