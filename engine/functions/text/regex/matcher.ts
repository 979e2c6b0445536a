/** Java's regular expressions on JavaScript's engine. */
import { remembering } from '../../../values/remembering.ts';
import { doubtfulGroups, hasDoubtfulEnd, untranslatable } from './differences.ts';
import { parsePattern } from './parse.ts';
import { spell, type Spelling } from './spelling.ts';
import { type Part, partsOf, type Pattern, refusal } from './syntax.ts';

const LINE_END = String.raw`[\n\r\x85\u2028\u2029]`;
const NOT_WITHIN_CRLF = String.raw`(?!(?<=\r)\n)`;

/** To Java 17, letters and digits of any script make words, with the accents that follow them. */
const LETTER = String.raw`[\p{L}\p{Nd}]\p{Mn}*`;
const WORD_BEFORE = `${LETTER}|_`;
const WORD_AFTER = String.raw`[\p{L}\p{Nd}_]|\p{Mn}(?<=${LETTER})`;
const BOUNDARY = `(?<=${WORD_BEFORE})(?!${WORD_AFTER})|(?<!${WORD_BEFORE})(?=${WORD_AFTER})`;

const anchors: Required<Spelling['anchors']> = {
  start: '^',
  end: '$',
  'last-line-end': String.raw`(?=(?:\r\n|${LINE_END})?$)${NOT_WITHIN_CRLF}`,
  'line-start': `(?<=^|${LINE_END})${NOT_WITHIN_CRLF}(?!$)`,
  'line-end': `(?=${LINE_END}|$)${NOT_WITHIN_CRLF}`,
  boundary: `(?=${BOUNDARY})`,
  'no-boundary': `(?!${BOUNDARY})`,
};

function startsPair(text: string, index: number): boolean {
  return (text.codePointAt(index) ?? 0) > 0xffff;
}

export class Matcher {
  readonly pattern: Pattern;
  /** For each of the pattern's groups, its number in the translation, where atomic parts take numbers too. */
  readonly #numbers = [0];
  readonly #doubtful: ReadonlySet<number>;
  readonly #search: RegExp;
  readonly #sticky: RegExp;

  constructor(pattern: Pattern) {
    const { root } = pattern;
    this.pattern = pattern;
    const construct = untranslatable(root);
    if (construct) throw refusal(construct, pattern.source);

    const capturing: Part[] = partsOf(root).filter(({ kind }) => kind === 'group' || kind === 'atomic');
    capturing.forEach((part, index) => part.kind === 'group' && this.#numbers.push(index + 1));
    this.#doubtful = new Set(hasDoubtfulEnd(root) ? this.#numbers.keys() : doubtfulGroups(root));

    const own: Spelling['own'] = (part, inner) => {
      if (part.kind === 'reference') return `(?:\\${this.#numbers[part.group] ?? 0})`;
      // A lookahead is never backtracked into.
      return part.kind === 'atomic' ? `(?:(?=(${inner(part.body)}))\\${capturing.indexOf(part) + 1})` : undefined;
    };
    this.#search = new RegExp(spell(root, { escape: 'u', anchors, own }), 'gu');
    this.#sticky = new RegExp(this.#search, 'yu');
  }

  first(text: string, from = 0): RegExpExecArray | null {
    this.#search.lastIndex = from;
    let match = this.#search.exec(text);
    // JavaScript can find an empty match between the halves of a character.
    while (match && startsPair(text, match.index - 1)) {
      this.#search.lastIndex = match.index + 1;
      match = this.#search.exec(text);
    }
    return match;
  }

  all(text: string, from = 0): RegExpExecArray[] {
    const matches = [];
    for (let match = this.first(text, from); match; match = this.#after(match, text)) matches.push(match);
    return matches;
  }

  /** After an empty match Java moves on by one UTF-16 unit, even into the middle of a character. */
  #after(match: RegExpExecArray, text: string): RegExpExecArray | null {
    const { index } = match;
    const { length } = this.group(match, 0);
    if (length > 0 || !startsPair(text, index)) return this.first(text, index + Math.max(length, 1));

    this.#sticky.lastIndex = index + 1;
    return this.#sticky.exec(`${text.slice(0, index)}\udc00${text.slice(index + 1)}`) ?? this.first(text, index + 2);
  }

  /** What a group holds, which is no text if it took no part. Group 0 is the whole match. */
  group(match: RegExpExecArray, group: number): string {
    if (this.#doubtful.has(group)) {
      throw refusal('Taking text from a loop whose turns can skip it or match nothing', this.pattern.source);
    }
    return match[this.#numbers[group] ?? 0] ?? '';
  }
}

export const matcherOf = remembering((source) => new Matcher(parsePattern(source)));
