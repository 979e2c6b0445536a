import { types as runtime } from 'node:util';

import { checkChoice, checkRange, invalidArgument, listOf } from '../../errors/arguments.ts';
import { orderResult } from '../../plan/analyzer/over-result.ts';
import { isNumeric } from '../../plan/types.ts';
import { operator } from '../../sql/operators.ts';
import type { SqlValue } from '../../values/user-values.ts';
import { Column, type ColumnOrName } from '../columns/column.ts';
import { listSyntax, nameSyntax, orderSyntax, syntax } from '../columns/syntax.ts';
import { collect_list, count } from '../functions/aggregates.ts';
import { coalesce, col, desc, lit, nanvl } from '../functions/basics.ts';
import { struct } from '../functions/collections.ts';
import { corr, covar_samp, percentile_approx } from '../functions/statistics.ts';
import { regexp_replace } from '../functions/text.ts';
import { type Frame, groupedBy, type Wrap } from './frame.ts';
import { joined } from './join.ts';
import { DataFrameNaFunctions } from './missing-values.ts';
import { pivoted, pivotValues } from './pivot.ts';
import { sampledBy } from './sampling.ts';

const GREATEST_ACCURACY = 2 ** 31 - 1;

/** The value is collected inside a struct, so that NULL can be among the results. */
function commonest(frame: Frame, name: string, most: number): Frame {
  const key = col(name);
  return frame
    .select(listSyntax([key.as('value'), count('*').as('rows')]), groupedBy([key[syntax]]))
    .derive((relation, environment) => orderResult(relation, orderSyntax([desc('rows'), 'value']), environment))
    .limit(most)
    .select(listSyntax([collect_list(struct('value')).getField('value').as(`${name}_freqItems`)]));
}

/** What a DataFrame's `stat` gives. */
export class DataFrameStatFunctions<Result> {
  readonly #frame: Frame;
  readonly #wrap: Wrap<Result>;

  constructor(frame: Frame, wrap: Wrap<Result>) {
    this.#frame = frame;
    this.#wrap = wrap;
  }

  /** Values whose ranks are within `relativeError` of the probabilities. NULL and NaN are left out; no values give `[]`. */
  approxQuantile(name: string, probabilities: readonly number[], relativeError: number): Promise<number[]>;
  approxQuantile(
    names: readonly string[],
    probabilities: readonly number[],
    relativeError: number,
  ): Promise<number[][]>;
  async approxQuantile(names: string | readonly string[], probabilities: readonly number[], relativeError: number) {
    const error = checkRange(relativeError, [0, Infinity], 'The relative error');
    const accuracy = Math.max(1, Math.min(GREATEST_ACCURACY, Math.ceil(1 / error)));
    const quantiles = listOf(names).map((name) =>
      percentile_approx(nanvl(this.#numbers(name), lit(null)), probabilities, accuracy),
    );

    const [row = []] = await this.#frame.select(listSyntax([count('*'), quantiles])).rows();
    const results = row.slice(1).map((values) => (values ?? []) as number[]);
    return typeof names === 'string' ? results.flat() : results;
  }

  /** Pearson's correlation. As in Spark, NULL counts as 0. */
  async corr(first: string, second: string, method: 'pearson' = 'pearson'): Promise<number> {
    checkChoice(method, ['pearson'], 'The method of corr');
    return (await this.#ofPair(corr, first, second)) ?? NaN;
  }

  /** The sample covariance. As in Spark, NULL counts as 0. */
  async cov(first: string, second: string): Promise<number> {
    return (await this.#ofPair(covar_samp, first, second)) ?? 0;
  }

  /** How often each pair of values occurs: a row for each value of the first column, and a column for each of the second. */
  async crosstab(first: string, second: string): Promise<Result> {
    const text = (name: string) => coalesce(col(name).cast('string'), lit('null'));
    const heading = regexp_replace(text(second), '`', '')[syntax];
    const values = await pivotValues(this.#frame, heading);

    const clause = { columns: [heading], values, aggregates: [count('*')[syntax]] };
    const counts = pivoted(this.#frame, [text(first).as(`${first}_${second}`)[syntax]], clause);
    return new DataFrameNaFunctions(counts, this.#wrap).fill(0);
  }

  /** One row, with each column's 1 / `support` commonest values: all that are in that share of the rows, and perhaps more. */
  freqItems(names: readonly string[], support = 0.01): Result {
    const most = Math.floor(1 / checkRange(support, [1e-4, 1], 'The support'));
    if (names.length === 0) throw invalidArgument('freqItems needs at least one column.');
    const lists = names.map((name) => commonest(this.#frame, name, most));
    return this.#wrap(lists.reduce((left, right) => joined(left, right, undefined, 'cross')));
  }

  /** A sample with a fraction for each value of the column, and 0 for the rest. Keys other than strings need a `Map`. */
  sampleBy(
    column: ColumnOrName,
    fractions: ReadonlyMap<SqlValue, number> | Readonly<Record<string, number>>,
    seed?: number,
  ): Result {
    const entries = runtime.isMap(fractions) ? [...fractions] : Object.entries(fractions);
    const stratum = new Column(nameSyntax(column));
    const branches = entries.flatMap(([value, fraction]) => [
      stratum.eqNullSafe(value),
      lit(checkRange(fraction, [0, 1], "A sample's fraction")),
    ]);
    const chance = branches.length > 0 ? new Column(operator('$case', listSyntax(branches))) : lit(0);
    return this.#wrap(sampledBy(this.#frame, chance, seed));
  }

  #numbers(name: string): Column {
    if (isNumeric(this.#frame.resolve(nameSyntax(name)).type)) return col(name).cast('double');
    throw invalidArgument(`This statistic needs a numeric column, which ${name} is not.`);
  }

  async #ofPair(aggregate: typeof corr, first: string, second: string): Promise<number | null> {
    const filled = (name: string) => coalesce(this.#numbers(name), lit(0));
    const [row] = await this.#frame.select([aggregate(filled(first), filled(second))[syntax]]).rows();
    return row?.[0] as number | null;
  }
}
