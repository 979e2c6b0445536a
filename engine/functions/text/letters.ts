/** Functions that work character by character. */
import type { Expr } from '../../plan/expressions.ts';
import { BIGINT, BINARY, INT, STRING } from '../../plan/types.ts';
import { withDefaults } from '../defaults.ts';
import type { CallSite, FunctionTable, HostFunction, ScalarFunction } from '../definition.ts';
import { expectConstant, expectType, macro, simple, wrongType } from '../signatures.ts';
import { quote, type Sql } from '../sql-text.ts';
import { asciiOrHost, hosted, isBinary, stringLiteral } from './forms.ts';

function rewriting(name: string, ascii: (text: Sql, item: Sql) => Sql, run: (text: string) => string): ScalarFunction {
  const general: HostFunction = { name, parameters: [STRING], returns: STRING, run };
  return {
    ...simple({
      takes: [STRING],
      returns: STRING,
      sql: (args, lowering) => asciiOrHost(args, (text) => ascii(text, lowering.variable()), general, lowering),
    }),
    fold: ([text]) => (typeof text === 'string' ? run(text) : null),
  };
}

/** The kernel maps one character to one, which is right only for ASCII: the capital of ß is SS. */
function changeCase(name: 'upper' | 'lower', run: (text: string) => string): ScalarFunction {
  return rewriting(name, (text) => `${name}(${text})`, run);
}

const upper = changeCase('upper', (text) => text.toUpperCase());
const lower = changeCase('lower', (text) => text.toLowerCase());

/** The letters that have a form of their own for the start of a word. */
const titleLetters = new Map(Array.from('ǅǈǋǲᾈᾉᾊᾋᾌᾍᾎᾏᾘᾙᾚᾛᾜᾝᾞᾟᾨᾩᾪᾫᾬᾭᾮᾯᾼῌῼ', (title) => [title.toLowerCase(), title]));

function titleCase(letter: string): string {
  if (!/\p{Changes_When_Titlecased}/u.test(letter)) return letter;
  const capitals = letter.toUpperCase();
  return titleLetters.get(letter.toLowerCase()) ?? capitals.replace(/(?<=\p{Lu}).+/u, (rest) => rest.toLowerCase());
}

function capitalize(word: string): string {
  const [first = ''] = word;
  return titleCase(first) + word.toLowerCase().slice(first.toLowerCase().length);
}

const initcap = rewriting(
  'initcap',
  (text, word) => {
    const capitalized = `upper(left(${word}, 1)) || substring(${word}, 2)`;
    return `array_to_string(list_transform(string_split(lower(${text}), ' '), lambda ${word}: ${capitalized}), ' ')`;
  },
  (text) => text.split(' ').map(capitalize).join(' '),
);

const character = simple({
  takes: [BIGINT],
  returns: STRING,
  sql: ([value], lowering) =>
    lowering.share([value], (code) => `CASE WHEN ${code} < 0 THEN '' ELSE chr(CAST(${code} % 256 AS INTEGER)) END`),
});

/** What `mask` replaces, in the order of its arguments. */
const maskedKinds = [/\p{Lu}/u, /\p{Ll}/u, /\p{Nd}/u, /./s];

function expectMaskCharacter(arg: Expr, site: CallSite): Expr {
  const value = expectConstant(arg, 'each replacement', site);
  if (typeof value !== 'string') return stringLiteral(null);
  if (Array.from(value).length !== 1) throw site.mismatch('INPUT_SIZE_NOT_ONE', 'a replacement must be one character');
  return stringLiteral(value);
}

const maskDefaults = {
  upperChar: stringLiteral('X'),
  lowerChar: stringLiteral('x'),
  digitChar: stringLiteral('n'),
  otherChar: stringLiteral(null),
};

const masking: ScalarFunction = {
  ...hosted({
    name: 'mask',
    parameters: [STRING, STRING, STRING, STRING, STRING],
    returns: STRING,
    takesNulls: true,
    run: (text: string | null, ...replacements: (string | null)[]) =>
      text?.replace(/./gsu, (letter) => replacements[maskedKinds.findIndex((kind) => kind.test(letter))] ?? letter),
  }),
  parameterNames: ['str', ...Object.keys(maskDefaults)],
  defaults: maskDefaults,
  bind(args, site) {
    const other = args.find(({ type }) => type.kind !== 'string' && type.kind !== 'void');
    if (other) throw wrongType(other, '"STRING"', site);
    const replacements = args.slice(1).map((arg) => expectMaskCharacter(arg, site));
    return { args: [expectType(args[0], STRING, site), ...replacements], type: STRING, nullable: true };
  },
};

export const letters: FunctionTable = {
  upper,
  ucase: upper,
  lower,
  lcase: lower,
  initcap,
  ascii: simple({ takes: [STRING], returns: INT, sql: ([text]) => `ascii(${text})` }),
  char: character,
  chr: character,
  translate: simple({ takes: [STRING, STRING, STRING], returns: STRING, sql: (args) => `translate(${args.join()})` }),
  mask: withDefaults(masking, ...Object.values(maskDefaults)),
  quote: simple({
    takes: [STRING],
    returns: STRING,
    sql: ([text]) => `(${quote("'")} || replace(${text}, ${quote("'")}, ${quote("\\'")}) || ${quote("'")})`,
  }),

  reverse: macro(1, ([value], site) => {
    if (value.type.kind === 'array') return site.call('$reverse_array', value);
    return site.call(isBinary(value) ? '$reverse_binary' : '$reverse_string', value);
  }),
  /** The kernel keeps an accent behind its letter, and Spark does not. */
  $reverse_string: rewriting(
    'reverse',
    (text) => `reverse(${text})`,
    (text) => Array.from(text).reverse().join(''),
  ),
  $reverse_binary: hosted({
    name: 'reverse',
    parameters: [BINARY],
    returns: BINARY,
    run: (bytes: Uint8Array) => bytes.toReversed(),
  }),
};
