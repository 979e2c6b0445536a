/** The functions that apply a lambda to the entries of maps. */
import { widerTypeWithoutText } from '../../plan/coercion.ts';
import { cast, type Expr } from '../../plan/expressions.ts';
import { arrayOf, type DataType } from '../../plan/types.ts';
import type { Args, CallSite, FunctionTable, Lowering, ScalarFunction } from '../definition.ts';
import { quotedType } from '../signatures.ts';
import { once, type Sql } from '../sql-text.ts';
import { expectMap, mapOf } from './arguments.ts';
import { naming } from './binding.ts';
import { applied, expectPredicate, lambdaLabels } from './lambda-arguments.ts';
import { distinctElements, filtered, transformed } from './list-sql.ts';

const overEntries = {
  arity: [2, 2],
  label: (args, name, given) => `${name}(${lambdaLabels(args, given, [0, 2])})`,
  lambdaTypes: (index, _count, [map], site) =>
    index === 1 ? [expectMap(map, site).key, expectMap(map, site).value] : undefined,
} as const satisfies Partial<ScalarFunction>;

/** Lowers a call from the map's entries and the lambda's result for one of them. */
function entryWise(
  sql: (entries: Sql, result: (entry: Sql) => Sql, lowering: Lowering) => Sql,
): ScalarFunction['lower'] {
  return (args, call, lowering) => {
    const result = (entry: Sql) => applied(1, args, call, lowering)(`${entry}.key`, `${entry}.value`);
    return sql(`map_entries(${args[0]})`, result, lowering);
  };
}

/** The types of the key that both maps' keys fit in, and of the two values. */
function zippedTypes([first, second]: Args<Expr>, site: CallSite): [DataType, DataType, DataType] {
  const [left, right] = [expectMap(first, site), expectMap(second, site)];
  const key = widerTypeWithoutText(left.key, right.key, site.ansi);
  if (key) return [key, left.value, right.value];

  const given = `${quotedType(left.key)} and ${quotedType(right.key)}`;
  throw site.mismatch('MAP_ZIP_WITH_DIFF_TYPES', `the keys of its maps must have one type, but they have ${given}`);
}

const zipWith: ScalarFunction = {
  kind: 'scalar',
  arity: [3, 3],
  label: (args, name, given) => `${name}(${lambdaLabels(args, given, [0, 0, 3])})`,
  lambdaTypes: (index, _count, maps, site) => (index === 2 ? zippedTypes(maps, site) : undefined),
  bind(given, site) {
    const [left, right, combine] = given;
    const [key, leftValue, rightValue] = zippedTypes(given, site);
    return {
      args: [cast(left, mapOf(key, leftValue)), cast(right, mapOf(key, rightValue)), combine],
      type: mapOf(key, combine.type),
      nullable: left.nullable || right.nullable,
    };
  },
  lower(args, call, lowering) {
    const zipped = (left: Sql, right: Sql) => {
      const keys = distinctElements(`(map_keys(${left}) || map_keys(${right}))`, lowering);
      const entries = transformed(keys, lowering, (key) => {
        const values = [left, right].map((map) => `map_extract_value(${map}, ${key})`);
        return `row(${key}, ${applied(2, args, call, lowering)(key, ...values)})`;
      });
      return `map_from_entries(${entries})`;
    };
    return once(args[0], lowering, (left) => once(args[1], lowering, (right) => zipped(left, right)));
  },
};

export const mapLambdas: FunctionTable = {
  /** An array of the lambda's result for each entry. */
  $transform_entries: {
    kind: 'scalar',
    arity: [2, 2],
    bind: (args) => ({ args, type: arrayOf(args[1].type), nullable: args[0].nullable }),
    lower: entryWise((entries, result, lowering) => transformed(entries, lowering, result)),
  },
  transform_keys: {
    ...overEntries,
    kind: 'macro',
    expand([given, change], site) {
      expectMap(given, site);
      return naming(given, site, (map) =>
        site.call('map_from_arrays', site.call('$transform_entries', map, change), site.call('map_values', map)),
      );
    },
  },
  transform_values: {
    ...overEntries,
    kind: 'scalar',
    bind: (args, site) => ({
      args,
      type: mapOf(expectMap(args[0], site).key, args[1].type),
      nullable: args[0].nullable,
    }),
    lower: entryWise((entries, result, lowering) => {
      const changed = transformed(entries, lowering, (entry) => `row(${entry}.key, ${result(entry)})`);
      return `map_from_entries(${changed})`;
    }),
  },
  map_filter: {
    ...overEntries,
    kind: 'scalar',
    bind: ([map, test], site) => ({
      type: expectMap(map, site),
      args: [map, expectPredicate(test, site)],
      nullable: map.nullable,
    }),
    lower: entryWise((entries, result, lowering) => `map_from_entries(${filtered(entries, lowering, result)})`),
  },
  map_zip_with: zipWith,
};
