/** Arrays made from the pieces of others. */
import { type Expr, lambda, literal } from '../../plan/expressions.ts';
import { arrayOf, BIGINT, BOOLEAN, INT } from '../../plan/types.ts';
import type { FunctionTable, ScalarFunction } from '../definition.ts';
import { expectExactly, expectType, macro, unify, wrongType } from '../signatures.ts';
import { raise, type Sql, structSql, typed, unlessNull } from '../sql-text.ts';
import { arrayOrNull, elementOf, expectArray, expectPosition } from './arguments.ts';
import { optionOf, subscriptName, withElement } from './arguments.ts';
import { ZERO_POSITION } from './extraction.ts';
import { hasNull, transformed, whenTooLong } from './list-sql.ts';

function adding(sql: (array: Sql, element: Sql) => Sql): ScalarFunction {
  return {
    kind: 'scalar',
    arity: [2, 2],
    bind([array, element], site) {
      expectArray(array, site);
      const args = withElement(array, element, site);
      return { args, type: args[0].type, nullable: array.nullable };
    },
    lower: ([array, element]) => sql(array, element),
  };
}

/** A position beyond either end pads the array with NULLs as far as the item. */
const insert: ScalarFunction = {
  kind: 'scalar',
  arity: [3, 3],
  bind([given, place, item], site) {
    const position = expectPosition(place, site);
    const [array, element] = withElement(given, item, site);
    const beforeLast = literal(site.settings.get('spark.sql.legacy.negativeIndexInArrayInsert'), BOOLEAN);
    return {
      args: [array, position, element, beforeLast],
      type: array.type,
      nullable: array.nullable || place.nullable,
    };
  },
  lower: ([list, place, element], call, lowering) =>
    lowering.share([list, typed(place, BIGINT)], (array, position) => {
      const fromEnd = `len(${array}) + ${position} + ${optionOf(call.args[3]) ? 0 : 1}`;
      const before = `(CASE WHEN ${position} > 0 THEN ${position} - 1 ELSE ${fromEnd} END)`;
      const head = `list_resize(${array}, greatest(${before}, 0))`;
      const gap = `repeat([${typed('NULL', elementOf(call))}], -${before})`;
      const tail = `list_slice(${array}, greatest(${before}, 0) + 1, len(${array}))`;
      return `CASE WHEN ${array} IS NULL OR ${position} IS NULL THEN NULL
        WHEN ${position} = 0 THEN ${ZERO_POSITION}
        ${whenTooLong(`abs(${position})`, 'FUNCTION')}
        ELSE list_concat(${head}, [${element}], ${gap}, ${tail}) END`;
    }),
};

const slice: ScalarFunction = {
  kind: 'scalar',
  arity: [3, 3],
  bind([given, ...bounds], site) {
    const array = arrayOrNull(given, site);
    return { args: [array, ...bounds.map((bound) => expectType(bound, INT, site))], type: array.type };
  },
  lower: ([list, from, count], _call, lowering) =>
    lowering.share([list, typed(from, BIGINT), count], (array, start, length) => {
      const first = `CASE WHEN ${start} > 0 THEN ${start} ELSE len(${array}) + ${start} + 1 END`;
      const zero = raise('INVALID_PARAMETER_VALUE.START', 'A slice cannot start at 0: the first element is at 1.');
      const negative = raise('INVALID_PARAMETER_VALUE.LENGTH', 'The length of a slice cannot be {}.', length);
      return `CASE WHEN ${array} IS NULL OR ${start} IS NULL OR ${length} IS NULL THEN NULL
        WHEN ${start} = 0 THEN ${zero}
        WHEN ${length} < 0 THEN ${negative}
        WHEN ${first} < 1 THEN []
        ELSE list_slice(${array}, ${first}, ${first} + ${length} - 1) END`;
    }),
};

const zip: ScalarFunction = {
  kind: 'scalar',
  arity: [0, Infinity],
  bind(given, site) {
    const args = given.map((arg) => arrayOrNull(arg, site));
    const nameOf = (arg: Expr, index: number) => site.argumentNames?.[index] ?? subscriptName(arg) ?? String(index);
    const fields = args.map((arg, index) => ({ name: nameOf(arg, index), type: elementOf(arg), nullable: true }));
    return { args, type: arrayOf({ kind: 'struct', fields }) };
  },
  lower: (lists: readonly Sql[], _call, lowering) =>
    lowering.share(lists, (...arrays) => {
      if (arrays.length === 0) return '[]';
      const named = (row: Sql) => structSql(arrays.map((_array, index) => `struct_extract(${row}, ${index + 1})`));
      return unlessNull(arrays, transformed(`list_zip(${arrays.join(', ')})`, lowering, named));
    }),
};

export const reshaping: FunctionTable = {
  $concat_arrays: {
    kind: 'scalar',
    arity: [1, Infinity],
    bind: unify,
    lower: (arrays) => `(${arrays.join(' || ')})`,
  },
  $reverse_array: {
    kind: 'scalar',
    arity: [1, 1],
    bind: (args) => ({ args, type: args[0].type }),
    lower: ([array]) => `list_reverse(${array})`,
  },
  array_append: adding((array, element) => `(${array} || [${element}])`),
  array_prepend: adding((array, element) => `([${element}] || ${array})`),
  array_insert: insert,
  array_compact: macro(1, ([given], site) => {
    const array = arrayOrNull(given, site);
    const isPresent = lambda([elementOf(array)], (element) => site.call('isnotnull', element));
    return site.call('filter', array, isPresent);
  }),
  array_repeat: {
    kind: 'scalar',
    arity: [2, 2],
    bind: ([element, count], site) => ({
      args: [element, expectExactly(count, INT, site)],
      type: arrayOf(element.type),
      nullable: count.nullable,
    }),
    lower: ([element, times], _call, lowering) =>
      lowering.share(
        [times],
        (count) => `CASE ${whenTooLong(count, 'PARAMETER')} ELSE repeat([${element}], ${count}) END`,
      ),
  },
  arrays_zip: zip,
  flatten: {
    kind: 'scalar',
    arity: [1, 1],
    bind(args, site) {
      const type = expectArray(args[0], site);
      if (type.kind !== 'array') throw wrongType(args[0], 'an array of arrays', site);
      return { args, type, nullable: true };
    },
    lower: ([list], _call, lowering) =>
      lowering.share([list], (arrays) => `CASE WHEN NOT ${hasNull(arrays)} THEN flatten(${arrays}) END`),
  },
  slice,
};
