import { checkCount, invalidArgument } from '../../errors/arguments.ts';
import { unsupported } from '../../errors/error.ts';
import { distinct } from '../../plan/analyzer/grouping.ts';
import { applyHint, repartition, tableHints } from '../../plan/analyzer/layout.ts';
import { filterResult, orderResult } from '../../plan/analyzer/over-result.ts';
import type { Repartition } from '../../plan/nodes.ts';
import { parseExpression } from '../../sql/parse.ts';
import type { Expression } from '../../sql/syntax.ts';
import type { Column, ColumnOrName } from '../columns/column.ts';
import { frame } from '../columns/subqueries.ts';
import { type List, nameSyntax, orderSyntax, type SortOrder, valueSyntax } from '../columns/syntax.ts';
import { ColumnMethods } from './column-methods.ts';
import { oneRowForEach } from './duplicates.ts';
import { sampled, type SampleOptions, splitAtRandom } from './sampling.ts';

type SortKey = ColumnOrName | SortOrder;

/** Only a number that has a place in some text is taken for a count. */
function hintSyntax(given: ColumnOrName | number): Expression {
  return typeof given === 'number' ? { ...valueSyntax(given), position: { line: 1, column: 0 } } : nameSyntax(given);
}

/** The methods of a DataFrame that choose its rows, order them, and lay them out in partitions. */
export abstract class RowMethods extends ColumnMethods {
  /** Keeps the rows for which the condition, a column or SQL, is true. */
  where(condition: Column | string): this {
    const written = typeof condition === 'string' ? parseExpression(condition) : nameSyntax(condition);
    const test = this[frame].lineage.follow(written);
    return this.wrap(this[frame].derive((relation, environment) => filterResult(relation, test, environment)));
  }

  filter(condition: Column | string): this {
    return this.where(condition);
  }

  distinct(): this {
    return this.wrap(this[frame].derive(distinct));
  }

  /** Of the rows that agree in these columns, or in all, it keeps one, whole. Which one is not defined. */
  dropDuplicates(...names: List<string>): this {
    return names.length === 0 ? this.distinct() : this.wrap(oneRowForEach(this[frame], names.flat()));
  }

  limit(count: number): this {
    return this.wrap(this[frame].limit(checkCount(count, 'limit')));
  }

  /** Skips the first rows. */
  offset(count: number): this {
    return this.wrap(this[frame].limit(undefined, checkCount(count, 'offset')));
  }

  /** Takes each row with this chance. A seed gives the same rows again, but not those that Spark would choose. */
  sample(options: SampleOptions): this;
  sample(fraction: number, seed?: number): this;
  sample(withReplacement: boolean, fraction: number, seed?: number): this;
  sample(first: SampleOptions | number | boolean, second?: number, third?: number): this {
    if (typeof first === 'object') return this.wrap(sampled(this[frame], first));
    if (typeof first === 'number') return this.sample({ fraction: first, seed: second });
    return this.sample({ withReplacement: first, fraction: second ?? NaN, seed: third });
  }

  /** Deals each row to exactly one part, by chances in proportion to the weights. Computing a part shuffles. */
  randomSplit<const Weights extends readonly number[]>(weights: Weights, seed?: number) {
    const parts = splitAtRandom(this[frame], weights, seed).map((part) => this.wrap(part));
    return parts as { -readonly [Index in keyof Weights]: this };
  }

  orderBy(...keys: List<SortKey>): this {
    return this.#sorted(keys, { local: false });
  }

  sort(...keys: List<SortKey>): this {
    return this.orderBy(...keys);
  }

  /** Orders each partition by itself, with no shuffle. */
  sortWithinPartitions(...keys: List<SortKey>): this {
    return this.#sorted(keys, { local: true });
  }

  #sorted(keys: List<SortKey>, reach: { local: boolean }): this {
    const items = this[frame].lineage.follow(orderSyntax(keys));
    if (items.length === 0) throw invalidArgument('A sort needs at least one column.');
    return this.wrap(this[frame].derive((relation, environment) => orderResult(relation, items, environment, reach)));
  }

  /** Rows that agree in the columns go to one partition. With no columns, they are dealt out evenly. */
  repartition(countOrColumn: number | ColumnOrName, ...columns: List<ColumnOrName>): this {
    return this.#laidOut('hash', countOrColumn, columns);
  }

  /** Each partition gets a range of the keys. The bounds come from a sample. */
  repartitionByRange(countOrKey: number | SortKey, ...keys: List<SortKey>): this {
    if (typeof countOrKey === 'number' && keys.flat().length === 0) {
      throw invalidArgument('repartitionByRange needs at least one column.');
    }
    return this.#laidOut('range', countOrKey, keys);
  }

  /** Joins partitions, with no shuffle, until there are at most this many. */
  coalesce(count: number): this {
    return this.#laidOut('coalesce', checkCount(count, 'coalesce'), []);
  }

  #laidOut(scheme: Repartition['scheme'], first: number | SortKey, rest: List<SortKey>): this {
    const [count, given] = typeof first === 'number' ? [first, rest] : [undefined, [first, ...rest]];
    const layout = { scheme, count, keys: this[frame].lineage.follow(orderSyntax(given)) };
    return this.wrap(this[frame].derive((relation, environment) => repartition(relation, layout, environment)));
  }

  /** One of SQL's hints, such as `hint('broadcast')` or `hint('repartition', 8, 'site')`. */
  hint(name: string, ...parameters: List<ColumnOrName | number>): this {
    const hint = { name, args: this[frame].lineage.follow(parameters.flat().map(hintSyntax)) };
    if (tableHints([hint]).size > 0) throw unsupported(`A table's name in a DataFrame's hint ${name}`);
    return this.wrap(this[frame].derive((relation, environment) => applyHint(relation, hint, environment)));
  }
}
