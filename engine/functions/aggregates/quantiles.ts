/** The internal aggregates behind percentiles. Each takes an array of fractions, and gives an array of values. */
import { present } from '../../errors/error.ts';
import { type AggregateCall, literal } from '../../plan/expressions.ts';
import { arrayOf, type DataType, DOUBLE, isInterval } from '../../plan/types.ts';
import type { AggregateFunction, AggregateLowering, FunctionTable } from '../definition.ts';
import { literalSql, type Sql, structSql, typed } from '../sql-text.ts';
import { presentValues, structType } from './building.ts';
import { Ranking, type Weighted } from './ranks.ts';

export type Method = 'continuous' | 'discrete';

export const FRACTIONS = arrayOf(DOUBLE);
/** Far more than a double's rounding, and far less than the distance between two ranks. */
const NUDGE = 1e-13;

function doubles(values: readonly number[]): Sql {
  return literalSql(values, FRACTIONS);
}

/** The kernel rounds `fraction * rows` in its own way, so it is asked for the ranks on both sides of the fraction. */
function discreteSql(value: Sql, fractions: readonly number[], lowering: AggregateLowering): Sql {
  const sides = fractions.flatMap((fraction) => [Math.max(0, fraction - NUDGE), Math.min(1, fraction + NUDGE)]);
  const operands = [
    lowering.aggregate('quantile_disc', value, doubles(sides)),
    lowering.aggregate('count', value),
  ] as const;
  return lowering.share(operands, (found, rows) => {
    const rank = (fraction: number) => `ceil(${rows} * ${literalSql(fraction, DOUBLE)})`;
    const places = fractions.map(
      (own, index) => `if(${rank(own)} = ${rank(own - NUDGE)}, ${2 * index + 1}, ${2 * index + 2})`,
    );
    return `list_select(${found}, [${places.join(', ')}])`;
  });
}

/**
 * The kernel's own interpolation can differ from Spark's in the last digit, so it is used only with OVER, where a list would
 * be sorted again for each row.
 */
function continuousSql(value: Sql, fractions: readonly number[], lowering: AggregateLowering): Sql {
  if (lowering.windowed) return lowering.aggregate('quantile_cont', value, doubles(fractions));

  const sorted = lowering.variable();
  const results = fractions.map((fraction) => {
    const position = `((len(${sorted}) - 1) * ${literalSql(fraction, DOUBLE)})`;
    const at = (rounding: string) => `${sorted}[CAST(${rounding}(${position}) AS BIGINT) + 1]`;
    const [low, high] = [at('floor'), at('ceil')];
    return `if(${low} = ${high}, ${low}, ${low} + (${position} - floor(${position})) * (${high} - ${low}))`;
  });
  const result = `CASE WHEN len(${sorted}) > 0 THEN [${results.join(', ')}] END`;
  return `list_transform([list_sort(${presentValues(value, lowering)})], lambda ${sorted}: ${result})[1]`;
}

/** An array with a percentile for each fraction. The call's arguments are the values, the fractions and the frequency. */
function percentilesSql(method: Method, args: readonly Sql[], call: AggregateCall, lowering: AggregateLowering): Sql {
  const [value = '', fractionsSql = '', frequency = ''] = args;
  const [, fractions, weight] = call.args;
  if (fractions?.kind === 'literal' && weight?.kind === 'literal' && weight.value === 1n) {
    return (method === 'discrete' ? discreteSql : continuousSql)(value, fractions.value as number[], lowering);
  }

  const run = (items: Weighted[], wanted: number[]) => {
    const ranking = new Ranking(items);
    return wanted.map((fraction) => ranking[method](fraction));
  };
  const items = arrayOf(structType({ value: present(call.args[0], 'argument').type, weight: DOUBLE }));
  const item = structSql([value, typed(frequency, DOUBLE)]);
  return lowering.host(
    { name: `${method} percentiles`, parameters: [items, FRACTIONS], returns: call.type, run },
    lowering.aggregateWhere(`${value} IS NOT NULL AND ${frequency} <> 0`, 'list', item),
    fractionsSql,
  );
}

