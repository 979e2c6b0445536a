/** The patterns that the kernel's `strftime` and `strptime` can do the work of. */
import { offsetText } from '../../values/patterns/format.ts';
import type { Token } from '../../values/patterns/syntax.ts';
import type { Zone } from '../../values/zone.ts';

interface Code {
  readonly code: string;
  /** The text that the kernel reads as Java does, where there is any. The kernel checks the ranges. */
  readonly reads?: string;
}

const TWO_DIGITS = String.raw`\d\d`;
const FEW_DIGITS = String.raw`\d\d?`;

const codes: Readonly<Record<string, Code>> = {
  yyyy: { code: '%Y', reads: String.raw`\d{4}` },
  yy: { code: '%y' },
  MMMM: {
    code: '%B',
    reads: '(?:January|February|March|April|May|June|July|August|September|October|November|December)',
  },
  MMM: { code: '%b', reads: '[A-Za-z]{3}' },
  MM: { code: '%m', reads: TWO_DIGITS },
  M: { code: '%-m', reads: FEW_DIGITS },
  dd: { code: '%d', reads: TWO_DIGITS },
  d: { code: '%-d', reads: FEW_DIGITS },
  DDD: { code: '%j' },
  D: { code: '%-j' },
  EEEE: { code: '%A' },
  EEE: { code: '%a' },
  EE: { code: '%a' },
  E: { code: '%a' },
  HH: { code: '%H', reads: TWO_DIGITS },
  H: { code: '%-H', reads: FEW_DIGITS },
  hh: { code: '%I', reads: TWO_DIGITS },
  h: { code: '%-I', reads: FEW_DIGITS },
  a: { code: '%p', reads: '[AP]M' },
  mm: { code: '%M', reads: TWO_DIGITS },
  m: { code: '%-M', reads: FEW_DIGITS },
  ss: { code: '%S', reads: TWO_DIGITS },
  s: { code: '%-S', reads: FEW_DIGITS },
  SSS: { code: '%g', reads: String.raw`\d{3}` },
  SSSSSS: { code: '%f', reads: String.raw`\d{1,6}` },
};

/** The kernel's own code for an offset does not take `Z`, so this is cut off the text before `strptime` sees it. */
const OFFSET: Code = { code: '', reads: String.raw`(?:Z|[+-](?:0\d|1[0-7]):[0-5]\d)` };

function spelled(token: Token | undefined): string {
  return token?.kind === 'run' ? token.letter.repeat(token.count) : '';
}

function codeOf(token: Token): Code | undefined {
  if (token.kind !== 'text') return codes[spelled(token)];
  if (token.text.includes('\0')) return undefined;

  const plain = /^[ -/:-~]+$/.test(token.text);
  return { code: token.text.replaceAll('%', '%%'), reads: plain ? token.text.replace(/\W/g, '[\\$&]') : undefined };
}

/** The format for `strftime`, which is right for the years 1 to 9999. */
export function kernelFormat(tokens: readonly Token[], zone: Zone): string | undefined {
  const found = tokens.map((token) => {
    const isOffset = token.kind === 'run' && 'XxZO'.includes(token.letter);
    return isOffset && zone.region === undefined ? offsetText(zone(0n), token) : codeOf(token)?.code;
  });
  return found.length === 0 || found.includes(undefined) ? undefined : found.join('');
}

/** Java and the kernel split digits that run together alike only when each field has a fixed width. */
function runsTogether(token: Token, next: Token | undefined): boolean {
  const loose = (field: Token | undefined) => /^(?:[^a]|S+|XXX)$/.test(spelled(field));
  return token.kind === 'run' && next?.kind === 'run' && spelled(next) !== 'XXX' && (loose(token) || loose(next));
}

/** The kernel's default year is not Java's, and it neither compares a field given twice nor defaults to AM. */
function isComplete(tokens: readonly Token[]): boolean {
  const letters = tokens.flatMap((token) => (token.kind === 'run' ? [token.letter] : []));
  const has = (letter: string) => letters.includes(letter);
  return has('y') && new Set(letters).size === letters.length && has('h') === has('a') && !(has('h') && has('H'));
}

/** The format for `strptime`, and a regular expression for the text that it may be given. */
export function kernelReading(tokens: readonly Token[]): { format: string; shape: string; zoned: boolean } | undefined {
  const found = tokens.map((token, index) => {
    if (runsTogether(token, tokens[index + 1])) return undefined;
    return spelled(token) === 'XXX' && index === tokens.length - 1 ? OFFSET : codeOf(token);
  });
  if (!isComplete(tokens) || found.some((code) => code?.reads === undefined)) return undefined;

  return {
    format: found.map((code) => code?.code).join(''),
    shape: found.map((code) => code?.reads).join(''),
    zoned: found.includes(OFFSET),
  };
}
