/** Text to JSON. `JSON.parse` will not do: it rounds numbers, drops repeated keys, and has none of Spark's leniencies. */
import { type Json, JSON_NULL, type JsonEntry } from './tree.ts';

/** The departures from the standard that are accepted, under the names of Spark's options. */
export interface JsonSyntax {
  readonly allowBackslashEscapingAnyCharacter?: boolean;
  readonly allowComments?: boolean;
  readonly allowNonNumericNumbers?: boolean;
  readonly allowNumericLeadingZeros?: boolean;
  readonly allowSingleQuotes?: boolean;
  readonly allowUnquotedControlChars?: boolean;
  readonly allowUnquotedFieldNames?: boolean;
  /** Not an option: whether arrays and objects keep their `source`. */
  readonly keepsText?: boolean;
}

/** Spark takes a document that exceeds either as malformed. */
const MAX_DEPTH = 1000;
const MAX_NUMBER_LENGTH = 1000;

const NUMBER = /-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const NON_NUMBER = /NaN|[+-]?Infinity|[+-]INF/y;
const KEYWORD = /(?:true|false|null)(?![\p{L}\d_])/uy;
const BARE_KEY = /[\p{L}\d_$@#*+-]+/uy;
const BARE_WORD = /[\p{L}_][\p{L}\d_]*/uy;
const COMMENT = /\/\/[^\n\r]*|\/\*.*?\*\//sy;
const CODE_UNIT = /u[\da-fA-F]{4}/y;

const [SPACE, TAB, LINE_FEED, RETURN, BACKSLASH] = [0x20, 0x09, 0x0a, 0x0d, 0x5c];

const escapes = new Map(
  Object.entries({ b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', '"': '"', '/': '/', '\\': '\\' }),
);

function isSpace(code: number): boolean {
  return code === SPACE || code === LINE_FEED || code === RETURN || code === TAB;
}

/** Each method gives nothing where the text is malformed: bad rows can be many, and exceptions are slow. */
class Parser {
  readonly #text: string;
  readonly #syntax: JsonSyntax;
  readonly #salvages: boolean;
  #at = 0;
  /** Set once a word that is no value was passed over in the current field: `object` if a nested one holds it. */
  #damaged: 'array' | 'object' | undefined;

  constructor(text: string, syntax: JsonSyntax, salvages = false) {
    this.#salvages = salvages;
    this.#text = text;
    this.#syntax = syntax;
  }

  document(): Json | 'empty' | 'malformed' {
    if (this.#peek() === undefined) return 'empty';

    const json = this.#value(0);
    const isNumber = json?.kind === 'integer' || json?.kind === 'real';
    const runsOn = isNumber && this.#at < this.#text.length && !isSpace(this.#text.charCodeAt(this.#at));
    return json && !runsOn ? json : 'malformed';
  }

  /** Moves to the next character that matters. */
  #peek(): string | undefined {
    do {
      while (isSpace(this.#text.charCodeAt(this.#at))) this.#at++;
    } while (this.#syntax.allowComments && this.#match(COMMENT));
    return this.#text[this.#at];
  }

  #take(mark: string): boolean {
    const found = this.#peek() === mark;
    if (found) this.#at++;
    return found;
  }

  #match(pattern: RegExp): string | undefined {
    const start = (pattern.lastIndex = this.#at);
    return pattern.test(this.#text) ? this.#text.slice(start, (this.#at = pattern.lastIndex)) : undefined;
  }

  #isQuote(mark: string | undefined): boolean {
    return mark === '"' || (mark === "'" && this.#syntax.allowSingleQuotes === true);
  }

  #value(depth: number): Json | undefined {
    const first = this.#peek();
    if (first === '{' || first === '[') {
      const start = this.#at++;
      if (depth >= MAX_DEPTH) return undefined;
      const json = first === '{' ? this.#object(depth + 1) : this.#array(depth + 1);
      return json && this.#syntax.keepsText ? Object.assign(json, { source: this.#text.slice(start, this.#at) }) : json;
    }
    if (this.#isQuote(first)) {
      const value = this.#string();
      return value === undefined ? undefined : { kind: 'string', value };
    }
    return this.#number() ?? this.#word() ?? this.#strayWord(depth);
  }

  #strayWord(depth: number): Json | undefined {
    if (!this.#salvages || depth < 2 || !this.#match(BARE_WORD)) return undefined;
    this.#damaged ??= 'array';
    return JSON_NULL;
  }

  /** See `salvageObject`. */
  salvage(isWanted: (key: string) => boolean): Json | undefined {
    const entries: JsonEntry[] = [];
    if (!this.#take('{')) return undefined;
    do {
      const key = this.#key();
      const value = key !== undefined && this.#take(':') && this.#value(1);
      if (!value || (this.#damaged && !isWanted(key))) return undefined;
      if (this.#damaged === 'object') return { kind: 'object', entries };
      if (!this.#damaged) entries.push([key, value]);
      this.#damaged = undefined;
    } while (this.#take(','));
    return this.#take('}') ? { kind: 'object', entries } : undefined;
  }

  #object(depth: number): Json | undefined {
    const entries: JsonEntry[] = [];
    while (!this.#take('}')) {
      if (entries.length > 0 && !this.#take(',')) return undefined;
      const key = this.#key();
      const value = key !== undefined && this.#take(':') && this.#value(depth);
      if (!value) return undefined;
      this.#damaged &&= 'object';
      entries.push([key, value]);
    }
    return { kind: 'object', entries };
  }

  #array(depth: number): Json | undefined {
    const elements: Json[] = [];
    while (!this.#take(']')) {
      const element = (elements.length === 0 || this.#take(',')) && this.#value(depth);
      if (!element) return undefined;
      elements.push(element);
    }
    return { kind: 'array', elements };
  }

  #key(): string | undefined {
    if (this.#isQuote(this.#peek())) return this.#string();
    return this.#syntax.allowUnquotedFieldNames ? this.#match(BARE_KEY) : undefined;
  }

  #string(): string | undefined {
    const text = this.#text;
    const quote = text.charCodeAt(this.#at++);
    let value = '';
    let start = this.#at;

    while (this.#at < text.length) {
      const code = text.charCodeAt(this.#at++);
      if (code === quote) return value + text.slice(start, this.#at - 1);
      if (code < SPACE && !this.#syntax.allowUnquotedControlChars) return undefined;
      if (code !== BACKSLASH) continue;

      value += text.slice(start, this.#at - 1);
      const escaped = this.#escaped();
      if (escaped === undefined) return undefined;
      value += escaped;
      start = this.#at;
    }
    return undefined;
  }

  #escaped(): string | undefined {
    const unit = this.#match(CODE_UNIT);
    if (unit) return String.fromCharCode(parseInt(unit.slice(1), 16));

    const mark = this.#text.charAt(this.#at++);
    const standsForItself = this.#isQuote(mark) || (this.#syntax.allowBackslashEscapingAnyCharacter && mark !== 'u');
    return escapes.get(mark) ?? (standsForItself ? mark : undefined);
  }

  #number(): Json | undefined {
    const start = this.#at;
    const text = this.#match(NUMBER);
    if (text === undefined) return undefined;

    if (text.length > MAX_NUMBER_LENGTH || (!this.#syntax.allowNumericLeadingZeros && /^-?0\d/.test(text))) {
      this.#at = start;
      return undefined;
    }
    return { kind: /[.eE]/.test(text) ? 'real' : 'integer', text };
  }

  #word(): Json | undefined {
    const keyword = this.#match(KEYWORD);
    if (keyword) return keyword === 'null' ? JSON_NULL : { kind: 'boolean', value: keyword === 'true' };

    const word = this.#syntax.allowNonNumericNumbers ? this.#match(NON_NUMBER) : undefined;
    return word === undefined ? undefined : { kind: 'real', text: word.replace('INF', 'Infinity') };
  }
}

/** The first value in the text. As in Spark, whatever follows it is not looked at. */
export function parseDocument(text: string, syntax: JsonSyntax): Json | 'empty' | 'malformed' {
  return new Parser(text, syntax).document();
}

/** The same, for callers to which an empty text is as bad as a malformed one. */
export function parseJson(text: string, syntax: JsonSyntax = {}): Json | undefined {
  const json = parseDocument(text, syntax);
  return typeof json === 'string' ? undefined : json;
}

/**
 * What Spark keeps of an object that has a word such as `None` deep in a wanted field: the other fields or, if the word is in
 * a nested object, those before it.
 */
export function salvageObject(text: string, syntax: JsonSyntax, isWanted: (key: string) => boolean): Json | undefined {
  return new Parser(text, syntax, true).salvage(isWanted);
}
