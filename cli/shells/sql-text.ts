/** What the shell needs to know of SQL that is still being typed. */
import type { IToken } from 'chevrotain';

import { tokenize } from '../../engine/sql/lexer.ts';
import { T } from '../../engine/sql/tokens.ts';

/** Undefined within a comment that is still open. */
function tokensOf(text: string): IToken[] | undefined {
  try {
    return tokenize(text);
  } catch {
    return undefined;
  }
}

/** Whether there is nothing but spaces and comments. */
export function isBlank(text: string): boolean {
  return tokensOf(text)?.length === 0;
}

/** The same statements on one line, so that one key recalls them. Undefined if a raw string or a name spans lines. */
export function onOneLine(text: string): string | undefined {
  let line = '';
  let end = 0;
  for (const { image, startOffset, tokenType } of tokensOf(text.trim()) ?? []) {
    const gap = text.trim().slice(end, startOffset);
    const hasEscapes = tokenType === T.String && !/^r/i.test(image);
    line += gap.includes('\n') ? ' ' : gap;
    line += hasEscapes ? image.replace(/\\?\n|\\./g, (found) => (found.endsWith('\n') ? '\\n' : found)) : image;
    end = startOffset + image.length;
  }
  return line === '' || line.includes('\n') ? undefined : line.trim();
}

const NAME = '(?:\\w+|`(?:[^`]|``)*`)';
const TABLE = new RegExp(
  `\\b(?:from|join|into|table|describe)\\s+(${NAME}(?:\\.${NAME})*)(?=(?:\\s+(?:as\\s+)?(\\w+))?)`,
  'gi',
);

export interface Mention {
  /** As written. */
  readonly table: string;
  /** The next word, which may be an alias. */
  readonly alias: string | undefined;
}

export function tablesMentioned(text: string): Mention[] {
  return [...text.matchAll(TABLE)].map(([, table = '', alias]) => ({ table, alias }));
}
