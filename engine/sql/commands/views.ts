import { type CreateView, type SchemaMode, schemaModes, type Statement, type ViewQuery } from '../statements.ts';
import { clauses, columnDefinition, type CommandTable, mistake, properties, remarks, source } from './clauses.ts';
import { commonChange } from './tables.ts';
import type { Words } from './words.ts';

function viewQuery(words: Words): ViewQuery {
  const [query, text] = words.written(() => words.read('query'));
  return { query, text };
}

function schemaMode(words: Words): SchemaMode {
  const mode = schemaModes.find((phrase) => words.accept(phrase));
  if (!mode) throw words.unexpected();
  return mode;
}

function createView(words: Words, lifetime: CreateView['lifetime'], replace: boolean): Statement {
  const ifNotExists = words.accept('IF NOT EXISTS');
  const heading = { view: words.name(), lifetime, replace };
  if (ifNotExists && replace) {
    throw mistake(words, 'CREATE_VIEW_WITH_IF_NOT_EXISTS_AND_REPLACE', 'Give OR REPLACE or IF NOT EXISTS, not both.');
  }

  const typed = words.at('(') && words.is('name', 3) && !words.at('COMMENT', 3);
  if (lifetime !== 'permanent' && !ifNotExists && (typed || words.at('USING'))) {
    const columns = typed ? words.bracketedList(() => columnDefinition(words)) : undefined;
    return { kind: 'create-source-view', ...heading, columns, ...source(words) };
  }

  const column = () => ({ name: words.identifier(), comment: words.accept('COMMENT') ? words.string() : undefined });
  const columns = words.at('(') ? words.bracketedList(column) : undefined;
  const given = clauses(words, {
    COMMENT: () => words.string(),
    TBLPROPERTIES: () => properties(words),
    'WITH SCHEMA': () => schemaMode(words),
  });
  if (lifetime !== 'permanent' && (ifNotExists || given.TBLPROPERTIES || given['WITH SCHEMA'])) {
    const message = 'IF NOT EXISTS, TBLPROPERTIES and WITH SCHEMA are only for a permanent view.';
    throw mistake(words, 'OPERATION_NOT_ALLOWED', message);
  }

  words.refuse('DEFAULT COLLATION');
  words.expect('AS');
  const details = { columns, schemaMode: given['WITH SCHEMA'], ...remarks(given.COMMENT, given.TBLPROPERTIES) };
  return { kind: 'create-view', ...heading, ifNotExists, ...details, ...viewQuery(words) };
}

export const viewCommands: CommandTable = {
  'CREATE VIEW': (words) => createView(words, 'permanent', false),
  'CREATE TEMP|TEMPORARY VIEW': (words) => createView(words, 'temporary', false),
  'CREATE GLOBAL TEMP|TEMPORARY VIEW': (words) => createView(words, 'global', false),
  'CREATE OR REPLACE VIEW': (words) => createView(words, 'permanent', true),
  'CREATE OR REPLACE TEMP|TEMPORARY VIEW': (words) => createView(words, 'temporary', true),
  'CREATE OR REPLACE GLOBAL TEMP|TEMPORARY VIEW': (words) => createView(words, 'global', true),

  'DROP VIEW': (words) => ({ kind: 'drop', object: 'view', ifExists: words.accept('IF EXISTS'), target: words.name() }),

  'ALTER VIEW'(words) {
    const alter = { kind: 'alter', object: 'view', target: words.name() } as const;
    const change = commonChange(words);
    if (change) return { ...alter, change };
    if (words.accept('WITH SCHEMA'))
      return { ...alter, change: { kind: 'schema-mode', schemaMode: schemaMode(words) } };
    words.accept('AS');
    return { ...alter, change: { kind: 'query', ...viewQuery(words) } };
  },
};
