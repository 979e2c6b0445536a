import type { Statement } from '../statements.ts';
import { type CommandTable, properties } from './clauses.ts';
import type { Words } from './words.ts';

function cacheTable(words: Words, lazy: boolean): Statement {
  const table = words.name();
  const options = words.accept('OPTIONS') ? properties(words) : {};
  const hasQuery = words.accept('AS') || words.atQuery() || words.at('(');
  return { kind: 'cache', table, lazy, options, query: hasQuery ? words.read('query') : undefined };
}

export const cacheCommands: CommandTable = {
  'CACHE TABLE': (words) => cacheTable(words, false),
  'CACHE LAZY TABLE': (words) => cacheTable(words, true),
  'UNCACHE TABLE': (words) => ({ kind: 'uncache', ifExists: words.accept('IF EXISTS'), table: words.name() }),
  'CLEAR CACHE': () => ({ kind: 'clear-cache' }),
};
