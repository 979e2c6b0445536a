import { createToken, Lexer, type TokenType } from 'chevrotain';

const category = (name: string) => createToken({ name, pattern: Lexer.NA });

/** Whatever can name a column or a table. As in Spark, that includes keywords: the grammar decides by context. */
export const Name = category('Name');
export const BinaryOperator = category('BinaryOperator');

/** Those of queries. The words of commands are read as names: see `commands/words.ts`. */
const keywordNames = [
  ...(['ALL', 'AND', 'ANTI', 'ANY', 'ARRAY', 'AS', 'ASC', 'BETWEEN', 'BOTH', 'BUCKET', 'BY', 'CASE', 'CAST'] as const),
  ...(['CLUSTER', 'COMMENT', 'CROSS', 'CUBE', 'CURRENT', 'DESC', 'DISTINCT', 'DISTRIBUTE', 'DIV', 'ELSE'] as const),
  ...(['END', 'ESCAPE', 'EXCEPT', 'EXCLUDE', 'EXISTS', 'EXTRACT', 'FALSE', 'FILTER', 'FIRST', 'FOLLOWING'] as const),
  ...(['FOR', 'FROM', 'FULL', 'GROUP', 'GROUPING', 'HAVING', 'IGNORE', 'ILIKE', 'IN', 'INCLUDE', 'INNER'] as const),
  ...(['INTERSECT', 'INTERVAL', 'IS', 'JOIN', 'LAST', 'LATERAL', 'LEADING', 'LEFT', 'LIKE', 'LIMIT', 'MAP'] as const),
  ...(['MINUS', 'NATURAL', 'NOT', 'NULL', 'NULLS', 'OF', 'OFFSET', 'ON', 'OR', 'ORDER', 'OUT', 'OUTER'] as const),
  ...(['OVER', 'PARTITION', 'PERCENT', 'PIVOT', 'PLACING', 'POSITION', 'PRECEDING', 'QUALIFY', 'RANGE'] as const),
  ...(['RECURSIVE', 'REGEXP', 'REPEATABLE', 'RESPECT', 'RIGHT', 'RLIKE', 'ROLLUP', 'ROW', 'ROWS', 'SELECT'] as const),
  ...(['SEMI', 'SETS', 'SOME', 'SORT', 'STRUCT', 'TABLE', 'TABLESAMPLE', 'THEN', 'TO', 'TRAILING', 'TRIM'] as const),
  ...(['TRUE', 'TRY_CAST', 'UNBOUNDED', 'UNION', 'UNKNOWN', 'UNPIVOT', 'USING', 'VALUES', 'VIEW', 'WHEN'] as const),
  ...(['WHERE', 'WINDOW', 'WITH', 'WITHIN'] as const),
];

/** The lexer reads every word as a `Word`, and then looks it up here: that is quicker than a pattern for each keyword. */
export const K = Object.fromEntries(
  keywordNames.map((name) => [
    name,
    createToken({ name, pattern: Lexer.NA, categories: name === 'DIV' ? [Name, BinaryOperator] : [Name] }),
  ]),
) as Record<(typeof keywordNames)[number], TokenType>;

/** Block comments nest. One that is never closed matches nothing. */
function blockComment(text: string, start: number): [string] | null {
  if (!text.startsWith('/*', start)) return null;
  const marks = /\/\*(?!\+)|\*\//g;
  marks.lastIndex = start + 2;
  for (let depth = 1, mark = marks.exec(text); mark; mark = marks.exec(text)) {
    depth += mark[0] === '/*' ? 1 : -1;
    if (depth === 0) return [text.slice(start, marks.lastIndex)];
  }
  return null;
}

const symbol = (name: string, pattern: string | RegExp, ...categories: TokenType[]) =>
  createToken({ name, pattern, categories });

/** In the order in which the lexer tries them. */
export const T = {
  Space: createToken({ name: 'Space', pattern: /\s+|--(?:\\\n|[^\r\n])*/, group: Lexer.SKIPPED, line_breaks: true }),
  HintStart: createToken({
    name: 'HintStart',
    pattern: (text, start, tokens) =>
      text.startsWith('/*+', start) && /^(select|\*\/)$/i.test(tokens.at(-1)?.image ?? '') ? ['/*+'] : null,
    start_chars_hint: ['/'],
    line_breaks: false,
  }),
  Comment: createToken({
    name: 'Comment',
    pattern: blockComment,
    start_chars_hint: ['/'],
    group: Lexer.SKIPPED,
    line_breaks: true,
  }),
  UnclosedComment: symbol('UnclosedComment', '/*'),
  HintEnd: symbol('HintEnd', /\*\/(?!\*)/),
  String: createToken({
    name: 'String',
    pattern: /[rR]'[^']*'|[rR]"[^"]*"|'[^'\\]*(?:(?:\\[^]|'')[^'\\]*)*'|"[^"\\]*(?:(?:\\[^]|"")[^"\\]*)*"/,
    start_chars_hint: ['r', 'R', "'", '"'],
    line_breaks: true,
  }),
  Number: symbol('Number', /(?:\d+\.\d*|\.\d+|\d+)(?:e[+-]?\d+)?(?:bd|[lsydf])?(?!\w)/i),
  QuotedName: createToken({ name: 'QuotedName', pattern: /`[^`]*(?:``[^`]*)*`/, categories: Name, line_breaks: true }),
  Word: symbol('Word', /\w+/, Name),
  Arrow: symbol('Arrow', '->'),
  NamedArgument: symbol('NamedArgument', '=>'),
  Pipe: symbol('Pipe', '|>'),
  DoubleColon: symbol('DoubleColon', '::'),
  Colon: symbol('Colon', ':'),
  OtherOperator: symbol('OtherOperator', /<=>|<>|!=|<=|>=|!>|!<|==|<<|>>>|>>|\|\||[/%&|^]/, BinaryOperator),
  Equals: symbol('Equals', '=', BinaryOperator),
  Less: symbol('Less', '<', BinaryOperator),
  Greater: symbol('Greater', '>', BinaryOperator),
  Plus: symbol('Plus', '+', BinaryOperator),
  Minus: symbol('Minus', '-', BinaryOperator),
  Star: symbol('Star', '*', BinaryOperator),
  Tilde: symbol('Tilde', '~'),
  Bang: symbol('Bang', '!'),
  Question: symbol('Question', '?'),
  Open: symbol('Open', '('),
  Close: symbol('Close', ')'),
  OpenBracket: symbol('OpenBracket', '['),
  CloseBracket: symbol('CloseBracket', ']'),
  Comma: symbol('Comma', ','),
  Dot: symbol('Dot', '.'),
  Semicolon: symbol('Semicolon', ';'),
  /** No rule takes it, but the value of a SET can hold anything. */
  Stray: createToken({
    name: 'Stray',
    pattern: (text, start) => [String.fromCodePoint(text.codePointAt(start) ?? 0)],
    line_breaks: false,
  }),
};

export const vocabulary = [Name, BinaryOperator, ...Object.values(K), ...Object.values(T)];
