/** Lengths, and parts of a value by their position. */
import { intLiteral } from '../../plan/expressions.ts';
import { BINARY, type DataType, INT, STRING } from '../../plan/types.ts';
import { withDefaults } from '../defaults.ts';
import type { FunctionTable, Lowering, ScalarFunction } from '../definition.ts';
import { expectType, literalValue, macro, simple } from '../signatures.ts';
import type { Sql } from '../sql-text.ts';
import { isBinary, lengthSql } from './forms.ts';

const WHOLE_REST = 2 ** 31 - 1;

function measuring(ofText: (text: Sql) => Sql, perByte = 1): ScalarFunction {
  return {
    kind: 'scalar',
    arity: [1, 1],
    bind: ([value], site) => ({ args: [expectType(value, [STRING, BINARY], site)], type: INT }),
    lower: ([value], { args }) => (isBinary(args[0]) ? `octet_length(${value}) * ${perByte}` : ofText(value)),
  };
}

const length = measuring((text) => `length(${text})`);

/** `from` is at least 1, and `count` at least 0. */
function forwardSlice(value: Sql, from: Sql, count: Sql, type: DataType): Sql {
  return type.kind === 'binary'
    ? `array_slice(${value}, ${from}, CAST(${from} AS BIGINT) + ${count} - 1)`
    : `substring(${value}, ${from}, ${count})`;
}

/** Position 0 is 1, a negative one counts from the end, and what lies before the start still uses up the count. */
function slice(operands: readonly [Sql, Sql, Sql], type: DataType, lowering: Lowering): Sql {
  return lowering.share(operands, (value, at, count) => {
    const fromEnd = `${lengthSql(value, type)} + ${at} + 1`;
    const start = `CAST(CASE WHEN ${at} < 0 THEN ${fromEnd} WHEN ${at} = 0 THEN 1 ELSE ${at} END AS BIGINT)`;
    const kept = `greatest(least(${start} - 1, 0) + ${count}, 0)`;
    const part = forwardSlice(value, `greatest(${start}, 1)`, kept, type);
    return `CASE WHEN ${at} IS NOT NULL AND ${count} IS NOT NULL THEN ${part} END`;
  });
}

const slicing: ScalarFunction = {
  kind: 'scalar',
  arity: [3, 3],
  bind([given, ...bounds], site) {
    const value = expectType(given, [STRING, BINARY], site);
    return { args: [value, ...bounds.map((bound) => expectType(bound, INT, site))], type: value.type };
  },
  lower([value, position, count], { args: [, ...bounds], type }, lowering) {
    const usual = bounds.every((bound) => Number(literalValue(bound)) > 0);
    return usual ? forwardSlice(value, position, count, type) : slice([value, position, count], type, lowering);
  },
};

const substring = withDefaults(slicing, intLiteral(WHOLE_REST));

const overlay: ScalarFunction = {
  kind: 'scalar',
  arity: [4, 4],
  bind(args, site) {
    const values = args.slice(0, 2).map((arg) => expectType(arg, [STRING, BINARY], site));
    const type = isBinary(values[0]) ? BINARY : STRING;
    if (values.some((value) => value.type.kind !== type.kind)) {
      throw site.mismatch('DATA_DIFF_TYPES', 'it cannot mix "STRING" and "BINARY"');
    }
    return { args: [...values, ...args.slice(2).map((arg) => expectType(arg, INT, site))], type };
  },
  lower: ([original, inserted, position, size = 'NULL'], { type }, lowering) =>
    lowering.share([original, inserted, position, size], (value, part, at, count) => {
      const replaced = `CASE WHEN ${count} < 0 THEN ${lengthSql(part, type)} ELSE ${count} END`;
      const before = slice([value, '1', `(CAST(${at} AS BIGINT) - 1)`], type, lowering);
      const after = slice([value, `(CAST(${at} AS BIGINT) + ${replaced})`, String(WHOLE_REST)], type, lowering);
      return `${before} || ${part} || ${after}`;
    }),
};

export const slices: FunctionTable = {
  length,
  len: length,
  char_length: length,
  character_length: length,
  octet_length: measuring((text) => `strlen(${text})`),
  bit_length: measuring((text) => `strlen(${text}) * 8`, 8),

  substring,
  substr: substring,
  left: macro(2, ([value, count], site) => site.call('substring', value, intLiteral(1), count)),
  right: simple({
    takes: [STRING, INT],
    returns: STRING,
    sql: ([text, size], lowering) =>
      `right(${text}, ${lowering.share([size], (count) => `CASE WHEN ${count} < 0 THEN 0 ELSE ${count} END`)})`,
  }),
  overlay: withDefaults(overlay, intLiteral(-1)),
};
