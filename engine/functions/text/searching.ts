/** Looking for one text in another, with no patterns. */
import { RingsideError } from '../../errors/error.ts';
import { intLiteral } from '../../plan/expressions.ts';
import { BINARY, BOOLEAN, INT, STRING } from '../../plan/types.ts';
import { withDefaults } from '../defaults.ts';
import type { FunctionTable, HostFunction, ScalarFunction } from '../definition.ts';
import { expectType, literalValue, simple } from '../signatures.ts';
import { raise } from '../sql-text.ts';
import { hosted, isBinary, sharedType, stringLiteral } from './forms.ts';

function finding(name: string, inBytes: (whole: Buffer, part: Buffer) => boolean): ScalarFunction {
  const run = (whole: Uint8Array, part: Uint8Array) => inBytes(Buffer.from(whole), Buffer.from(part));
  return {
    kind: 'scalar',
    arity: [2, 2],
    bind: (args, site) => ({ args: args.map((arg) => expectType(arg, sharedType(args), site)), type: BOOLEAN }),
    lower: ([whole, part], { args }, lowering) =>
      isBinary(args[0])
        ? lowering.host({ name, parameters: [BINARY, BINARY], returns: BOOLEAN, run }, whole, part)
        : `${name}(${whole}, ${part})`,
  };
}

/** Where `part` occurs for the `count`th time, or -1. Occurrences may overlap. A negative count searches backwards. */
function findOccurrence(text: string, part: string, from: number, count: number): number {
  let found = -1;
  for (let left = Math.abs(count), at = from; left > 0; left--, at = found + Math.sign(count)) {
    if (at < 0) return -1;
    found = count > 0 ? text.indexOf(part, at) : text.lastIndexOf(part, at);
    if (found < 0) return -1;
  }
  return found;
}

function positionOf(text: string, part: string, start: number, occurrence: number): number {
  if (occurrence <= 0) {
    throw new RingsideError(
      'INVALID_PARAMETER_VALUE.OCCURRENCE',
      `instr counts occurrences from 1, not ${occurrence}.`,
    );
  }
  if (part === '') return 1;

  const characters = Array.from(text);
  if (start === 0 || Math.abs(start) > characters.length) return 0;
  const from = characters.slice(0, start > 0 ? start - 1 : start).join('').length;
  const found = findOccurrence(text, part, from, Math.sign(start) * occurrence);
  return found < 0 ? 0 : Array.from(text.slice(0, found)).length + 1;
}

const locating: ScalarFunction = {
  kind: 'scalar',
  arity: [3, 3],
  bind: (args, site) => ({ args: args.map((arg, at) => expectType(arg, at < 2 ? STRING : INT, site)), type: INT }),
  lower([wanted, whole, start], { args }, lowering) {
    if (literalValue(args[2]) === 1) return `strpos(${whole}, ${wanted})`;
    return lowering.share([wanted, whole, start], (part, text, from) => {
      const found = `coalesce(nullif(strpos(substring(${text}, ${from}), ${part}), 0) + ${from} - 1, 0)`;
      return `CASE WHEN ${from} IS NULL THEN 0 WHEN ${part} IS NULL OR ${text} IS NULL THEN NULL
        WHEN ${from} < 1 THEN 0 WHEN ${part} = '' THEN 1 ELSE ${found} END`;
    });
  },
};

const locate = withDefaults(locating, intLiteral(1));

const beforeDelimiter: HostFunction = {
  name: 'substring_index',
  parameters: [STRING, STRING, INT],
  returns: STRING,
  run(text: string, delimiter: string, count: number) {
    if (delimiter === '' || count === 0) return '';
    const found = findOccurrence(text, delimiter, count > 0 ? 0 : text.length, count);
    if (found < 0) return text;
    return count > 0 ? text.slice(0, found) : text.slice(found + delimiter.length);
  },
};

const substringIndex: ScalarFunction = {
  ...hosted(beforeDelimiter),
  lower([text, delimiter, count], { args }, lowering) {
    // Splitting misses occurrences that overlap, which those of one character cannot.
    const [separator, kept] = args.slice(1).map(literalValue);
    if (typeof separator !== 'string' || separator.length !== 1 || typeof kept !== 'number') {
      return lowering.host(beforeDelimiter, text, delimiter, count);
    }
    const range = kept < 0 ? `${kept}, -1` : `1, ${kept}`;
    return `array_to_string(list_slice(string_split(${text}, ${delimiter}), ${range}), ${delimiter})`;
  },
};

export const searching: FunctionTable = {
  contains: finding('contains', (whole, part) => whole.includes(part)),
  startswith: finding('starts_with', (whole, part) => whole.subarray(0, part.length).equals(part)),
  endswith: finding('ends_with', (whole, part) => whole.subarray(whole.length - part.length).equals(part)),

  locate,
  position: locate,
  instr: {
    kind: 'macro',
    arity: [2, 4],
    label: (args) => `instr(${[...args, ...(args.length === 3 ? ['1'] : [])].join(', ')})`,
    expand: (args, site) => (args.length === 2 ? site.call('locate', args[1], args[0]) : site.call('$instr', ...args)),
  },
  $instr: withDefaults(
    hosted({ name: 'instr', parameters: [STRING, STRING, INT, INT], returns: INT, run: positionOf }),
    intLiteral(1),
  ),
  find_in_set: simple({
    takes: [STRING, STRING],
    returns: INT,
    sql: ([wanted, list], lowering) =>
      lowering.share([wanted, list], (item, items) => {
        const found = `coalesce(list_position(string_split(${items}, ','), ${item}), 0)`;
        return `CASE WHEN ${item} IS NOT NULL AND ${items} IS NOT NULL THEN ${found} END`;
      }),
  }),

  replace: withDefaults(
    simple({ takes: [STRING, STRING, STRING], returns: STRING, sql: (args) => `replace(${args.join(', ')})` }),
    stringLiteral(''),
  ),
  substring_index: substringIndex,
  split_part: simple({
    takes: [STRING, STRING, INT],
    returns: STRING,
    sql: ([whole, separator, position], lowering) =>
      lowering.share([whole, separator, position], (text, delimiter, index) => {
        const failure = raise(
          'INVALID_INDEX_OF_ZERO',
          'split_part counts from 1, or from -1 at the end: 0 is no part.',
        );
        const checkedIndex = `CASE WHEN ${index} = 0 AND ${text} || ${delimiter} IS NOT NULL THEN ${failure} ELSE ${index} END`;
        const undivided = `repeat(${text}, CAST(${checkedIndex} IN (1, -1) AS INTEGER))`;
        return `CASE WHEN ${delimiter} = '' THEN ${undivided} ELSE split_part(${text}, ${delimiter}, ${checkedIndex}) END`;
      }),
  }),
};
