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
import { filledIn, identifierClauses, spanOf, withNamedParameters } from './templates.ts';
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

/** What follows a plain SET is a setting's value, whatever words it has. */
function isSetting([first, second]: readonly IToken[]): boolean {
  return first?.image.toUpperCase() === 'SET' && !/^(var|variable|time)$/i.test(second?.image ?? '');
}

function plainStatement(tokens: IToken[], text: string): Statement {
  const clauses = isSetting(tokens) ? [] : identifierClauses(tokens);
  if (clauses.length === 0) return parse(text, statementAt, tokens);
  if (tokens.some(({ tokenType }) => tokenType === T.Question))
    return parseSubstituted(withNamedParameters(tokens, text));

  checkNesting(tokens);
  return {
    kind: 'template',
    names: clauses.map((clause) => parse(text, (words) => words.read('expression'), clause.slice(1))),
    complete: (names) =>
      parseSubstituted(filledIn(text, clauses.map(spanOf), (index) => ` ${names[index]} `, spanOf(tokens))),
  };
}

const texts = new WeakMap<Statement, string>();

/** As the user wrote it. Nothing for a statement that was made from another, or from no text. */
export function textOfStatement(parsed: Statement): string | undefined {
  return texts.get(parsed);
}

function statement(tokens: IToken[], text: string): Statement {
  const { start, end } = spanOf(tokens);
  const own = text.slice(start, end);
  const parsed: Statement = own.includes('${') ? { kind: 'substitution', text: own } : plainStatement(tokens, text);
  texts.set(parsed, own);
  return parsed;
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

function onlyStatement(text: string): IToken[] {
  const [tokens, extra] = splitStatements(text);
  if (!tokens) throw new RingsideError('PARSE_EMPTY_STATEMENT', 'The statement is empty.');
  if (extra?.[0]) throw syntaxError(extra[0]);
  return tokens;
}

export function parseStatement(text: string): Statement {
  return statement(onlyStatement(text), text);
}

/** A statement in which any `${key}` that is left is just text. */
export function parseSubstituted(text: string): Statement {
  return plainStatement(onlyStatement(text), text);
}

/** Whether the text has parameters of each kind. A colon right after a name or a bracket is part of a type or a path. */
export function parameterKinds(text: string): { named: boolean; positional: boolean } {
  const tokens = tokenize(text);
  const padded = ` ${text}`;
  const isMarker = ({ tokenType, startOffset }: IToken) =>
    tokenType === T.Colon && /^[^\w`)\]]:[\w`]/.test(padded.slice(startOffset, startOffset + 3));
  return { named: tokens.some(isMarker), positional: tokens.some(({ tokenType }) => tokenType === T.Question) };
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
