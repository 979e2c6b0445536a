/** One value out of several. */
import { INT, STRING } from '../../plan/types.ts';
import { chained } from '../chains.ts';
import type { FunctionTable, HostFunction, ScalarFunction } from '../definition.ts';
import { expectType, literalValue, macro, simple } from '../signatures.ts';
import { literalSql, raise } from '../sql-text.ts';
import { boundedSql, sharedType, stringLiteral, STRINGS } from './forms.ts';

const concatenation: ScalarFunction = {
  kind: 'scalar',
  arity: [0, Infinity],
  bind(args, site) {
    const type = site.settings.get('spark.sql.function.concatBinaryAsString') ? STRING : sharedType(args);
    return { args: args.map((arg) => expectType(arg, type, site)), type };
  },
  lower(args, call) {
    if (args.length === 2) return `(${chained(args[0], args[1], call)} || ${args[1]})`;
    return args.length === 0 ? "''" : balancedConcatenation(args);
  },
  fold: (values) => (values.every((value) => typeof value === 'string') ? values.join('') : undefined),
};

/** An even tree, as the kernel limits the depth of an expression. */
function balancedConcatenation(parts: readonly string[]): string {
  if (parts.length === 1) return parts.join();
  const middle = Math.ceil(parts.length / 2);
  return `(${balancedConcatenation(parts.slice(0, middle))} || ${balancedConcatenation(parts.slice(middle))})`;
}

/** NULL for an array with nothing to join, so that it adds no separator. */
const joinElements: HostFunction = {
  name: 'join elements',
  parameters: [STRINGS, STRING],
  returns: STRING,
  run(elements: (string | null)[], separator: string) {
    const present = elements.filter((element) => element !== null);
    return present.length > 0 ? present.join(separator) : null;
  },
};

const concatWithSeparator: ScalarFunction = {
  kind: 'scalar',
  arity: [1, Infinity],
  bind([separator, ...parts], site) {
    const args = parts.map((part) => expectType(part, part.type.kind === 'array' ? STRINGS : STRING, site));
    return { args: [expectType(separator, STRING, site), ...args], type: STRING, nullable: separator.nullable };
  },
  lower([separator, ...parts], { args: [given, ...args] }, lowering) {
    // The kernel joins a list only with a constant.
    const join = (list: string) =>
      typeof literalValue(given) === 'string'
        ? `list_aggregate(${list}, 'string_agg', ${separator})`
        : lowering.host(joinElements, list, separator);
    const texts = parts.map((part, index) => (args[index]?.type.kind === 'array' ? join(part) : part));
    return `concat_ws(${[separator, ...texts, literalSql(null, STRING)].join(', ')})`;
  },
};

const elt: ScalarFunction = {
  kind: 'scalar',
  arity: [2, Infinity],
  bind([index, ...choices], site) {
    const type = site.settings.get('spark.sql.function.eltOutputAsString') ? STRING : sharedType(choices);
    const args = [expectType(index, INT, site), ...choices.map((choice) => expectType(choice, type, site))];
    return { args, type, nullable: true };
  },
  lower: ([position, ...choices], { ansi }, lowering) =>
    lowering.share([position], (index) => {
      const branches = choices.map((choice, at) => `WHEN ${index} = ${at + 1} THEN ${choice}`);
      const failure = raise('INVALID_ARRAY_INDEX', `elt has ${choices.length} values, and none at {}.`, index);
      return `CASE ${branches.join(' ')} ${ansi ? `WHEN ${index} IS NOT NULL THEN ${failure}` : ''} END`;
    }),
};

export const joining: FunctionTable = {
  concat: {
    kind: 'macro',
    arity: [0, Infinity],
    expand(args, site) {
      const arrays = args.filter(({ type }) => type.kind === 'array');
      if (arrays.length === 0) return site.call('$concat', ...args);
      if (arrays.length < args.length) throw site.mismatch('DATA_DIFF_TYPES', 'it joins an array only to arrays');
      return site.call('$concat_arrays', ...args);
    },
  },
  $concat: concatenation,
  concat_ws: concatWithSeparator,
  elt,
  repeat: simple({
    takes: [STRING, INT],
    returns: STRING,
    sql: ([value, times], lowering) =>
      lowering.share(
        [value, times],
        (text, count) => `repeat(${text}, ${boundedSql(count, `strlen(${text}) * ${count}`)})`,
      ),
  }),
  space: macro(1, ([count], site) => site.call('repeat', stringLiteral(' '), count)),
};
