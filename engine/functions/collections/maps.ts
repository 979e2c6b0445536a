import { widerTypeWithoutText } from '../../plan/coercion.ts';
import { type Expr, intLiteral, lambda, literal } from '../../plan/expressions.ts';
import { arrayOf, BOOLEAN, type DataType, STRING } from '../../plan/types.ts';
import type { Args, CallSite, FunctionTable, Lowering, ScalarFunction } from '../definition.ts';
import { expectExactly, macro, unify, wrongType } from '../signatures.ts';
import { type Sql, structSql } from '../sql-text.ts';
import { elementOf, expectMap, expectTyped, mapOf, mapOrNull } from './arguments.ts';
import { type MapType, withKey } from './arguments.ts';
import { naming } from './binding.ts';
import { transformed } from './list-sql.ts';
import { mapFromArrays } from './map-building.ts';

const DEFAULT_DELIMITERS = [',', ':'] as const;
const PLAIN_TEXT = /^[\w :;,=>@#~/-]+$/;

function listing(elementType: (map: MapType) => DataType, sql: (map: Sql, lowering: Lowering) => Sql): ScalarFunction {
  return {
    kind: 'scalar',
    arity: [1, 1],
    bind([given], site) {
      const map = mapOrNull(given, site);
      return { args: [map], type: arrayOf(elementType(expectMap(map, site))) };
    },
    lower: ([map], _call, lowering) => sql(map, lowering),
  };
}

function entryOf({ key, value }: MapType): DataType {
  const fields = [
    { name: 'key', type: key, nullable: false },
    { name: 'value', type: value, nullable: true },
  ];
  return { kind: 'struct', fields };
}

/** A map from an array of pairs, whose two parts `accessor` takes by their index. */
function fromPairs(pairs: Expr, accessor: '$field' | 'get', site: CallSite): Expr {
  const parts = [0, 1].map((index) => {
    const part = lambda([elementOf(pairs)], (pair) => site.call(accessor, pair, intLiteral(index)));
    return site.call('transform', pairs, part);
  });
  return site.call('map_from_arrays', ...parts);
}

function fromEntries([given]: Args<Expr>, site: CallSite): Expr {
  const entry = given.type.kind === 'array' ? given.type.element : undefined;
  if (entry?.kind !== 'struct' || entry.fields.length !== 2) {
    throw wrongType(given, 'an array of structs with two fields', site);
  }
  return naming(given, site, (entries) => {
    const isPresent = lambda([entry], (pair) => site.call('isnotnull', pair));
    return site.call('$case', site.call('forall', entries, isPresent), fromPairs(entries, '$field', site));
  });
}

function concatenate(maps: readonly Expr[], site: CallSite): Expr {
  if (maps.length === 0) return literal([], mapOf(STRING, STRING));
  if (maps.some(({ type }) => type.kind !== 'map')) throw site.mismatch('MAP_CONCAT_DIFF_TYPES', 'it takes only maps');

  const entries = unify(maps, site).args.map((map) => site.call('map_entries', map));
  return naming(site.call('$concat_arrays', ...entries), site, (all) => fromPairs(all, '$field', site));
}

/** An entry's key, and its value if it has one. A separator that is plain text needs no regular expression. */
function keyAndValue(entry: Expr, separator: Expr, site: CallSite): Expr {
  const text = separator.kind === 'literal' ? separator.value : null;
  if (typeof text !== 'string' || !PLAIN_TEXT.test(text)) return site.call('split', entry, separator, intLiteral(2));

  const place = site.call('instr', entry, separator);
  const key = site.call('substring_index', entry, separator, intLiteral(1));
  const value = site.call('substring', entry, site.call('+', place, intLiteral(text.length)));
  return site.call('array', key, site.call('$case', site.call('>', place, intLiteral(0)), value));
}

function parse([text, ...given]: Args<Expr>, site: CallSite): Expr {
  const delimiter = (level: 0 | 1) =>
    expectExactly(given.at(level) ?? literal(DEFAULT_DELIMITERS[level], STRING), STRING, site);
  const entries = site.call('split', expectExactly(text, STRING, site), delimiter(0));

  const separator = delimiter(1);
  const toPair = lambda([STRING], (entry) => keyAndValue(entry, separator, site));
  const map = naming(site.call('transform', entries, toPair), site, (pairs) => fromPairs(pairs, 'get', site));
  return separator.nullable ? site.call('$case', site.call('isnotnull', separator), map) : map;
}

export const maps: FunctionTable = {
  map_from_arrays: mapFromArrays,
  map_from_entries: macro(1, fromEntries),
  map_concat: { kind: 'macro', arity: [0, Infinity], expand: concatenate },
  str_to_map: {
    kind: 'macro',
    arity: [1, 3],
    label: (args, name) => `${name}(${[...args, ...DEFAULT_DELIMITERS.slice(args.length - 1)].join(', ')})`,
    expand: parse,
  },
  map_keys: listing(
    ({ key }) => key,
    (map) => `map_keys(${map})`,
  ),
  map_values: listing(
    ({ value }) => value,
    (map) => `map_values(${map})`,
  ),
  map_entries: listing(entryOf, (map, lowering) =>
    transformed(`map_entries(${map})`, lowering, (entry) => structSql([`${entry}.key`, `${entry}.value`])),
  ),
  map_contains_key: {
    kind: 'scalar',
    arity: [2, 2],
    bind([map, key], site) {
      expectTyped(key, site);
      return { args: withKey(map, key, site, widerTypeWithoutText), type: BOOLEAN };
    },
    lower: ([map, key]) => `map_contains(${map}, ${key})`,
  },
};
