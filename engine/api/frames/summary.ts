import { checkRange } from '../../errors/arguments.ts';
import { RingsideError } from '../../errors/error.ts';
import type { Attribute } from '../../plan/expressions.ts';
import { isNumeric } from '../../plan/types.ts';
import type { Column } from '../columns/column.ts';
import { listSyntax } from '../columns/syntax.ts';
import { avg, count, count_distinct, max, min } from '../functions/aggregates.ts';
import { col, lit } from '../functions/basics.ts';
import { array, posexplode } from '../functions/collections.ts';
import { approx_count_distinct } from '../functions/sketches.ts';
import { percentile_approx, stddev } from '../functions/statistics.ts';
import { columnFor, type Frame } from './frame.ts';

export type Statistic = keyof typeof statistics | `${number}%`;

/** Each takes a column, and the same as numbers. */
const statistics = {
  count: (value) => count(value),
  count_distinct: (value) => count_distinct(value),
  approx_count_distinct: (value) => approx_count_distinct(value),
  mean: (_value, number) => avg(number),
  stddev: (_value, number) => stddev(number),
  min: (value) => min(value),
  max: (value) => max(value),
} satisfies Record<string, (value: Column, number: Column) => Column>;

function fractionOf(percentage: string): number {
  return checkRange(percentage === '%' ? NaN : Number(percentage.slice(0, -1)), [0, 100], 'A percentile') / 100;
}

/** An array of text, with an element for each statistic. All the percentiles come from one sketch. */
function statisticsOf(column: Attribute, wanted: readonly string[]): Column {
  const value = columnFor(column);
  const number = column.type.kind === 'string' ? value.try_cast('double') : value;
  const percentages = wanted.filter((name) => name.endsWith('%'));
  const percentiles = percentile_approx(number, percentages.map(fractionOf));

  const computed = (name: string) => {
    if (percentages.includes(name)) return percentiles.getItem(percentages.indexOf(name));
    const statistic = Object.entries(statistics).find(([known]) => known === name.toLowerCase())?.[1];
    if (statistic) return statistic(value, number);
    const known = `${Object.keys(statistics).join(', ')} or a percentile such as 75%`;
    throw new RingsideError('UNRECOGNIZED_STATISTIC', `There is no statistic "${name}". Use ${known}.`);
  };
  return array(wanted.map((name) => computed(name).cast('string')));
}

/** A row for each statistic and a column for each numeric or string column, from one pass over the rows. */
export function summarised(frame: Frame, wanted: readonly string[]): Frame {
  const columns = frame.columns.filter(({ type }) => isNumeric(type) || type.kind === 'string');
  const arrays = columns.map((column, index) => statisticsOf(column, wanted).as(`of${index}`));
  const cells = columns.map(({ name }, index) => col(`of${index}`).getItem(col('place')).as(name));

  return frame
    .select(listSyntax([count('*'), arrays]))
    .select(listSyntax(['*', posexplode(lit([...wanted])).as('place', 'summary')]))
    .select(listSyntax(['summary', cells]));
}
