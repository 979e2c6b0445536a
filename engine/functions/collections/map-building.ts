/** Every map with new keys is made here, so that all functions treat NULL and repeated keys alike. */
import { type Expr, isCall, literal } from '../../plan/expressions.ts';
import {
  arrayOf,
  BOOLEAN,
  containsType,
  type DataType,
  isFloating,
  isNested,
  storageType,
  STRING,
} from '../../plan/types.ts';
import type { Value } from '../../values/value.ts';
import { castSql } from '../casts/cast.ts';
import type { Lowering, ScalarFunction } from '../definition.ts';
import { quotedType } from '../signatures.ts';
import { once, raise, type Sql } from '../sql-text.ts';
import { arrayOrNull, elementOf, mapOf, optionOf } from './arguments.ts';
import { at, distinctElements, filtered, hasNull } from './list-sql.ts';
import { transformed, withPlainZeros } from './list-sql.ts';

/** Whether JavaScript's equality is enough to tell that these keys need no checks. */
function arePlainKeys(keys: readonly Value[], type: DataType): boolean {
  const comparable = !isNested(storageType(type)) && !isFloating(type) && type.kind !== 'binary';
  return comparable && !keys.includes(null) && new Set(keys).size === keys.length;
}

/** Whether it is the usual `map('a', x, 'b', y)`. */
function needsNoChecks([keys, values]: readonly Expr[]): boolean {
  if (!keys || !values || !isCall(keys, 'array') || !isCall(values, 'array')) return false;
  const constants = keys.args.map((key) => (key.kind === 'literal' ? key.value : null));
  return constants.length === values.args.length && arePlainKeys(constants, elementOf(keys));
}

/** A repeated key stays where it first stood, with the value that it last had. */
function keepingLast(keys: Sql, values: Sql, lowering: Lowering): Sql {
  return once(distinctElements(keys, lowering), lowering, (distinct) =>
    once(`list_reverse(${keys})`, lowering, (reversed) => {
      const lastValues = transformed(distinct, lowering, (key) => at(values, `-list_position(${reversed}, ${key})`));
      return `map(${distinct}, ${lastValues})`;
    }),
  );
}

function refusingRepeats(keys: Sql, values: Sql, keyType: DataType, lowering: Lowering): Sql {
  const repeats = filtered(keys, lowering, (key, position) => `list_position(${keys}, ${key}) < ${position}`);
  const message = 'The map key {} is repeated. To keep its last value, set spark.sql.mapKeyDedupPolicy to LAST_WIN.';
  const refusal = raise('DUPLICATED_MAP_KEY', message, castSql(at(repeats, '1'), keyType, STRING, 'ansi', lowering));
  return `CASE WHEN len(${distinctElements(keys, lowering)}) < len(${keys}) THEN ${refusal} ELSE map(${keys}, ${values}) END`;
}

function checkedMap(keys: Sql, values: Sql, map: Sql): Sql {
  const message = 'A map needs as many keys as values, but there are {} keys and {} values.';
  const uneven = raise('_LEGACY_ERROR_TEMP_2128', message, `len(${keys})`, `len(${values})`);
  return `CASE WHEN ${keys} IS NULL OR ${values} IS NULL THEN NULL
    WHEN len(${keys}) <> len(${values}) THEN ${uneven}
    WHEN ${hasNull(keys)} THEN ${raise('NULL_MAP_KEY', 'The key of a map cannot be NULL.')}
    ELSE ${map} END`;
}

export const mapFromArrays: ScalarFunction = {
  kind: 'scalar',
  arity: [2, 2],
  bind(given, site) {
    const [keys, values] = [arrayOrNull(given[0], site), arrayOrNull(given[1], site)];
    const type = mapOf(elementOf(keys), elementOf(values));
    if (containsType(type.key, ({ kind }) => kind === 'map' || kind === 'variant')) {
      throw site.mismatch('INVALID_MAP_KEY_TYPE', `the key of a map cannot have the type ${quotedType(type.key)}`);
    }
    const lastWins = site.settings.get('spark.sql.mapKeyDedupPolicy') === 'LAST_WIN';
    return { args: [keys, values, literal(lastWins, BOOLEAN)], type };
  },
  fold(args, call) {
    const [keys, values] = args as readonly (Value[] | null)[];
    if (!keys || !values) return null;
    if (keys.length !== values.length || !arePlainKeys(keys, elementOf(call.args[0]))) return undefined;
    return keys.map((key, index) => [key, values[index] ?? null]);
  },
  lower([givenKeys, valueList], call, lowering) {
    if (needsNoChecks(call.args)) return `map(${givenKeys}, ${valueList})`;

    const keyType = elementOf(call.args[0]);
    const build = (keys: Sql, values: Sql) =>
      optionOf(call.args[2]) ? keepingLast(keys, values, lowering) : refusingRepeats(keys, values, keyType, lowering);
    const keyList = isFloating(keyType) ? withPlainZeros(givenKeys, arrayOf(keyType), lowering) : givenKeys;
    return once(keyList, lowering, (keys) =>
      once(valueList, lowering, (values) => checkedMap(keys, values, build(keys, values))),
    );
  },
};
