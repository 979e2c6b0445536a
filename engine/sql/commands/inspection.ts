/** SHOW and DESCRIBE. */
import type { Show, Statement } from '../statements.ts';
import { type CommandTable, DATABASE, propertyKey } from './clauses.ts';
import { optionalPartition } from './layout.ts';
import type { Words } from './words.ts';

function inDatabase(words: Words) {
  return words.accept('FROM|IN') ? words.name() : undefined;
}

function show(objects: Show['objects']): (words: Words) => Statement {
  return (words) => {
    const database = inDatabase(words);
    if (!words.accept('LIKE') && words.atEnd) return { kind: 'show', objects, database };
    const pattern = objects.endsWith('functions') ? propertyKey(words) : words.string();
    return { kind: 'show', objects, database, pattern };
  };
}

/** A word such as EXTENDED is a name if nothing follows it. */
function modifier(words: Words, phrase: string): boolean {
  return !words.is('end', 2) && !words.at('.', 2) && words.accept(phrase);
}

function describe(words: Words): Statement {
  if (modifier(words, DATABASE)) {
    return { kind: 'describe-database', extended: modifier(words, 'EXTENDED'), database: words.name() };
  }
  if (modifier(words, 'FUNCTION')) {
    words.refuse('EXTENDED');
    return {
      kind: 'describe-function',
      name: words.is('name') || words.is('string') ? propertyKey(words) : words.take(),
    };
  }
  if (modifier(words, 'QUERY') || words.at('(') || (words.atQuery() && !words.at('TABLE'))) {
    return { kind: 'describe-query', query: words.read('query') };
  }

  modifier(words, 'TABLE');
  const extended = modifier(words, 'EXTENDED|FORMATTED');
  const table = words.name();
  words.refuse('PARTITION (', 'AS JSON');
  const column = words.atEnd ? undefined : words.name().name;
  words.refuse('AS JSON');
  return { kind: 'describe', table, extended, column };
}

export const inspectionCommands: CommandTable = {
  'DESC|DESCRIBE': describe,
  'SHOW TABLES': show('tables'),
  'SHOW VIEWS': show('views'),
  'SHOW DATABASES|SCHEMAS|NAMESPACES': show('databases'),
  'SHOW CATALOGS': show('catalogs'),
  'SHOW FUNCTIONS': show('functions'),
  'SHOW ALL FUNCTIONS': show('functions'),
  'SHOW SYSTEM FUNCTIONS': show('system functions'),
  'SHOW USER FUNCTIONS': show('user functions'),
  [`SHOW CURRENT ${DATABASE}`]: () => ({ kind: 'show-current-database' }),
  'SHOW COLUMNS FROM|IN': (words) => ({ kind: 'show-columns', table: words.name(), database: inDatabase(words) }),
  'SHOW PARTITIONS': (words) => ({ kind: 'show-partitions', table: words.name(), partition: optionalPartition(words) }),

  'SHOW TBLPROPERTIES'(words) {
    const table = words.name();
    if (!words.accept('(')) return { kind: 'show-properties', table };
    const key = propertyKey(words);
    words.expect(')');
    return { kind: 'show-properties', table, key };
  },

  'SHOW CREATE TABLE'(words) {
    const table = words.name();
    words.refuse('AS SERDE');
    return { kind: 'show-create', table };
  },
};
