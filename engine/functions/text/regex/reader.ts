/** The characters and classes of a pattern in Java's syntax. */
import { RingsideError } from '../../../errors/error.ts';
import { codeOf, type CodePoints, complement, inEitherCase, intersection, only, union } from './code-points.ts';
import { propertyClass, shorthandClass } from './named-classes.ts';
import { refusal } from './syntax.ts';

const DEEPEST = 100;

const controls: Record<string, number> = { t: 9, n: 10, f: 12, r: 13, a: 7, e: 27 };

/** The escapes that give a character by its number. */
const numbered: readonly (readonly [RegExp, (digits: string) => number])[] = [
  [/0([0-3][0-7]{2}|[0-7]{1,2})/y, (digits) => parseInt(digits, 8)],
  [/x([\da-fA-F]{2})/y, (digits) => parseInt(digits, 16)],
  [/x\{0*((?:10|[\da-fA-F])?[\da-fA-F]{1,4})\}/y, (digits) => parseInt(digits, 16)],
  [
    /u([dD][89abAB][\da-fA-F]{2}\\u[dD][c-fC-F][\da-fA-F]{2}|[\da-fA-F]{4})/y,
    (digits) => codeOf(String.fromCharCode(...digits.split('\\u').map((unit) => parseInt(unit, 16)))),
  ],
  [/c(.)/suy, (letter) => codeOf(letter) ^ 64],
];

/** Writes what stands between `\Q` and `\E` as escapes, which mean the same anywhere. */
function withoutQuoting(source: string): string {
  const escaped = (text: string) => Array.from(text, (character) => `\\x{${codeOf(character).toString(16)}}`).join('');
  return source.replace(/\\Q(.*?)(?:\\E|$)|\\./gs, (whole, quoted?: string) =>
    quoted === undefined ? whole : escaped(quoted),
  );
}

export class CharacterReader {
  protected readonly source: string;
  /** The letters of the flags that are on. */
  protected flags = '';
  readonly #text: string;
  #at = 0;
  #depth = 0;

  constructor(source: string) {
    this.source = source;
    this.#text = withoutQuoting(source);
  }

  protected invalid(problem: string): RingsideError {
    return new RingsideError('INVALID_PARAMETER_VALUE.PATTERN', `The regular expression '${this.source}' ${problem}.`);
  }

  protected refused(construct: string): RingsideError {
    return refusal(construct, this.source);
  }

  /** Moves past what a sticky pattern matches here, if it does. */
  protected take(token: RegExp): RegExpExecArray | undefined {
    token.lastIndex = this.#at;
    const match = token.exec(this.#text) ?? undefined;
    if (match) this.#at = token.lastIndex;
    return match;
  }

  /** As `take`, but first skips the spaces and comments that the flag x allows. */
  protected next(token: RegExp): RegExpExecArray | undefined {
    if (this.flags.includes('x')) this.take(/(?:[ \t-\r]|#.*)*/y);
    return this.take(token);
  }

  protected nested<Result>(read: () => Result): Result {
    if (++this.#depth > DEEPEST) throw this.refused(`Nesting more than ${DEEPEST} deep`);
    const result = read();
    this.#depth--;
    return result;
  }

  /** One character, or a class of them. */
  protected characters(): CodePoints {
    if (this.next(/\[/y)) return this.nested(() => this.#bracketed());
    return this.#namedClass() ?? this.#cased(only(this.#character()));
  }

  #cased(set: CodePoints): CodePoints {
    return this.flags.includes('i') ? inEitherCase(set, /u/i.test(this.flags) ? 'unicode' : 'ascii') : set;
  }

  #namedClass(): CodePoints | undefined {
    const [, shorthand] = this.take(/\\([dswhv])/iy) ?? [];
    if (shorthand) return shorthandClass(shorthand, this.flags);

    const [written, sign, long, short = ''] = this.take(/\\(p)(?:\{([^}]+)\}|([a-z]))/iy) ?? [];
    if (written === undefined) return undefined;
    const members = propertyClass(long ?? short, this.flags);
    if (!members) throw this.refused(`The class ${written}`);
    return sign === 'P' ? complement(members) : members;
  }

  #character(): number {
    const [plain] = this.next(/[^\\]/uy) ?? [];
    if (plain !== undefined) return codeOf(plain);
    if (!this.take(/\\/y)) throw this.invalid('has a [ that is not closed');

    for (const [token, code] of numbered) {
      const digits = this.take(token)?.[1];
      if (digits !== undefined) return code(digits);
    }
    const [letter = ''] = this.take(/./suy) ?? [];
    if (/[GNX]/.test(letter)) throw this.refused(`\\${letter}`);
    const code = /^[a-zA-Z\d]?$/.test(letter) ? controls[letter] : codeOf(letter);
    if (code === undefined) throw this.invalid(`has the unknown escape \\${letter}`);
    return code;
  }

  /** The rest of a class, after its `[`. A `]` that comes first is a member. */
  #bracketed(): CodePoints {
    const negated = this.take(/\^/y);
    const operands: CodePoints[] = [];
    do {
      if (this.next(operands.length > 0 ? /[\]&]/y : /&&/y)) throw this.refused('An && with an empty side');
      const members = [this.#member()];
      while (!this.next(/(?=\]|&&)/y)) members.push(this.#member());
      operands.push(union(members));
    } while (this.take(/&&/y));

    this.take(/\]/y);
    return negated ? complement(intersection(operands)) : intersection(operands);
  }

  #member(): CodePoints {
    if (this.next(/(?=\[|\\[dswhvp])/iy)) return this.characters();

    const first = this.#character();
    const last = this.next(/-(?![[\]])/y) ? this.#character() : first;
    if (last < first) throw this.invalid('has a range that runs backwards');
    return this.#cased([[first, last]]);
  }
}
