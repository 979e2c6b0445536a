/** The order of an array's elements. */
import { cast, type Expr, literal } from '../../plan/expressions.ts';
import { BIGINT, BOOLEAN, type DataType, INT, isNested } from '../../plan/types.ts';
import type { CallSite, FunctionTable, Lowering, ScalarFunction } from '../definition.ts';
import { orderedSql } from '../ordering.ts';
import { expectConstant, expectExactly, expectOrderable, quotedType } from '../signatures.ts';
import { once, raise, type Sql, structSql } from '../sql-text.ts';
import { arrayOrNull, elementOf, expectArray, optionOf } from './arguments.ts';
import { applied, lambdaLabels, VARIABLE_LABEL } from './lambda-arguments.ts';
import { at, filtered, transformed } from './list-sql.ts';

/** A comparator is applied to every pair of elements. */
const MAX_COMPARED_ELEMENTS = 10_000;

/** Spark names a call with no comparator after the one that it supplies. */
const DEFAULT_COMPARATOR_LABEL = [
  'lambdafunction((IF(((# IS NULL) AND (# IS NULL)), 0, (IF((# IS NULL), 1, (IF((# IS NULL), -1, ',
  '(IF((# < #), -1, (IF((# > #), 1, 0)))))))))), #, #)',
]
  .join('')
  .replaceAll('#', VARIABLE_LABEL);

/** `order` is the kernel's pair of arguments for the direction and the place of NULLs. */
function sorted(list: Sql, element: DataType, order: Sql, lowering: Lowering): Sql {
  if (!isNested(element)) return `list_sort(${list}, ${order})`;
  return lowering.share([list], (array) => {
    const keys = transformed(array, lowering, (item) => orderedSql(item, element, lowering));
    return `list_select(${array}, list_grade_up(${keys}, ${order}))`;
  });
}

/**
 * An element's rank is how many others go before it. Like the stable sort that Spark uses, this only ever asks whether the
 * later of two elements is less than the earlier, so a comparator that is careless about ties gives the same order.
 */
function sortedBy(array: Sql, compare: (left: Sql, right: Sql) => Sql, lowering: Lowering): Sql {
  const ranks = transformed(array, lowering, (_element, own) => {
    const predecessors = filtered(`generate_series(1, len(${array}))`, lowering, (other) => {
      const order = compare(at(array, `greatest(${own}, ${other})`), at(array, `least(${own}, ${other})`));
      const known = `coalesce(${order}, ${raise('COMPARATOR_RETURNS_NULL', 'The comparator of array_sort gave NULL.')})`;
      return `CASE WHEN ${other} = ${own} THEN FALSE ELSE (${known} < 0) = (${other} > ${own}) END`;
    });
    return structSql([`len(${predecessors})`, own]);
  });
  const message = `array_sort with a comparator is not supported for more than ${MAX_COMPARED_ELEMENTS} elements.`;
  return `CASE WHEN len(${array}) > ${MAX_COMPARED_ELEMENTS} THEN ${raise('UNSUPPORTED_FEATURE', message)}
    ELSE list_select(${array}, list_grade_up(${ranks})) END`;
}

function orderableArray(given: Expr, site: CallSite): Expr {
  const array = arrayOrNull(given, site);
  expectOrderable(array.type, site);
  return array;
}

function extreme(name: 'list_min' | 'list_max', direction: 'ASC' | 'DESC'): ScalarFunction {
  return {
    kind: 'scalar',
    arity: [1, 1],
    bind([given], site) {
      const array = orderableArray(given, site);
      return { args: [array], type: elementOf(array), nullable: true };
    },
    lower: ([array], { type }, lowering) =>
      isNested(type) ? at(sorted(array, type, `'${direction}', 'NULLS LAST'`, lowering), '1') : `${name}(${array})`,
  };
}

function seedOf(given: Expr | undefined, site: CallSite): Expr {
  if (!given) return literal(BigInt(Math.floor(Math.random() * Number.MAX_SAFE_INTEGER)), BIGINT);
  if (['int', 'bigint', 'void'].includes(given.type.kind) && site.constant(given) !== undefined)
    return cast(given, BIGINT);
  throw site.error('INVALID_PARAMETER_VALUE.LONG', 'the seed must be a constant integer');
}

export const sorting: FunctionTable = {
  array_min: extreme('list_min', 'ASC'),
  array_max: extreme('list_max', 'DESC'),
  sort_array: {
    kind: 'scalar',
    arity: [1, 2],
    label: (args, name) => `${name}(${args[0]}, ${args.at(1) ?? 'true'})`,
    bind(given, site) {
      const array = orderableArray(given[0], site);
      const ascending = expectConstant(
        expectExactly(given.at(1) ?? literal(true, BOOLEAN), BOOLEAN, site),
        'the direction',
        site,
      );
      return { args: [array, literal(ascending, BOOLEAN)], type: array.type };
    },
    lower([array], call, lowering) {
      const ascending = optionOf(call.args[1]);
      if (ascending === null) return 'NULL';
      return sorted(array, elementOf(call), ascending ? "'ASC', 'NULLS FIRST'" : "'DESC', 'NULLS LAST'", lowering);
    },
  },
  array_sort: {
    kind: 'scalar',
    arity: [1, 2],
    label: (args, name, given) =>
      `${name}(${args.length > 1 ? lambdaLabels(args, given, [0, 2]) : `${args[0]}, ${DEFAULT_COMPARATOR_LABEL}`})`,
    lambdaTypes: (index, _count, [array], site) =>
      index === 1 ? [expectArray(array, site), expectArray(array, site)] : undefined,
    bind(args, site) {
      const [array, comparator] = [args[0], args.at(1)];
      const element = expectArray(array, site);
      if (!comparator) expectOrderable(element, site);
      else if (comparator.type.kind !== INT.kind) {
        throw site.mismatch(
          'UNEXPECTED_RETURN_TYPE',
          `its comparator must give "INT", not ${quotedType(comparator.type)}`,
        );
      }
      return { args, type: array.type, nullable: array.nullable };
    },
    lower(args, call, lowering) {
      if (args.length === 1) return sorted(args[0], elementOf(call), "'ASC', 'NULLS LAST'", lowering);
      return once(args[0], lowering, (array) => sortedBy(array, applied(1, args, call, lowering), lowering));
    },
  },
  shuffle: {
    kind: 'scalar',
    arity: [1, 2],
    label: ([array], name) => `${name}(${array})`,
    bind(given, site) {
      const array = arrayOrNull(given[0], site);
      const entropy = [seedOf(given.at(1), site), site.call('$partition_index'), site.call('$row_index')];
      return { args: [array, ...entropy], type: array.type, nullable: array.nullable };
    },
    lower: ([list, ...entropy], _call, lowering) =>
      lowering.share([list], (array) => {
        const mixed = (position: Sql) =>
          [...entropy, position].reduce((hash, part) => `hash(xor(${hash}, hash(${part})))`, 'hash(1)');
        const keys = transformed(array, lowering, (_element, position) => mixed(position));
        return `list_select(${array}, list_grade_up(${keys}))`;
      }),
  },
};
