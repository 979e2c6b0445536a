/** Every map is made here, so that all functions treat NULL and repeated keys alike. */
import { isOrderable } from '../../plan/coercion.ts';
import { type Expr, isCall, literal } from '../../plan/expressions.ts';
import { BOOLEAN, type DataType, isFloating, isNested } from '../../plan/types.ts';
import type { Value } from '../../values/value.ts';
import type { CallSite, FunctionTable, Lowering } from '../definition.ts';
import { quotedType } from '../signatures.ts';
import { raise, type Sql, typed } from '../sql-text.ts';
import { elementOf, expectArray, mapOf, optionOf } from './arguments.ts';
import { filtered, hasNull, transformed } from './list-sql.ts';

/** Whether JavaScript's equality is enough to tell that these keys need no checks. */
function arePlainKeys(keys: readonly Value[], type: DataType): boolean {
  const comparable = !isNested(type) && !isFloating(type) && type.kind !== 'binary';
  return comparable && !keys.includes(null) && new Set(keys).size === keys.length;
}

function arePlainLiterals(keys: Expr | undefined): boolean {
  if (!keys || !isCall(keys, 'array')) return false;
  const values = keys.args.map((key) => (key.kind === 'literal' ? key.value : null));
  return arePlainKeys(values, elementOf(keys));
}

/** A repeated key stays where it first stood, with the value that it last had. */
function keepingLast(keys: Sql, values: Sql, lowering: Lowering): Sql {
  const distinct = filtered(keys, lowering, (key, position) => `list_position(${keys}, ${key}) = ${position}`);
  const lastValue = (key: Sql) => `list_extract(${values}, -list_position(list_reverse(${keys}), ${key}))`;
  return `map(${distinct}, ${transformed(distinct, lowering, lastValue)})`;
}

function refusingRepeats(keys: Sql, lowering: Lowering): Sql {
  const repeats = filtered(keys, lowering, (key, position) => `list_position(${keys}, ${key}) < ${position}`);
  const message = 'The map key {} is repeated. To keep its last value, set spark.sql.mapKeyDedupPolicy to LAST_WIN.';
  return raise('DUPLICATED_MAP_KEY', message, `list_extract(${repeats}, 1)`);
}

function expectKeyType(type: DataType, site: CallSite): DataType {
  if (isOrderable(type)) return type;
  throw site.mismatch('INVALID_MAP_KEY_TYPE', `the key of a map cannot be a ${quotedType(type)}`);
}

export const mapBuilding: FunctionTable = {
  map_from_arrays: {
    kind: 'scalar',
    arity: [2, 2],
    bind([keys, values], site) {
      const [key, value] = [expectArray(keys, site), expectArray(values, site)];
      const lastWins = site.settings.get('spark.sql.mapKeyDedupPolicy') === 'LAST_WIN';
      return { args: [keys, values, literal(lastWins, BOOLEAN)], type: mapOf(expectKeyType(key, site), value) };
    },
    fold([keys, values], call) {
      if (!Array.isArray(keys) || !Array.isArray(values) || keys.length !== values.length) return undefined;
      if (!arePlainKeys(keys as Value[], elementOf(call.args[0]))) return undefined;
      return (keys as Value[]).map((key, index) => [key, (values as Value[])[index] ?? null]);
    },
    lower([givenKeys, givenValues], call, lowering) {
      const [keyList, valueList, lastWins] = call.args;
      const sameLength =
        keyList?.kind === 'call' && valueList && isCall(valueList, 'array') && keyList.args.length === valueList.args.length;
      if (sameLength && arePlainLiterals(keyList)) return `map(${givenKeys}, ${givenValues})`;

      // Adding zero turns -0.0 into 0.0.
      const keyType = elementOf(keyList);
      const normal = isFloating(keyType)
        ? transformed(givenKeys, lowering, (key) => `${key} + ${typed('0', keyType)}`)
        : givenKeys;

      return lowering.share([normal, givenValues], (keys, values) => {
        const uneven = 'A map needs as many keys as values, but there are {} keys and {} values.';
        const repeated = optionOf(lastWins) ? keepingLast(keys, values, lowering) : refusingRepeats(keys, lowering);
        return `CASE WHEN ${keys} IS NULL OR ${values} IS NULL THEN NULL
          WHEN len(${keys}) <> len(${values}) THEN ${raise('_LEGACY_ERROR_TEMP_2128', uneven, `len(${keys})`, `len(${values})`)}
          WHEN ${hasNull(keys)} THEN ${raise('NULL_MAP_KEY', 'The key of a map cannot be NULL.')}
          WHEN list_unique(${keys}) < len(${keys}) THEN ${repeated}
          ELSE map(${keys}, ${values}) END`;
      });
    },
  },
};
