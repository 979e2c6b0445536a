import { expect, test } from '@jest/globals';
import * as fc from 'fast-check';

import { RingsideError } from '../errors/error.ts';
import { typeName } from '../plan/types.ts';
import { seeded } from '../seeded.fixture.ts';
import { StatementGrammar } from './grammar/statements.ts';
import { MAX_SQL_LENGTH } from './lexer.ts';
import {
  endsStatement,
  MAX_NESTING,
  parameterKinds,
  parseDataType,
  parseExpression,
  parseScript,
  parseStatement,
} from './parse.ts';
import { K } from './tokens.ts';

function bracketed(expression) {
  if (expression.kind === 'name') return expression.parts.join('.');
  if (expression.kind === 'resolved') return String(expression.expr.value);
  return `${expression.name}(${expression.args.map(bracketed).join(', ')})`;
}

test("passes Chevrotain's checks for ambiguous and misnumbered rules", () => {
  expect(() => new StatementGrammar({ validate: true })).not.toThrow();
});

test.each([
  ['a + b * c', '+(a, *(b, c))'],
  ['a - b - c', '-(-(a, b), c)'],
  ['a || b + c', '+(concat(a, b), c)'],
  ['a OR b AND NOT c = d', 'or(a, and(b, not(=(c, d))))'],
  ['a NOT BETWEEN 1 AND 2 AND b', 'and(not(between(a, 1, 2)), b)'],
  ['-a * -2', '*($unary-(a), -2)'],
  ['a -1', '-(a, 1)'],
  ['a /* one /* two */ */ != b -- three', 'not(=(a, b))'],
  ['`a``b`.c', 'a`b.c'],
  [String.raw`'it\'s' ' \u00e9\n'`, "it's é\n"],
])('reads %s as Spark does', (text, tree) => {
  expect(bracketed(parseExpression(text))).toBe(tree);
});

test('takes keywords as the names of columns', () => {
  const { items } = parseStatement('SELECT end, left, order, values, position FROM t').query;
  expect(items.map(bracketed)).toEqual(['end', 'left', 'order', 'values', 'position']);
});

test('closes nested types that end in >>', () => {
  expect(typeName(parseDataType('MAP<STRING, ARRAY<STRUCT<a: LONG>>>'))).toBe('map<string,array<struct<a:bigint>>>');
});

test('divides a script only at semicolons that are outside strings, names and comments', () => {
  const script = "SELECT ';' AS `;`; -- ;\n SET a.b = x y; /* ; */ ;";
  expect(parseScript(script)).toMatchObject([{ kind: 'query' }, { kind: 'set', key: 'a.b', value: 'x y' }]);
  expect([script, "SELECT ';", 'SELECT 1 /* ;', 'SELECT 1'].map(endsStatement)).toEqual([true, false, false, false]);
});

test('says where a syntax error is', () => {
  expect(() => parseStatement('SELECT a\nFROM t WHERE )')).toThrow(
    "[PARSE_SYNTAX_ERROR] Syntax error at or near ')'. (line 2, pos 13)",
  );
});

test.each([
  ['STATEMENT_TOO_LARGE', ' '.repeat(MAX_SQL_LENGTH)],
  ['STATEMENT_TOO_DEEP', `${'('.repeat(MAX_NESTING + 1)}1${')'.repeat(MAX_NESTING + 1)}`],
  ['STATEMENT_TOO_DEEP', `${'NOT '.repeat(50_000)}a`],
])('refuses input past a limit with %s', (condition, expression) => {
  expect(() => parseStatement(`SELECT ${expression}`)).toThrow(condition);
});

test('finds a parameter behind a hundred thousand colons that mark none', () => {
  expect(parameterKinds(`SET a = ${'b:'.repeat(100_000)}${' '.repeat(3_000_000)}:c`).named).toBe(true);
});

test('takes input that is just within the limit on nesting', () => {
  expect(bracketed(parseExpression(`${'abs('.repeat(MAX_NESTING)}1${')'.repeat(MAX_NESTING)}`))).toContain(
    'abs(abs(1))',
  );
});

test('any run of tokens gives a statement or an error with a name', () => {
  const token = fc.constantFrom(
    ...Object.keys(K),
    ...'CREATE DESCRIBE DIRECTORY DROP EXPLAIN IF INSERT INTO OPTIONS OVERWRITE REPLACE SET TEMP'.split(' '),
    ..."( ) ( ) , , . * - < > = a a b 1 1 1e999 's' ` \" [ ] ; -> :: ? /*+ */".split(' '),
  );
  const property = fc.property(
    fc.constantFrom('', 'SELECT', 'SELECT a FROM'),
    fc.array(token, { maxLength: 8 }),
    (start, tokens) => {
      try {
        parseScript([start, ...tokens].join(' '));
      } catch (error) {
        expect(error).toBeInstanceOf(RingsideError);
      }
    },
  );
  return fc.assert(property, seeded(3000));
});