function percentilesBy(method: Method): AggregateFunction {
  return {
    kind: 'aggregate',
    arity: [3, 4],
    bind: (args) => ({ args, type: arrayOf(args[0].type) }),
    lower: (args, call, lowering) => percentilesSql(method, args, call, lowering),
  };
}

/** A number of rows, and evenly spaced values of theirs, between the least and the greatest of all. */
type Summary = [rows: number, values: Weighted[0][]];

function summaryType(value: DataType): DataType {
  return structType({ rows: DOUBLE, values: arrayOf(value) });
}

function summarised(summaries: readonly Summary[], fractions: readonly number[]) {
  const items = summaries.flatMap(([rows, values]) =>
    values.map((value, index): Weighted => {
      const isEnd = index === 0 || index === values.length - 1;
      return [value, isEnd ? 0 : rows / (values.length - 2)];
    }),
  );
  const ranking = new Ranking(items);
  return items.length === 0 ? null : fractions.map((fraction) => ranking.discrete(fraction));
}

export const quantiles: FunctionTable = {
  $continuous_percentiles: percentilesBy('continuous'),
  $discrete_percentiles: percentilesBy('discrete'),
  /** Its fourth argument is the accuracy. It is exact unless its rows are spread over tasks. */
  $approximate_percentiles: {
    ...percentilesBy('discrete'),
    merge([value, fractions, , accuracy], split, { type }) {
      const summary = split.partial('$summary', value, present(accuracy, 'accuracy'));
      return split.call(
        '$summarised_percentiles',
        split.call('$collect_list', summary),
        fractions,
        literal(null, type),
      );
    },
  },
  /** No rank in it is further from the truth than the rows over the accuracy. */
  $summary: {
    kind: 'aggregate',
    arity: [2, 2],
    bind: (args) => ({ args, type: summaryType(args[0].type) }),
    lower: ([value, accuracy], _call, lowering) =>
      lowering.share([`list_sort(${presentValues(value, lowering)})`], (sorted) => {
        const rows = `len(${sorted})`;
        const step = `greatest(1, ${rows} // (2 * ${accuracy}))`;
        const spaced = `list_slice(${sorted}, (${step} + 1) // 2, ${rows}, ${step})`;
        const values = `list_concat([${sorted}[1]], ${spaced}, [${sorted}[-1]])`;
        return `CASE WHEN ${rows} > 0 THEN ${structSql([typed(rows, DOUBLE), values])} END`;
      }),
  },
  $summarised_percentiles: {
    kind: 'scalar',
    arity: [3, 3],
    bind: ([summaries, fractions, { type }]) => ({ args: [summaries, fractions], type, nullable: true }),
    lower(args, call, lowering) {
      const parameters = call.args.map((arg) => arg.type);
      return lowering.host(
        { name: 'summarised percentiles', parameters, returns: call.type, run: summarised },
        ...args,
      );
    },
  },
  /** An array of results as the type of the second argument: the only one, unless that is an array too. */
  $percentiles_as: {
    kind: 'scalar',
    arity: [2, 2],
    bind: ([results, { type }]) => ({ args: [results], type, nullable: true }),
    lower([results], { args: [arg], type }, lowering) {
      const isUnits = arg?.type.kind === 'array' && arg.type.element.kind === 'double';
      const each = lowering.variable();
      const truncates = isUnits && isInterval(type.kind === 'array' ? type.element : type);
      const values = truncates ? `list_transform(${results}, lambda ${each}: trunc(${each}))` : results;
      return type.kind === 'array' ? values : `list_extract(${values}, 1)`;
    },
  },
  /** Takes a double or an array of them. */
  $negated_doubles: {
    kind: 'scalar',
    arity: [1, 1],
    bind: (args) => ({ args, type: args[0].type }),
    lower([value], { type }, lowering) {
      const each = lowering.variable();
      return type.kind === 'array' ? `list_transform(${value}, lambda ${each}: -${each})` : `(-${value})`;
    },
  },
};
