/** Measuring, searching and joining the elements of an array. */
import { widerTypeWithoutText } from '../../plan/coercion.ts';
import { cast, type Expr, intLiteral } from '../../plan/expressions.ts';
import { arrayOf, BIGINT, BOOLEAN, INT, isNested, STRING } from '../../plan/types.ts';
import type { Args, CallSite, FunctionTable, Lowering, ScalarFunction } from '../definition.ts';
import { expectExactly, expectOrderable, macro, wrongType } from '../signatures.ts';
import { type Sql, unlessNull } from '../sql-text.ts';
import { arrayOrNull, elementOf, expectArray, expectTyped, withElement } from './arguments.ts';
import { filtered, hasNull, transformed } from './list-sql.ts';

const size = macro(1, ([collection], site) => {
  const count = site.call('$size', collection);
  const nullIsMinusOne = !site.ansi && site.settings.get('spark.sql.legacy.sizeOfNull');
  return nullIsMinusOne ? site.call('coalesce', count, intLiteral(-1)) : count;
});

function searchArguments([array, element]: Args<Expr>, site: CallSite, widen?: typeof widerTypeWithoutText) {
  const args = withElement(array, element, site, widen);
  expectOrderable(args[1].type, site);
  return args;
}

function joinedByConstant(elements: Sql, delimiter: Sql): Sql {
  return `coalesce(list_aggregate(${elements}, 'string_agg', ${delimiter}), '')`;
}

/** The kernel's own join takes only a constant delimiter, so each element but the first is given this one in front. */
function joinedByAny(elements: Sql, delimiter: Sql, lowering: Lowering): Sql {
  const present = filtered(elements, lowering, (element) => `${element} IS NOT NULL`);
  const piece = (element: Sql, position: Sql) => `concat(CASE WHEN ${position} > 1 THEN ${delimiter} END, ${element})`;
  return joinedByConstant(transformed(present, lowering, piece), "''");
}

const join: ScalarFunction = {
  kind: 'scalar',
  arity: [2, 3],
  bind([given, ...texts], site) {
    const array = arrayOrNull(given, site);
    if (isNested(elementOf(array))) throw wrongType(array, '"ARRAY<STRING>"', site);
    return {
      args: [cast(array, arrayOf(STRING)), ...texts.map((text) => expectExactly(text, STRING, site))],
      type: STRING,
    };
  },
  lower: (args, call, lowering) =>
    lowering.share(args, (array, delimiter, ...rest) => {
      const [given, replacement] = [call.args[1], rest.at(0)];
      const elements = replacement
        ? transformed(array, lowering, (item) => `coalesce(${item}, ${replacement})`)
        : array;
      const text =
        given?.kind === 'literal' && given.value !== null
          ? joinedByConstant(elements, args[1])
          : joinedByAny(elements, delimiter, lowering);
      return unlessNull([array, delimiter, ...rest], text);
    }),
};

export const arrays: FunctionTable = {
  $size: {
    kind: 'scalar',
    arity: [1, 1],
    bind([given], site) {
      if (!['array', 'map', 'void'].includes(given.type.kind)) throw wrongType(given, '"ARRAY" or "MAP"', site);
      return { args: [given.type.kind === 'map' ? given : arrayOrNull(given, site)], type: INT };
    },
    lower: ([collection], call) => `${call.args[0]?.type.kind === 'map' ? 'cardinality' : 'len'}(${collection})`,
  },
  size,
  cardinality: size,
  array_size: macro(1, ([array], site) => site.call('$size', arrayOrNull(array, site))),
  array_contains: {
    kind: 'scalar',
    arity: [2, 2],
    bind(given, site) {
      for (const arg of given) expectTyped(arg, site);
      expectArray(given[0], site);
      return { args: searchArguments(given, site, widerTypeWithoutText), type: BOOLEAN, nullable: true };
    },
    lower: ([list, element], _call, lowering) =>
      lowering.share([list], (array) => `(list_contains(${array}, ${element}) OR nullif(${hasNull(array)}, TRUE))`),
  },
  array_position: {
    kind: 'scalar',
    arity: [2, 2],
    bind(given, site) {
      expectTyped(given[0], site);
      expectArray(given[0], site);
      return { args: searchArguments(given, site), type: BIGINT };
    },
    lower: ([list, sought], _call, lowering) =>
      lowering.share([list, sought], (array, element) =>
        unlessNull([array, element], `coalesce(list_position(${array}, ${element}), 0)`),
      ),
  },
  array_remove: {
    kind: 'scalar',
    arity: [2, 2],
    bind(given, site) {
      const args = searchArguments(given, site);
      return { args, type: args[0].type };
    },
    lower: ([array, unwanted], _call, lowering) =>
      lowering.share([unwanted], (element) =>
        unlessNull(
          [element],
          filtered(array, lowering, (item) => `${item} IS DISTINCT FROM ${element}`),
        ),
      ),
  },
  array_join: join,
};
