/** Statements that are mostly a query. */
import { unsupported } from '../../errors/error.ts';
import { explainModes, type Statement } from '../statements.ts';
import type { Query } from '../syntax.ts';
import { type CommandTable, source } from './clauses.ts';
import { optionalPartition } from './layout.ts';
import type { Words } from './words.ts';

function insert(words: Words, within: (body: Query) => Query): Statement {
  const { position } = words;
  const overwrite = words.at('OVERWRITE');
  words.expect('INTO|OVERWRITE');
  words.refuse('LOCAL DIRECTORY');

  if (overwrite && words.at('DIRECTORY') && words.is('string', 2)) {
    words.take();
    const path = words.string();
    return { kind: 'insert-directory', path, ...source(words), query: within(words.read('query')), position };
  }

  words.accept('TABLE');
  const target = words.name();
  const partition = optionalPartition(words);
  words.refuse('IF NOT EXISTS', 'REPLACE WHERE');
  const columns = words.at('(') && !words.atQuery(2) ? words.bracketedList(() => words.identifier()) : undefined;
  const byName = !columns && words.accept('BY NAME');
  return {
    kind: 'insert',
    target,
    overwrite,
    partition,
    columns,
    byName,
    query: within(words.read('query')),
    position,
  };
}

/** WITH can also come before INSERT. */
function insertFollows(words: Words): boolean {
  for (let distance = 1, depth = 0; !words.is('end', distance); distance++) {
    if (depth === 0 && words.at('INSERT|SELECT|FROM', distance)) return words.at('INSERT', distance);
    depth += words.at('(', distance) ? 1 : words.at(')', distance) ? -1 : 0;
  }
  return false;
}

export function queryStatement(words: Words): Statement {
  if (words.at('WITH') && insertFollows(words)) {
    const common = words.read('withClause');
    words.expect('INSERT');
    return insert(words, (body) => ({ kind: 'with', ...common, body }));
  }
  return { kind: 'query', query: words.read('query') };
}

export const queryCommands: CommandTable = {
  INSERT: (words) => insert(words, (body) => body),

  EXPLAIN(words) {
    const mode = explainModes.slice(1).find((name) => words.accept(name.toUpperCase())) ?? 'simple';
    if (words.is('name') && !words.atQuery()) throw unsupported(`EXPLAIN ${words.take()}`, words.position);
    return { kind: 'explain', mode, query: words.read('query') };
  },
};
