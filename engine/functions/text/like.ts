import { RingsideError } from '../../errors/error.ts';
import { BOOLEAN, STRING } from '../../plan/types.ts';
import type { FunctionTable, ScalarFunction } from '../definition.ts';
import { expectType, macro } from '../signatures.ts';

/** Spark lets a backslash stand only before a wildcard or itself. */
function checkLikePattern(pattern: string): void {
  const stray = /\\(.?)/s.exec(pattern.replace(/\\[%_\\]/g, ''));
  if (!stray) return;
  const [subclass, problem] = stray[1] ? ['ESC_IN_THE_MIDDLE', `precede "${stray[1]}"`] : ['ESC_AT_THE_END', 'end it'];
  throw new RingsideError(
    `INVALID_FORMAT.${subclass}`,
    `In the pattern '${pattern}', the escape character cannot ${problem}.`,
  );
}

const matches: ScalarFunction = {
  kind: 'scalar',
  arity: [2, 2],
  label: ([text, pattern]) => `${text} LIKE ${pattern}`,
  bind(args, site) {
    const [, pattern] = args;
    if (pattern.kind === 'literal' && typeof pattern.value === 'string') checkLikePattern(pattern.value);
    return { args: args.map((arg) => expectType(arg, STRING, site)), type: BOOLEAN };
  },
  lower([text, pattern], { args: [, given] }) {
    // Only a pattern with no ESCAPE clause gets the kernel's fast paths.
    const plain = given?.kind === 'literal' && typeof given.value === 'string' && !given.value.includes('\\');
    return `(${text} LIKE ${pattern}${plain ? '' : " ESCAPE '\\'"})`;
  },
};

export const like: FunctionTable = {
  like: matches,
  ilike: macro(2, (args, site) => site.call('like', ...args.map((arg) => site.call('lower', arg)))),
};
