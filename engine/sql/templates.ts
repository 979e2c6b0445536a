/** `IDENTIFIER(text)` stands for the name that the text spells. It comes in as a quoted name, so it can be nothing else. */
import type { IToken } from 'chevrotain';

import { unsupported } from '../errors/error.ts';
import { positionOf } from './lexer.ts';
import { T } from './tokens.ts';

export interface Span {
  readonly start: number;
  readonly end: number;
}

/** The name that the nth `?` goes by in a template, since its place among the others changes as names are filled in. */
export function positionalName(index: number): string {
  return `?${index}`;
}

/** The statement's text, with each `?` given a name. */
export function withNamedParameters(tokens: readonly IToken[], text: string): string {
  const marks = tokens.filter(({ tokenType }) => tokenType === T.Question);
  const spans = marks.map(({ startOffset }) => ({ start: startOffset, end: startOffset + 1 }));
  return filledIn(text, spans, (index) => ` :\`${positionalName(index)}\``, spanOf(tokens));
}

export function spanOf(tokens: readonly IToken[]): Span {
  const last = tokens.at(-1);
  return { start: tokens[0]?.startOffset ?? 0, end: last ? last.startOffset + last.image.length : 0 };
}

/** The tokens of each clause that has no other inside it, from the word IDENTIFIER to its closing bracket. */
export function identifierClauses(tokens: readonly IToken[]): IToken[][] {
  const clauses: IToken[][] = [];
  let open: { start: number; depth: number } | undefined;
  let depth = 0;

  for (const [index, token] of tokens.entries()) {
    if (token.tokenType === T.Open) {
      depth++;
      if (tokens[index - 1]?.image.toUpperCase() === 'IDENTIFIER') open = { start: index - 1, depth };
    } else if (token.tokenType === T.Close && depth-- === open?.depth) {
      if (tokens[index + 1]?.tokenType === T.Dot) throw unsupported('A dot after IDENTIFIER(...)', positionOf(token));
      clauses.push(tokens.slice(open.start, index + 1));
      open = undefined;
    }
  }
  return clauses;
}

export function filledIn(
  text: string,
  spans: readonly Span[],
  filling: (index: number) => string,
  whole: Span,
): string {
  const pieces = spans.map(
    ({ start }, index) => text.slice(spans[index - 1]?.end ?? whole.start, start) + filling(index),
  );
  return pieces.join('') + text.slice(spans.at(-1)?.end ?? whole.start, whole.end);
}
