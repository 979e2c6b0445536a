/** Aggregates that keep all of a group's values. */
import { unsupported } from '../../errors/error.ts';
import { type Expr, literal } from '../../plan/expressions.ts';
import { fingerprint } from '../../plan/fingerprint.ts';
import { arrayOf, BINARY, containsType, STRING, VOID } from '../../plan/types.ts';
import type { AggregateFunction, Args, CallSite, FunctionTable, Macro } from '../definition.ts';
import { expectLiteral } from '../numbers/arguments.ts';
import { directionSql } from '../ordering.ts';
import { expectOrderable, expectType, quotedType } from '../signatures.ts';
import { fieldSql, structSql } from '../sql-text.ts';
import { aggregateMacro, distinctValues, labelWithDefaults } from './building.ts';
import { presentValues, withinGroupError } from './building.ts';

function collector(lower: AggregateFunction['lower']): AggregateFunction {
  return {
    kind: 'aggregate',
    arity: [1, 1],
    bind: (args) => ({ args, type: arrayOf(args[0].type), nullable: false }),
    lower,
  };
}

function expectComparable({ type }: Expr, site: CallSite): void {
  if (containsType(type, ({ kind }) => kind === 'map'))
    throw site.mismatch('UNSUPPORTED_INPUT_TYPE', 'maps cannot be compared');
}

function collect(name: 'collect_list' | 'collect_set'): Macro {
  const expand: Macro['expand'] = ([value], site) => {
    if (name === 'collect_set') expectComparable(value, site);
    return site.call(`$${name}${site.ignoreNulls === false ? '_with_nulls' : ''}`, value);
  };
  const label: Macro['label'] = ([value], _name, _given, site) =>
    `${name}(${value})${site.ignoreNulls === false ? ' RESPECT NULLS' : ''}`;
  return { ...aggregateMacro([1, 1], expand, label), accepts: ['IGNORE NULLS'] };
}

function valuesInOrder(given: Expr, value: Expr, site: CallSite): Expr {
  const orders = site.withinGroup ?? [];
  if (orders.length === 0) return site.call('$collect_list', value);

  for (const { expr } of orders) expectOrderable(expr.type, site);
  if (site.distinct && orders.some(({ expr }) => fingerprint(expr) !== fingerprint(given))) {
    throw withinGroupError('MISMATCH_WITH_DISTINCT_INPUT', 'with DISTINCT, only its argument can order it', site);
  }
  const keys = orders.flatMap((order) => [order.expr, literal(directionSql(order), STRING)]);
  return site.call('$collect_by', value, site.call('$sort_key', ...keys));
}

function joinedValues(args: Args<Expr>, site: CallSite): Expr {
  const value = expectType(args[0], [STRING, BINARY], site);
  const given = args.at(1) ?? literal(null, VOID);
  const typedSeparator = expectType(given, given.type.kind === 'void' ? value.type : [STRING, BINARY], site);
  const separator = expectLiteral(typedSeparator, 'the separator', site);
  if (separator.type.kind !== value.type.kind) {
    throw site.mismatch('DATA_DIFF_TYPES', `the separator must be ${quotedType(value.type)}, as the values are`);
  }
  return site.call('$joined', valuesInOrder(args[0], value, site), separator);
}

const listagg: Macro = {
  ...aggregateMacro([1, 2], joinedValues, (args, name, _given, { withinGroup }) => {
    if (!withinGroup) return labelWithDefaults(2, 'NULL')(args, name);
    const orders = withinGroup.map((order) => `${order.label} ${directionSql(order)}`);
    return `${labelWithDefaults(2, 'NULL')(args, 'listagg')} WITHIN GROUP (ORDER BY ${orders.join(', ')})`;
  }),
  accepts: ['WITHIN GROUP'],
};

export const collecting: FunctionTable = {
  collect_list: collect('collect_list'),
  array_agg: collect('collect_list'),
  collect_set: collect('collect_set'),
  listagg,
  string_agg: listagg,
  $collect_list: { ...collector(([value], _call, lowering) => presentValues(value, lowering)), ordered: true },
  $collect_list_with_nulls: {
    ...collector(([value], _call, lowering) => `coalesce(${lowering.aggregate('list', value)}, [])`),
    ordered: true,
  },
  /** A set is sorted, so that it does not depend on how the rows were partitioned. */
  $collect_set: {
    ...collector(([value], call, lowering) => `list_sort(${distinctValues(value, call, lowering)})`),
    merge: ([value], split) => split.call('collect_union', split.partial('$collect_set', value)),
  },
  $collect_set_with_nulls: collector(([value], { distinct }, lowering) => {
    const values = lowering.aggregate('list', distinct ? value : `DISTINCT ${value}`);
    return `coalesce(list_sort(${values}, 'ASC', 'NULLS FIRST'), [])`;
  }),
  collect_union: {
    kind: 'aggregate',
    arity: [1, 1],
    accepts: ['IGNORE NULLS'],
    bind(args, site) {
      const { type } = args[0];
      if (type.kind !== 'array')
        throw site.mismatch('UNEXPECTED_INPUT_TYPE', `it takes arrays, not ${quotedType(type)}`);
      expectComparable(args[0], site);
      if (site.ignoreNulls === false) throw unsupported('collect_union with RESPECT NULLS');
      return { args, type, nullable: false };
    },
    lower: ([values], _call, lowering) =>
      `coalesce(list_sort(list_distinct(flatten(${lowering.aggregate('list', values)}))), [])`,
    merge: ([values], split) => split.call('collect_union', split.partial('collect_union', values)),
  },
  /** The values that are not NULL, in the order of the second argument. */
  $collect_by: {
    ...collector(([value, key], _call, lowering) => {
      const pair = lowering.variable();
      const pairs = lowering.aggregateWhere(`${value} IS NOT NULL`, 'list', structSql([key, value]));
      return `coalesce(list_transform(list_sort(${pairs}), lambda ${pair}: ${fieldSql(pair, 1)}), [])`;
    }),
    arity: [2, 2],
  },
  /** An array of text or of bytes, with a constant between its elements. An empty one gives NULL. */
  $joined: {
    kind: 'scalar',
    arity: [2, 2],
    bind: (args) => ({ args, type: args[1].type, nullable: true }),
    lower([values, separator], { type }, lowering) {
      if (type.kind === 'string') return `list_aggregate(${values}, 'string_agg', coalesce(${separator}, ''))`;
      const part = lowering.variable();
      const digits = `list_transform(${values}, lambda ${part}: hex(${part}))`;
      return `unhex(list_aggregate(${digits}, 'string_agg', coalesce(hex(${separator}), '')))`;
    },
  },
};
