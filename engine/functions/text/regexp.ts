/** Functions of regular expressions. A call runs in the kernel if its constant arguments let it give Java's answer there. */
import { intLiteral, literal } from '../../plan/expressions.ts';
import type { Value } from '../../values/value.ts';
import { withDefaults } from '../defaults.ts';
import type { FunctionTable, HostFunction, ScalarFunction } from '../definition.ts';
import { expectType, literalValue, macro } from '../signatures.ts';
import { quote, type Sql } from '../sql-text.ts';
import { stringLiteral } from './forms.ts';
import * as operations from './regex/operations.ts';
import { parsePattern } from './regex/parse.ts';
import { forKernel } from './regex/re2.ts';
import { parseReplacement } from './regex/replacement.ts';
import { canBeEmpty, partsOf, type Pattern, plainText } from './regex/syntax.ts';

/** The kernel numbers groups with one digit. */
const LAST_KERNEL_GROUP = 9;

/** The call in the kernel's own functions, if they can do it. `rest` has the constants that follow the pattern. */
type Native = (pattern: Pattern, re2: Sql, rest: (Value | undefined)[]) => ((text: Sql) => Sql) | undefined;

function matching(general: HostFunction, native?: Native): ScalarFunction {
  const { parameters, returns } = general;
  return {
    kind: 'scalar',
    arity: [parameters.length, parameters.length],
    bind(given, site) {
      const args = given.map((arg, index) => {
        const converted = expectType(arg, parameters[index] ?? arg.type, site);
        const value = index > 0 ? site.constant(converted) : undefined;
        return value === undefined ? converted : literal(value, converted.type);
      });
      const source = literalValue(args[1]);
      if (typeof source === 'string') parsePattern(source);
      return { args, type: returns };
    },
    lower([value, ...others], { args }, lowering) {
      const inHost = (text: Sql) => lowering.host(general, text, ...others);
      const [, source, ...rest] = args.map(literalValue);
      const pattern = typeof source === 'string' ? parsePattern(source) : undefined;
      const re2 = pattern && forKernel(pattern);
      const inKernel = re2 && native?.(pattern, re2.sql, rest);
      if (!inKernel) return inHost(value);
      if (re2.conditions.length === 0) return inKernel(value);

      return lowering.share([value], (text) => {
        const agrees = re2.conditions.map((condition) => condition(text)).join(' AND ');
        return `CASE WHEN ${agrees} THEN ${inKernel(text)} ELSE ${inHost(text)} END`;
      });
    },
  };
}

function isKernelGroup(group: Value | undefined, { groupCount }: Pattern): group is number {
  return typeof group === 'number' && group >= 0 && group <= Math.min(groupCount, LAST_KERNEL_GROUP);
}

/** After an empty match the kernel goes on from another place than Java does. */
function neverEmpty({ root }: Pattern): boolean {
  return !canBeEmpty(root);
}

function matchesOnlyAtStart({ root }: Pattern): boolean {
  const [first] = root.kind === 'sequence' ? root.parts : [root];
  return first?.kind === 'anchor' && first.anchor === 'start';
}

const test: ScalarFunction = {
  ...matching(operations.test, (_pattern, re2) => (text) => `regexp_matches(${text}, ${re2})`),
  label: (args, name) => `${name.toUpperCase()}(${args.join(', ')})`,
};

const extract = matching(operations.extract, (pattern, re2, [group]) =>
  isKernelGroup(group, pattern) ? (text) => `regexp_extract(${text}, ${re2}, ${group})` : undefined,
);

const extractAll = matching(operations.extractAll, (pattern, re2, [group]) => {
  if (!isKernelGroup(group, pattern) || !neverEmpty(pattern)) return undefined;
  return (text) => `list_transform(regexp_extract_all(${text}, ${re2}, ${group}), lambda found: coalesce(found, ''))`;
});

const replacing = matching(operations.replace, (pattern, re2, [written, start]) => {
  const pieces = typeof written === 'string' && start === 1 && parseReplacement(written, pattern);
  if (!pieces || !(neverEmpty(pattern) || matchesOnlyAtStart(pattern))) return undefined;
  if (pieces.some((piece) => typeof piece === 'number' && piece > LAST_KERNEL_GROUP)) return undefined;

  const rewrite = pieces.map((piece) => (typeof piece === 'number' ? `\\${piece}` : piece.replaceAll('\\', '\\\\')));
  return (text) => `regexp_replace(${text}, ${re2}, ${quote(rewrite.join(''))}, 'g')`;
});

const replace: ScalarFunction = {
  ...replacing,
  bind(args, site) {
    const signature = replacing.bind(args, site);
    const start = literalValue(signature.args[3]);
    if (start === undefined) throw site.mismatch('NON_FOLDABLE_INPUT', 'the position must be a constant');
    if (start !== null && Number(start) < 1) throw site.mismatch('VALUE_OUT_OF_RANGE', 'the position counts from 1');
    return signature;
  },
};

const split = matching(operations.split, (pattern, re2, [limit]) => {
  if (typeof limit !== 'number' || limit > 0) return undefined;
  const separator = pattern.source === '' ? '' : plainText(pattern);
  if (separator !== undefined) return (text) => `string_split(${text}, ${quote(separator)})`;

  // The kernel looks for each separator in what is left, so an anchor would see the wrong start.
  const anchored = partsOf(pattern.root).some(({ kind }) => kind === 'anchor');
  return neverEmpty(pattern) && !anchored ? (text) => `regexp_split_to_array(${text}, ${re2})` : undefined;
});

export const regexp: FunctionTable = {
  rlike: test,
  regexp: test,
  regexp_like: test,
  regexp_extract: withDefaults(extract, intLiteral(1)),
  regexp_extract_all: withDefaults(extractAll, intLiteral(1)),
  regexp_replace: withDefaults(replace, intLiteral(1)),
  /** Spark gives the position of the whole match, whichever group is asked for. */
  regexp_instr: withDefaults(matching(operations.position), intLiteral(0)),
  regexp_count: macro(2, (args, site) =>
    site.call('array_size', site.call('regexp_extract_all', ...args, intLiteral(0))),
  ),
  regexp_substr: macro(2, (args, site) =>
    site.call('nullif', site.call('regexp_extract', ...args, intLiteral(0)), stringLiteral('')),
  ),
  split: withDefaults(split, intLiteral(-1)),
};
