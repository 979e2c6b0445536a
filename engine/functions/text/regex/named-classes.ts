/** Java's classes that go by a name, such as `\w` and `\p{Alpha}`. */
import { type CodePoints, complement, membersOf } from './code-points.ts';

const SPACE = String.raw` \t-\r`;

/** Each class as it is by default, and under the flag U where that changes it. */
const shorthands: Record<string, readonly [string, string?]> = {
  d: ['0-9', String.raw`\p{Nd}`],
  s: [SPACE, String.raw`\p{White_Space}`],
  w: ['a-zA-Z0-9_', String.raw`\p{Alphabetic}\p{M}\p{Nd}\p{Pc}\p{Join_Control}`],
  h: [String.raw` \t\xa0\u1680\u180e\u2000-\u200a\u202f\u205f\u3000`],
  v: [String.raw`\n-\r\x85\u2028\u2029`],
};

/** The capital letter names the complement. */
export function shorthandClass(letter: string, flags: string): CodePoints | undefined {
  const [usual, unicode = usual] = shorthands[letter.toLowerCase()] ?? [];
  const spelling = flags.includes('U') ? unicode : usual;
  if (spelling === undefined) return undefined;
  return letter === letter.toLowerCase() ? membersOf(spelling) : complement(membersOf(spelling));
}

const posixClasses = new Map(
  Object.entries({
    Lower: 'a-z',
    Upper: 'A-Z',
    Alpha: 'a-zA-Z',
    Digit: '0-9',
    Alnum: 'a-zA-Z0-9',
    XDigit: '0-9a-fA-F',
    Punct: String.raw`!-\/:-@\[-\x60\{-~`,
    Graph: '!-~',
    Print: ' -~',
    Blank: String.raw` \t`,
    Space: SPACE,
    Cntrl: String.raw`\x00-\x1f\x7f`,
    ASCII: String.raw`\x00-\x7f`,
  }),
);

/** What follows `Is`, in lower case and without underscores, and JavaScript's name for it. */
const binaryProperties = new Map(
  Object.entries({
    alphabetic: 'Alphabetic',
    control: 'Cc',
    digit: 'Nd',
    ideographic: 'Ideographic',
    letter: 'L',
    lowercase: 'Lowercase',
    punctuation: 'P',
    titlecase: 'Lt',
    uppercase: 'Uppercase',
    whitespace: 'White_Space',
  }),
);

/** Without regard to case, a class of one case has the letters of all. */
const caselessProperties = new Map(
  Object.entries({ Lu: 'LC', Ll: 'LC', Lt: 'LC', Lowercase: 'Cased', Uppercase: 'Cased' }),
);

function unicodeProperty(name: string): string | undefined {
  const category = /^(?:Is|gc=|general_category=)?([CLMNPSZ][a-z]?|LC)$/.exec(name)?.[1];
  const word = /^(?:Is|sc=|script=)(\w+)$/.exec(name)?.[1]?.toLowerCase();
  if (category !== undefined || word === undefined) return category;

  const script = word.replace(/(?<=^|_)./g, (initial) => initial.toUpperCase());
  return binaryProperties.get(word.replaceAll('_', '')) ?? `Script=${script}`;
}

/** The class `\p{name}`. Nothing for one that has no equal here, such as a block. */
export function propertyClass(name: string, flags: string): CodePoints | undefined {
  const caseless = flags.includes('i');
  const posix = posixClasses.get(caseless && (name === 'Lower' || name === 'Upper') ? 'Alpha' : name);
  if (posix !== undefined) return flags.includes('U') ? undefined : membersOf(posix);

  const property = unicodeProperty(name);
  if (property === undefined) return undefined;
  try {
    return membersOf(`\\p{${caseless ? (caselessProperties.get(property) ?? property) : property}}`);
  } catch {
    return undefined;
  }
}
