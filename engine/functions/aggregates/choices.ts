/** Aggregates that choose among a group's values. */
import { present } from '../../errors/error.ts';
import { type Expr, literal, TRUE } from '../../plan/expressions.ts';
import { arrayOf, BOOLEAN, INT, isNested } from '../../plan/types.ts';
import type { AggregateFunction, Args, CallSite, FunctionTable, Macro } from '../definition.ts';
import { expectPresentConstant, expectWithin } from '../numbers/arguments.ts';
import { orderedSql } from '../ordering.ts';
import { expectOrderable, quotedType } from '../signatures.ts';
import { fieldSql, structSql } from '../sql-text.ts';
import { aggregateMacro, partHas } from './building.ts';
import { refuseDistinct, selfMerging, soleOrdering, withinGroupError, withinGroupLabel } from './building.ts';

type Extreme = 'min' | 'max';

const MOST_CHOSEN = 100_000;

function extreme(name: Extreme): AggregateFunction {
  return {
    ...selfMerging(name, ([arg], site) => {
      expectOrderable(arg.type, site);
      return { args: [arg], type: arg.type };
    }),
    lower([value], { type }, lowering) {
      if (isNested(type)) return lowering.aggregate(`arg_${name}`, value, orderedSql(value, type, lowering));
      // The kernel answers a bare max from a file's statistics, which for these types cannot tell whether there is a NaN.
      const mayBeNaN = name === 'max' && (type.kind === 'float' || type.kind === 'double');
      return mayBeNaN ? lowering.aggregateWhere(`${value} IS NOT NULL`, name, value) : lowering.aggregate(name, value);
    },
  };
}

/** With a third argument, it gives an array of that many values. */
function extremeBy(name: Extreme): AggregateFunction {
  return {
    kind: 'aggregate',
    arity: [2, 3],
    bind(args, site) {
      const [value, key] = args;
      expectOrderable(key.type, site);
      if (args.length === 2) return { args, type: value.type };

      const count = expectPresentConstant(args[2], INT, 'the number of values', site);
      expectWithin(Number(count.value), [1, MOST_CHOSEN], 'the number of values', site);
      return { args: [value, key, count], type: arrayOf(value.type) };
    },
    lower([value, key, count], { args }, lowering) {
      const ordered = orderedSql(key, present(args[1], 'key').type, lowering);
      if (args.length === 2) return lowering.aggregate(`arg_${name}_null`, value, ordered);

      const pair = lowering.variable();
      const pairs = lowering.aggregateWhere(`${key} IS NOT NULL`, 'list', structSql([ordered, value]));
      const sorted = `list_sort(${pairs}, '${name === 'min' ? 'ASC' : 'DESC'}')`;
      const chosen = `list_slice(${sorted}, 1, ${count})`;
      return `list_transform(${chosen}, lambda ${pair}: ${fieldSql(pair, 1)})`;
    },
    merge(args, split) {
      if (args.length > 2) return undefined;
      return split.call(`${name}_by`, split.partial(`${name}_by`, ...args), split.partial(name, args[1]));
    },
  };
}

/** Takes a value, and whether its row counts. Only a merge can make a row count whose value is NULL, and skip another. */
function atEnd(end: 'first' | 'last'): AggregateFunction {
  const name = `$${end}`;
  return {
    kind: 'aggregate',
    arity: [2, 2],
    ordered: true,
    bind: (args) => ({ args, type: args[0].type }),
    lower([value, counts], { args }, lowering) {
      if (args[1]?.kind === 'literal') return lowering.aggregate(end, value);
      // With OVER, the kernel takes these names for window functions, which have no FILTER.
      if (lowering.windowed) return lowering.aggregate(end, `${value} IGNORE NULLS`);
      return lowering.aggregateWhere(counts, end, value);
    },
    merge: ([value, counts], split) => split.call(name, split.partial(name, value, counts), partHas(counts, split)),
  };
}

function ignoresNulls(args: Args<Expr>, site: CallSite): boolean {
  const flag = args.at(1);
  const value = flag?.type.kind === 'boolean' ? site.constant(flag) : undefined;
  if (flag && typeof value !== 'boolean') {
    throw site.mismatch('UNEXPECTED_INPUT_TYPE', 'its second argument must be TRUE or FALSE');
  }
  return site.ignoreNulls ?? value === true;
}

function valueAtEnd(end: 'first' | 'last', ownName: string = end): Macro {
  return {
    ...aggregateMacro(
      [1, 2],
      (args, site) => site.call(`$${end}`, args[0], ignoresNulls(args, site) ? site.call('isnotnull', args[0]) : TRUE),
      ([value], name, _given, site) => `${site.ignoreNulls === undefined ? name : ownName}(${value})`,
    ),
    accepts: ['IGNORE NULLS'],
  };
}

/** The values, and whether the greatest of those that tie is wanted. It is nothing when any of them will do. */
function modeArguments(args: Args<Expr>, site: CallSite): { expr: Expr; label?: string; descending?: boolean } {
  if (args.length === 0) return soleOrdering(site);
  refuseDistinct(site);
  if (site.withinGroup)
    throw withinGroupError('WRONG_NUM_ORDERINGS', 'it takes an argument or WITHIN GROUP, but not both', site);

  const flag = args.at(1) ?? literal(false, BOOLEAN);
  const deterministic = site.constant(flag);
  if (deterministic === undefined) throw site.error('NON_FOLDABLE_ARGUMENT', 'its second argument must be a constant');
  if (deterministic === null) throw site.mismatch('UNEXPECTED_NULL', 'its second argument must not be NULL');
  if (typeof deterministic !== 'boolean') {
    throw site.error('UNEXPECTED_INPUT_TYPE', `it takes "BOOLEAN" where it was given ${quotedType(flag.type)}`);
  }
  return deterministic ? { expr: args[0], descending: false } : { expr: args[0] };
}

const mode: AggregateFunction = {
  kind: 'aggregate',
  arity: [0, 2],
  accepts: ['WITHIN GROUP'],
  label(args, _name, given, site) {
    const { label = args[0], descending } = modeArguments(given, site);
    // Spark names the column with the opposite direction.
    return descending === undefined ? `mode(${label})` : `mode() ${withinGroupLabel(label, !descending)}`;
  },
  bind(given, site) {
    const { expr, descending } = modeArguments(given, site);
    return { args: [expr, literal(descending ?? null, BOOLEAN)], type: expr.type };
  },
  // Of values that tie, the kernel gives the one that it met first.
  lower([value], { args: [, descending], type }, lowering) {
    if (descending?.kind !== 'literal' || descending.value === null) return lowering.aggregate('mode', value);
    const order = `${orderedSql(value, type, lowering)} ${descending.value ? 'DESC' : 'ASC'}`;
    return lowering.aggregate('mode', `${value} ORDER BY ${order}`);
  },
};

export const choices: FunctionTable = {
  min: extreme('min'),
  max: extreme('max'),
  min_by: extremeBy('min'),
  max_by: extremeBy('max'),
  $first: atEnd('first'),
  $last: atEnd('last'),
  first: valueAtEnd('first'),
  first_value: valueAtEnd('first'),
  any_value: valueAtEnd('first', 'any_value'),
  last: valueAtEnd('last'),
  last_value: valueAtEnd('last'),
  mode,
};
