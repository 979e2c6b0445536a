import { type IToken, Lexer, type TokenType } from 'chevrotain';

import { type Position, RingsideError } from '../errors/error.ts';
import { K, T, vocabulary } from './tokens.ts';

export const MAX_SQL_LENGTH = 4 * 2 ** 20;

const lexer = new Lexer(vocabulary, { positionTracking: 'onlyStart', skipValidations: true });
const keywords = new Map(Object.entries(K));

export function positionOf(token: IToken): Position {
  return { line: token.startLine ?? 1, column: (token.startColumn ?? 1) - 1 };
}

function as(token: IToken, tokenType: TokenType): IToken {
  return { ...token, tokenType, tokenTypeIdx: tokenType.tokenTypeIdx ?? 0 };
}

export function tokenize(text: string): IToken[] {
  if (text.length > MAX_SQL_LENGTH) {
    throw new RingsideError(
      'STATEMENT_TOO_LARGE',
      `The SQL has ${text.length} characters; the limit is ${MAX_SQL_LENGTH}.`,
    );
  }

  const tokens: IToken[] = [];
  let openTypes = 0;
  for (const token of lexer.tokenize(text).tokens) {
    const previous = tokens.at(-1)?.tokenType;
    if (token.tokenType === T.UnclosedComment) {
      throw new RingsideError('UNCLOSED_BRACKETED_COMMENT', 'A comment is never closed with */.', {
        position: positionOf(token),
      });
    }
    if (token.tokenType === T.Less && (previous === K.ARRAY || previous === K.MAP || previous === K.STRUCT))
      openTypes++;

    // At the end of `array<array<int>>`, `>>` closes two types rather than shifts.
    if (openTypes > 0 && /^>+$/.test(token.image)) {
      openTypes = Math.max(0, openTypes - token.image.length);
      tokens.push(...Array.from(token.image, (image) => as({ ...token, image }, T.Greater)));
    } else {
      const keyword = token.tokenType === T.Word ? keywords.get(token.image.toUpperCase()) : undefined;
      tokens.push(keyword ? as(token, keyword) : token);
    }
  }
  return tokens;
}
