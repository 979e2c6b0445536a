import { RingsideError } from '../../errors/error.ts';
import { isConstant } from '../../plan/constant.ts';
import { and, type Expr, or } from '../../plan/expressions.ts';
import { BOOLEAN, STRING } from '../../plan/types.ts';
import type { CallSite, FunctionTable, HostFunction, Macro, ScalarFunction } from '../definition.ts';
import { expectType, literalValue } from '../signatures.ts';
import { quote } from '../sql-text.ts';
import { stringLiteral } from './forms.ts';

const BACKSLASH = '\\';

function misplacedEscape(pattern: string, next: string | undefined): RingsideError {
  const [subclass, problem] = next ? ['ESC_IN_THE_MIDDLE', `precede "${next}"`] : ['ESC_AT_THE_END', 'end it'];
  return new RingsideError(
    `INVALID_FORMAT.${subclass}`,
    `In the pattern '${pattern}', the escape character cannot ${problem}.`,
  );
}

/** The same pattern with a backslash for its escape character, which may stand only before a wildcard or itself. */
function withBackslashes(pattern: string, escape: string): string {
  const characters = pattern[Symbol.iterator]();
  let rewritten = '';
  for (const character of characters) {
    const escaped = character === escape;
    const meant = escaped ? characters.next().value : character;
    if (meant === undefined || (escaped && !['%', '_', escape].includes(meant))) throw misplacedEscape(pattern, meant);
    rewritten += meant === BACKSLASH || (escaped && '%_'.includes(meant)) ? BACKSLASH + meant : meant;
  }
  return rewritten;
}

const rewriting: HostFunction = { name: 'like', parameters: [STRING, STRING], returns: STRING, run: withBackslashes };

function escapeOf(arg: Expr | undefined, site: CallSite): string {
  const escape = arg ? site.constant(arg) : BACKSLASH;
  if (typeof escape === 'string' && escape.length === 1) return escape;
  throw site.error('INVALID_ESC', 'the escape must be one constant character');
}

const matches: ScalarFunction = {
  kind: 'scalar',
  arity: [2, 3],
  label: ([text, pattern, ...escape]) =>
    [`${text} LIKE ${pattern}`, ...escape.filter((given) => given !== BACKSLASH).map(quote)].join(' ESCAPE '),
  bind(args, site) {
    const [text, pattern] = [expectType(args[0], STRING, site), expectType(args[1], STRING, site)];
    const escape = escapeOf(args.at(2), site);
    const known = site.constant(pattern);
    const rest =
      typeof known === 'string' ? [stringLiteral(withBackslashes(known, escape))] : [pattern, stringLiteral(escape)];
    return { args: [text, ...rest], type: BOOLEAN };
  },
  lower([text, given, escape], { args }, lowering) {
    const known = literalValue(args[1]);
    // Only a pattern with no ESCAPE clause gets the kernel's fast paths.
    if (typeof known === 'string') return `(${text} LIKE ${given}${known.includes(BACKSLASH) ? " ESCAPE '\\'" : ''})`;

    const rewritten = lowering.share([given], (pattern) => {
      const special = `contains(${pattern}, ${escape}) OR contains(${pattern}, '\\')`;
      return `CASE WHEN ${special} THEN ${lowering.host(rewriting, pattern, escape)} ELSE ${pattern} END`;
    });
    return `(${text} LIKE ${rewritten} ESCAPE '\\')`;
  },
};

/** `LIKE ANY` and its kin. In `NOT LIKE ALL (...)` the NOT is of each match, not of the whole. */
function quantified(name: string, negation: '' | 'not', quantifier: 'any' | 'all'): Macro {
  return {
    kind: 'macro',
    arity: [2, Infinity],
    label([text, ...patterns], _name, [, ...given]) {
      if (given.every((pattern) => pattern.type.kind === 'string' && isConstant(pattern))) {
        return `${negation}like${quantifier}(${name === 'ilike' ? `lower(${text})` : text})`;
      }
      return patterns
        .map((pattern) => (name === 'ilike' ? `ilike(${text}, ${pattern})` : `${text} LIKE ${pattern}`))
        .map((test) => (negation ? `(NOT ${test})` : test))
        .reduce((left, right) => `(${left} ${quantifier === 'all' ? 'AND' : 'OR'} ${right})`);
    },
    expand([text, ...patterns], site) {
      const tests = patterns.map((pattern) => site.call(name, text, pattern));
      return (quantifier === 'all' ? and : or)(tests.map((test) => (negation ? site.call('not', test) : test)));
    },
  };
}

const quantifiedRows = ['like', 'ilike'].flatMap((name) =>
  (['', 'not'] as const).flatMap((negation) =>
    (['any', 'all'] as const).map(
      (quantifier) => [`$${negation}${name}${quantifier}`, quantified(name, negation, quantifier)] as const,
    ),
  ),
);

export const like: FunctionTable = {
  ...Object.fromEntries(quantifiedRows),
  like: matches,
  ilike: {
    kind: 'macro',
    arity: [2, 3],
    label: ([text, pattern]) => `ilike(${text}, ${pattern})`,
    expand: ([text, pattern, ...escape], site) =>
      site.call('like', site.call('lower', text), site.call('lower', pattern), ...escape),
  },
};
