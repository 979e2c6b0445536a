/**
 * Commands are flat runs of words, read here one at a time, with the grammar called for what nests. As rules of the grammar
 * they would add to the start of every job, and each of their words would have to be a token.
 */
import { EOF, type IToken, tokenMatcher } from 'chevrotain';

import { type Position, RingsideError, unsupported } from '../../errors/error.ts';
import { StatementGrammar } from '../grammar/statements.ts';
import { positionOf } from '../lexer.ts';
import { nameValue, stringValue } from '../literals.ts';
import type { TableName } from '../syntax.ts';
import { Name, T } from '../tokens.ts';

type Parts = StatementGrammar['parts'];

/** Where reading stops at one of these, the statement may well be sound. */
const otherSyntax = new Map([
  ['|>', 'The pipe syntax (|>)'],
  ['COLLATE', 'COLLATE'],
  ['COLLATION', 'COLLATION'],
]);

let shared: StatementGrammar | undefined;

export function syntaxError(token: IToken, last?: IToken): RingsideError {
  const feature = otherSyntax.get(token.image.toUpperCase());
  if (feature) return unsupported(feature, positionOf(token));
  if (token.tokenType !== EOF) {
    const message = `Syntax error at or near '${token.image.slice(0, 80)}'.`;
    return new RingsideError('PARSE_SYNTAX_ERROR', message, { position: positionOf(token) });
  }
  const position = last && { ...positionOf(last), column: positionOf(last).column + last.image.length };
  return new RingsideError('PARSE_SYNTAX_ERROR', 'Syntax error at or near end of input.', { position });
}

/** A place among the tokens of a statement. A phrase is words between spaces, each perhaps a choice: `TEMP|TEMPORARY VIEW`. */
export class Words {
  readonly #grammar = (shared ??= new StatementGrammar());
  readonly #last: IToken | undefined;
  readonly #text: string;

  constructor(tokens: IToken[], text: string) {
    this.#grammar.input = tokens;
    this.#last = tokens.at(-1);
    this.#text = text;
  }

  get position(): Position {
    return positionOf(this.#grammar.peek(1));
  }

  get atEnd(): boolean {
    return this.is('end');
  }

  /** What kind of token stands `distance` ahead. */
  is(kind: 'name' | 'string' | 'number' | 'end', distance = 1): boolean {
    const types = { name: Name, string: T.String, number: T.Number, end: EOF };
    return tokenMatcher(this.#grammar.peek(distance), types[kind]);
  }

  at(phrase: string, distance = 1): boolean {
    return phrase
      .split(' ')
      .every((choices, index) => choices.split('|').includes(this.#grammar.peek(distance + index).image.toUpperCase()));
  }

  atQuery(distance = 1): boolean {
    return this.#grammar.atQuery(distance);
  }

  /** The next token as it is written. */
  take(): string {
    if (this.atEnd) throw this.unexpected();
    const { image } = this.#grammar.peek(1);
    this.#grammar.skip();
    return image;
  }

  accept(phrase: string): boolean {
    const found = this.at(phrase);
    if (found) this.expect(phrase);
    return found;
  }

  expect(phrase: string): void {
    for (const word of phrase.split(' ')) {
      if (!this.at(word)) throw this.unexpected();
      this.take();
    }
  }

  /** Refuses by name a clause that Spark has. */
  refuse(...phrases: string[]): void {
    const phrase = phrases.find((candidate) => this.at(candidate));
    if (phrase) throw unsupported(phrase, this.position);
  }

  unexpected(): RingsideError {
    return syntaxError(this.#grammar.peek(1), this.#last);
  }

  end(): void {
    if (!this.atEnd) throw this.unexpected();
  }

  identifier(): string {
    if (!this.is('name')) throw this.unexpected();
    return nameValue(this.take());
  }

  name(): TableName {
    const { position } = this;
    const name = [this.identifier()];
    while (this.accept('.')) name.push(this.identifier());
    return { kind: 'table', name, position };
  }

  /** Just one: in a command, the strings that follow each other are a key and its value. */
  string(): string {
    if (!this.is('string')) throw this.unexpected();
    return stringValue(this.take());
  }

  list<Item>(item: () => Item): Item[] {
    const items = [item()];
    while (this.accept(',')) items.push(item());
    return items;
  }

  bracketedList<Item>(item: () => Item): Item[] {
    this.expect('(');
    const items = this.list(item);
    this.expect(')');
    return items;
  }

  read<Part extends keyof Parts>(part: Part): ReturnType<Parts[Part]> {
    const result = this.#grammar.parts[part]();
    const mistake = this.#grammar.mistake();
    if (mistake) throw syntaxError(mistake, this.#last);
    return result as ReturnType<Parts[Part]>;
  }

  /** What `read` gives, and the text that it went through. */
  written<Result>(read: () => Result): [Result, string] {
    const first = this.#grammar.peek(1);
    const result = read();
    const last = this.#grammar.peek(0);
    return [result, first.tokenType === EOF ? '' : this.#text.slice(first.startOffset, endOf(last))];
  }

  /** All that is left, as it is written. */
  rest(): string {
    return this.written(() => {
      while (!this.atEnd) this.take();
    })[1];
  }
}

function endOf({ startOffset, image }: IToken): number {
  return startOffset + image.length;
}
