import { unsupported } from '../../errors/error.ts';
import type { Statement } from '../statements.ts';
import { cacheCommands } from './caching.ts';
import { mistake } from './clauses.ts';
import { inspectionCommands } from './inspection.ts';
import { queryCommands, queryStatement } from './queries.ts';
import { sessionCommands } from './session.ts';
import { tableCommands } from './tables.ts';
import { viewCommands } from './views.ts';
import type { Words } from './words.ts';

const commands = Object.entries({
  ...queryCommands,
  ...tableCommands,
  ...viewCommands,
  ...cacheCommands,
  ...inspectionCommands,
  ...sessionCommands,
});

/** How Spark's other statements begin. */
const otherStatements = [
  ...'ADD BEGIN CALL COMMENT DELETE LIST LOAD MERGE REFRESH UPDATE'.split(' '),
  ...['ANALYZE TABLES', 'SHOW TABLE EXTENDED', 'SHOW PROCEDURES', 'SHOW COLLATIONS'],
  ...['CREATE EXTERNAL TABLE', 'CREATE TEMPORARY TABLE', 'CREATE TEMP TABLE', 'CREATE MATERIALIZED VIEW'],
  ...['CREATE', 'CREATE OR REPLACE', 'DROP'].flatMap((verb) => [`${verb} FUNCTION`, `${verb} TEMPORARY FUNCTION`]),
];

export function statementAt(words: Words): Statement {
  const command = commands.find(([phrase]) => words.accept(phrase));
  if (command) return command[1](words);

  if (words.at('REPLACE TABLE') || words.at('CREATE OR REPLACE TABLE')) {
    throw mistake(
      words,
      'UNSUPPORTED_FEATURE.TABLE_OPERATION',
      'A table cannot be replaced. Drop it, and then create it.',
    );
  }
  words.refuse(...otherStatements);
  // The mistake in `CREATE TABEL` is its second word.
  if (words.accept('CREATE|DROP|ALTER|SHOW')) throw words.unexpected();

  const statement = queryStatement(words);
  // In `FROM t INSERT INTO a ...`, the word INSERT may have been taken for an alias.
  if (words.at('INSERT INTO|OVERWRITE') || words.at('INSERT INTO|OVERWRITE', 0)) {
    throw unsupported('INSERT after FROM', words.position);
  }
  return statement;
}
