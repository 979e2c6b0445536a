/** Text to syntax. */
import { EOF, type IToken } from 'chevrotain';

import { RingsideError, unsupported } from '../errors/error.ts';
import type { DataType, Field } from '../plan/types.ts';
import { StatementGrammar } from './grammar/statements.ts';
import { positionOf, tokenize } from './lexer.ts';
import type { Statement } from './statements.ts';
import type { Expression } from './syntax.ts';
import { K, T } from './tokens.ts';

export const MAX_NESTING = 64;

/** How Spark's other statements begin. */
const otherStatements = new Set(
  `ADD ALTER ANALYZE BEGIN CACHE CALL CLEAR COMMENT DECLARE DELETE EXECUTE LIST LOAD MERGE MSCK REFRESH REPAIR REPLACE
   RESET SHOW TRUNCATE UNCACHE UPDATE USE`.split(/\s+/),
);

/** Where the grammar stops at one of these, the statement may well be sound. */
const otherSyntax = new Map([
  ['|>', 'The pipe syntax (|>)'],
  ['COLLATE', 'COLLATE'],
]);

let grammar: StatementGrammar | undefined;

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

function syntaxError(token: IToken, last: IToken | undefined): RingsideError {
  const feature = otherSyntax.get(token.image.toUpperCase());
  if (feature) return unsupported(feature, positionOf(token));
  if (token.tokenType !== EOF) {
    const message = `Syntax error at or near '${token.image.slice(0, 80)}'.`;
    return new RingsideError('PARSE_SYNTAX_ERROR', message, { position: positionOf(token) });
  }
  const position = last && { ...positionOf(last), column: positionOf(last).column + last.image.length };
  return new RingsideError('PARSE_SYNTAX_ERROR', 'Syntax error at or near end of input.', { position });
}

function parse<Result>(tokens: IToken[], rule: (parser: StatementGrammar) => Result): Result {
  checkNesting(tokens);
  grammar ??= new StatementGrammar();
  grammar.input = tokens;
  try {
    const result = rule(grammar);
    const [error] = grammar.errors;
    if (error) throw syntaxError(error.token, tokens.at(-1));
    return result;
  } catch (error) {
    // Thousands of NOTs or CASEs nest with no brackets to count.
    throw error instanceof RangeError ? tooDeep(tokens[0]) : error;
  }
}

/** What follows SET is taken as it is written. */
function setStatement(tokens: readonly IToken[], text: string): Statement {
  const [keyword, first] = tokens;
  const last = tokens.at(-1);
  const written = first && last ? text.slice(first.startOffset, last.startOffset + last.image.length) : '';
  const [, key, value] = /^([\w.:-]+)\s*(?:=(.*))?$/s.exec(written) ?? [];
  if (key === undefined || key === '-v')
    throw unsupported('Any SET but `SET key` and `SET key=value`', keyword && positionOf(keyword));
  return { kind: 'set', key, value: value?.trim() };
}

function statement(tokens: IToken[], text: string): Statement {
  const [first] = tokens;
  if (first?.tokenType === K.SET) return setStatement(tokens, text);
  if (first && otherStatements.has(first.image.toUpperCase())) {
    throw unsupported(`The ${first.image.toUpperCase()} statement`, positionOf(first));
  }
  return parse(tokens, (parser) => parser.statement());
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
  if (extra?.[0]) throw syntaxError(extra[0], undefined);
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

export function parseExpression(text: string): Expression {
  return parse(tokenize(text), (parser) => parser.namedExpression());
}

export function parseDataType(text: string): DataType {
  return parse(tokenize(text), (parser) => parser.dataType());
}

/** Columns as DDL spells them: `id INT, name STRING`. */
export function parseFields(text: string): Field[] {
  return parse(tokenize(text), (parser) => parser.fields());
}

export function parseTableName(text: string): string[] {
  return parse(tokenize(text), (parser) => parser.qualifiedName());
}
