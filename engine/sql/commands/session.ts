/** Statements about the session: its settings and its variables. */
import type { Statement } from '../statements.ts';
import type { Expression } from '../syntax.ts';
import { columnType, type CommandTable, mistake } from './clauses.ts';
import type { Words } from './words.ts';

const KEY = /^(?:`(?<quoted>[^`]+)`|(?<bare>[\w.:]+))\s*(?:=(?<value>.*))?$/s;

/** What follows SET or RESET is taken as it is written. */
function keyAndValue(words: Words): { key?: string | undefined; value?: string | undefined } {
  const { quoted, bare, value } = KEY.exec(words.rest())?.groups ?? {};
  return { key: quoted ?? bare, value: value?.trim().replace(/^`([^`]*)`$/, '$1') };
}

function set(words: Words): Statement {
  if (words.atEnd) return { kind: 'list-settings', verbose: false };
  if (words.accept('- V')) return { kind: 'list-settings', verbose: true };

  const malformed = mistake(
    words,
    'INVALID_SET_SYNTAX',
    'Write SET, SET key or SET key=value. Put an odd key in backticks.',
  );
  const { key, value } = keyAndValue(words);
  if (key === undefined) throw malformed;
  return { kind: 'set', key, value };
}

function setVariables(words: Words): Statement {
  if (words.at('( )')) return set(words);
  if (words.at('(')) {
    const variables = words.bracketedList(() => words.name());
    words.expect('= (');
    const query = words.read('query');
    words.expect(')');
    return { kind: 'set-variables', variables, query };
  }

  const items: Expression[] = [];
  const variables = words.list(() => {
    const variable = words.name();
    words.expect('=');
    items.push(words.read('expression'));
    return variable;
  });
  return { kind: 'set-variables', variables, query: { kind: 'select', items } };
}

function declare(words: Words): Statement {
  const replace = words.accept('OR REPLACE');
  if (words.is('name', 2)) words.accept('VAR|VARIABLE');
  const variables = words.list(() => words.name());
  const type = words.atEnd || words.at('DEFAULT|=') ? undefined : columnType(words);
  const initial = words.accept('DEFAULT|=') ? words.read('expression') : undefined;
  if (!type && !initial) {
    throw mistake(words, 'INVALID_SQL_SYNTAX.VARIABLE_TYPE_OR_DEFAULT_REQUIRED', 'A variable needs a type or a value.');
  }
  return { kind: 'declare', variables, replace, type, initial };
}

function executeImmediate(words: Words): Statement {
  const text = words.read('expression');
  const into = words.accept('INTO') ? words.list(() => words.name()) : undefined;
  const given = words.accept('USING') ? words.list(() => words.read('namedExpression')) : [];
  const [first] = given;
  return {
    kind: 'execute-immediate',
    text,
    into,
    using: given.length === 1 && first?.kind === 'row' ? first.items : given,
  };
}

export const sessionCommands: CommandTable = {
  'SET TIME ZONE': (words) => ({
    kind: 'set-time-zone',
    zone: words.accept('LOCAL') ? 'local' : words.read('expression'),
  }),
  SET: (words) => (!words.at('=|.', 2) && words.accept('VAR|VARIABLE') ? setVariables(words) : set(words)),

  RESET(words) {
    if (words.atEnd) return { kind: 'reset', key: undefined };
    const malformed = mistake(words, 'INVALID_RESET_COMMAND_FORMAT', 'Write RESET or RESET key.');
    const { key, value } = keyAndValue(words);
    if (key === undefined || value !== undefined) throw malformed;
    return { kind: 'reset', key };
  },

  DECLARE: declare,
  'DROP TEMPORARY VAR|VARIABLE': (words) => ({
    kind: 'drop-variable',
    ifExists: words.accept('IF EXISTS'),
    variable: words.name(),
  }),
  'EXECUTE IMMEDIATE': executeImmediate,
};
