/** Text to syntax. */
import type { IToken } from 'chevrotain';

import { RingsideError } from '../errors/error.ts';
import type { DataType, Field } from '../plan/types.ts';
import type { ColumnType } from './column-types.ts';
import { columnType } from './commands/clauses.ts';
import { statementAt } from './commands/index.ts';
import { syntaxError, Words } from './commands/words.ts';
import { positionOf, tokenize } from './lexer.ts';
import type { Statement } from './statements.ts';
import type { Expression, Query } from './syntax.ts';
import { T } from './tokens.ts';

export const MAX_NESTING = 64;

function tooDeep(token: IToken | undefined): RingsideError {
  return new RingsideError('STATEMENT_TOO_DEEP', `The SQL nests more than ${MAX_NESTING} levels deep.`, {
    position: token && positionOf(token),
  });
}

function checkNesting(tokens: readonly IToken[]): void {
  let depth = 0;
  for (const token of tokens) {
    depth += token.tokenType === T.Open ? 1 : token.tokenType === T.Close ? -1 : 0;
    if (depth > MAX_NESTING) throw tooDeep(token);
  }
}

function parse<Result>(text: string, read: (words: Words) => Result, tokens = tokenize(text)): Result {
  checkNesting(tokens);
  try {
    const words = new Words(tokens, text);
    const result = read(words);
    words.end();
    return result;
  } catch (error) {
    // Thousands of NOTs or CASEs nest with no brackets to count.
    throw error instanceof RangeError ? tooDeep(tokens[0]) : error;
  }
}

function statement(tokens: IToken[], text: string): Statement {
  return parse(text, statementAt, tokens);
}

function splitStatements(text: string): IToken[][] {
  const statements: IToken[][] = [[]];
  for (const token of tokenize(text)) {
    if (token.tokenType === T.Semicolon) statements.push([]);
    else statements.at(-1)?.push(token);
  }
  return statements.filter((tokens) => tokens.length > 0);
}

/** All the statements of a script, so that a mistake in the last one is found before the first one runs. */
export function parseScript(text: string): Statement[] {
  return splitStatements(text).map((tokens) => statement(tokens, text));
}

export function parseStatement(text: string): Statement {
  const [tokens, extra] = splitStatements(text);
  if (!tokens) throw new RingsideError('PARSE_EMPTY_STATEMENT', 'The statement is empty.');
  if (extra?.[0]) throw syntaxError(extra[0]);
  return statement(tokens, text);
}

/** Whether the text ends where a statement does: with a semicolon that is not in a string or a comment. */
export function endsStatement(text: string): boolean {
  try {
    const tokens = tokenize(text);
    return tokens.at(-1)?.tokenType === T.Semicolon && !tokens.some(({ image }) => /^['"`]$/.test(image));
  } catch {
    return false;
  }
}

export function parseQuery(text: string): Query {
  return parse(text, (words) => words.read('query'));
}

export function parseExpression(text: string): Expression {
  return parse(text, (words) => words.read('namedExpression'));
}

export function parseDataType(text: string): DataType {
  return parse(text, (words) => words.read('dataType'));
}

export function parseColumnType(text: string): ColumnType {
  return parse(text, columnType);
}

/** Columns as DDL spells them: `id INT, name STRING`. */
export function parseFields(text: string): Field[] {
  return parse(text, (words) => words.read('fields'));
}

export function parseTableName(text: string): readonly string[] {
  return parse(text, (words) => words.name().name);
}
