/** What several commands have in common. */
import { RingsideError, unsupported } from '../../errors/error.ts';
import type { ColumnType } from '../column-types.ts';
import type { ColumnDefinition, Properties, Remarks, Statement } from '../statements.ts';
import type { Words } from './words.ts';

/** Readers of statements, by the phrase that they begin with. Each starts after its phrase; the first to fit is taken. */
export type CommandTable = Readonly<Record<string, (words: Words) => Statement>>;

export const DATABASE = 'DATABASE|SCHEMA|NAMESPACE';

export function mistake(words: Words, condition: string, message: string): RingsideError {
  return new RingsideError(condition, message, { position: words.position });
}

export function columnType(words: Words): ColumnType {
  const closed = (type: ColumnType) => {
    words.expect('>');
    return type;
  };

  if (words.accept('ARRAY <')) return closed({ kind: 'array', element: columnType(words) });
  if (words.accept('STRUCT <')) return closed({ kind: 'struct', fields: words.list(() => structField(words)) });
  if (words.accept('MAP <')) {
    const key = columnType(words);
    words.expect(',');
    return closed({ kind: 'map', key, value: columnType(words) });
  }
  if (!words.at('CHAR|CHARACTER|VARCHAR (')) return words.read('dataType');

  const kind = words.take().toUpperCase() === 'VARCHAR' ? 'varchar' : 'char';
  words.expect('(');
  const length = words.take();
  if (!/^\d{1,9}$/.test(length)) throw mistake(words, 'PARSE_SYNTAX_ERROR', `'${length}' is not a length.`);
  words.expect(')');
  return { kind, length: Number(length) };
}

function structField(words: Words) {
  const name = words.identifier();
  words.accept(':');
  const type = columnType(words);
  if (words.at('NOT|COMMENT')) throw unsupported('NOT NULL or COMMENT on a field of a struct', words.position);
  return { name, type, nullable: true };
}

type Readers = Record<string, () => unknown>;

/** Clauses in any order, each at most once, by the phrase that begins it. */
export function clauses<Table extends Readers>(words: Words, readers: Table) {
  const found: Record<string, unknown> = {};
  for (;;) {
    const next = Object.entries(readers).find(([phrase]) => words.accept(phrase));
    if (!next) return found as { [Phrase in keyof Table]?: ReturnType<Table[Phrase]> };

    const [phrase, read] = next;
    if (phrase in found) throw mistake(words, 'DUPLICATE_CLAUSES', `${phrase} is given twice.`);
    found[phrase] = read();
  }
}

export function columnDefinition(words: Words): ColumnDefinition {
  const name = words.identifier();
  const type = columnType(words);
  const given = clauses(words, {
    'NOT NULL': () => true,
    DEFAULT: () => words.written(() => words.read('expression'))[1],
    COMMENT: () => words.string(),
  });
  words.refuse('GENERATED', 'PRIMARY KEY', 'UNIQUE', 'CHECK', 'REFERENCES', 'CONSTRAINT');
  return { name, type, notNull: given['NOT NULL'] ?? false, default: given.DEFAULT, comment: given.COMMENT };
}

export function propertyKey(words: Words): string {
  return words.is('string') ? words.string() : words.name().name.join('.');
}

/** `(key = 'value', other 1)`. */
export function properties(words: Words): Properties {
  const keys = new Set<string>();
  const pairs = words.bracketedList((): [string, string] => {
    const key = propertyKey(words);
    if (keys.has(key)) throw mistake(words, 'DUPLICATE_KEY', `The key '${key}' is given twice.`);
    keys.add(key);
    words.accept('=');
    return [key, words.is('number') || words.at('TRUE|FALSE') ? words.take().toLowerCase() : words.string()];
  });
  return Object.fromEntries(pairs);
}

/** As in Spark, the property `comment` is the comment. */
export function remarks(clause: string | undefined, { comment, ...others }: Properties = {}): Remarks {
  return { comment: clause ?? comment, properties: others };
}

/** `USING format [OPTIONS (...)]`. */
export function source(words: Words): { format: string; options: Properties } {
  words.expect('USING');
  return { format: words.name().name.join('.'), options: words.accept('OPTIONS') ? properties(words) : {} };
}
