/**
 * The SQL by which the kernel reads records of text. JavaScript says what a record means, so these queries fail on whatever
 * the kernel might read otherwise, and the caller then reads those records itself.
 */
import { messageOf, RingsideError } from '../errors/error.ts';
import { castSql } from '../functions/casts/cast.ts';
import type { Lowering } from '../functions/definition.ts';
import { quote, raise, type Sql, structSql, typed, typeSql } from '../functions/sql-text.ts';
import { type DataType, type Field, isIntegral, STRING } from '../plan/types.ts';
import type { Value } from '../values/value.ts';
import { dialectOptions, identifier, pathsSql } from './file-sql.ts';
import type { CsvDialect } from './files.ts';
import { selectList } from './lower-expression.ts';

const giveUp = raise('INPUT_UNFIT_FOR_KERNEL', 'The kernel cannot read this input.');

/** The kernel's buffers are twice this, in bytes. */
const LONGEST_OBJECT = 2 ** 20;

/** In JSON, a whole number that may not fit a BIGINT. */
const LONG_NUMBER = /[:,[]\s*-?\d{19}/;

const DAY = String.raw`\d{4}-\d\d-\d\d`;
const CLOCK = String.raw`[ T](?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{1,6})?`;

/** Whether a query of this file's failed for what it read, and not for a fault of the machine's or of its own text. */
export function isUnfitInput(error: unknown): boolean {
  if (!(error instanceof RingsideError) || error.transient || error.condition === 'TASK_KILLED') return false;
  return !/^(?:Binder|Parser|Catalog|INTERNAL|FATAL) Error/.test(messageOf(error.cause));
}

/** How text becomes a value of a type. */
export interface TextParser {
  readonly type: DataType;
  /** Whether the usual spelling of the type has its usual meaning, so that `read` is needed only for the others. */
  readonly isStandard: boolean;
  /** With the type, this must determine what `read` does. */
  readonly name: string;
  readonly read: (text: string) => Value | undefined;
}

/** NULL for any spelling but the usual one. */
function standardSql(text: Sql, type: DataType, lowering: Lowering): Sql {
  const matching = (pattern: string, value = `TRY_CAST(${text} AS ${typeSql(type)})`) =>
    `CASE WHEN regexp_full_match(${text}, '${pattern}') THEN ${value} END`;
  if (isIntegral(type)) return matching(String.raw`-?\d+`);

  switch (type.kind) {
    case 'boolean':
      return `CASE ${text} WHEN 'true' THEN TRUE WHEN 'false' THEN FALSE END`;
    case 'float':
    case 'double':
      return matching(
        String.raw`-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?`,
        `TRY_CAST(TRY_CAST(${text} AS DOUBLE) AS ${typeSql(type)})`,
      );
    case 'decimal':
      return matching(String.raw`-?\d+(?:\.\d{0,${type.scale}})?`);
    case 'date':
      return matching(DAY);
    case 'timestamp_ntz':
      return matching(`${DAY}(?:${CLOCK})?`);
    case 'timestamp':
      return matching(`${DAY}(?:${CLOCK}Z?)?`, castSql(text, STRING, type, 'try', lowering));
    default:
      return 'NULL';
  }
}

function parsedSql(text: Sql, { type, isStandard, name, read }: TextParser, lowering: Lowering): Sql {
  if (type.kind === 'string') return text;
  const standard = isStandard ? standardSql(text, type, lowering) : 'NULL';
  const other = lowering.host({ name, parameters: [STRING], returns: type, run: read }, text);
  return typed(`CASE WHEN ${text} IS NOT NULL THEN coalesce(${standard}, ${other}, ${giveUp}) END`, type);
}

export interface CsvColumn extends TextParser {
  /** Its place in a record, or -1 if the file lacks it. */
  readonly place: number;
}

export interface CsvRecords {
  readonly dialect: CsvDialect;
  /** How many fields a record has, and how many of those may have a value. */
  readonly width: number;
  readonly filled: number;
  readonly columns: readonly CsvColumn[];
}

function call(name: string, path: string, options: Record<string, Sql | number | boolean>): Sql {
  const all = { ...options, auto_detect: false, hive_partitioning: false };
  const written = Object.entries(all).map((option) => option.join(' = '));
  return `${name}(${pathsSql([path])}, ${written.join(', ')})`;
}

export function csvSql(path: string, { dialect, width, filled, columns }: CsvRecords, lowering: Lowering): Sql {
  const names = Array.from({ length: width }, (_unused, index) => `t${index}`);
  const records = call('read_csv', path, {
    ...dialectOptions(dialect),
    nullstr: "''",
    allow_quoted_nulls: false,
    columns: `{${names.map((name) => `${name}: 'VARCHAR'`).join(', ')}}`,
    parallel: false,
    buffer_size: 8 * 2 ** 20,
  });

  // In a file of one column the kernel takes a blank line for a NULL, where Spark skips it.
  const tests = [
    ...(width === 1 ? [String.raw`if(regexp_full_match(t0, '[\x00-\x20]*'), ${giveUp}, t0 IS NOT NULL)`] : []),
    ...names.slice(filled).map((name) => `if(${name} IS NULL, TRUE, ${giveUp})`),
  ];
  const texts = columns.map(
    ({ place }) => `nullif(${names[place] ?? typed('NULL', STRING)}, ${quote(dialect.nullValue)})`,
  );
  const fields = `SELECT ${selectList(texts.map((text, index) => `${text} AS v${index}`))} FROM ${records}
                  WHERE ${tests.join(' AND ') || 'TRUE'}`;
  return `SELECT ${selectList(columns.map((column, index) => parsedSql(`v${index}`, column, lowering)))} FROM (${fields})`;
}

/** Has the kernel keep each value that is not nested as the JSON that it is, since its own conversions are lenient. */
function jsonShape(type: DataType): string {
  if (type.kind === 'array') return `${jsonShape(type.element)}[]`;
  if (type.kind !== 'struct') return 'JSON';
  return `STRUCT(${type.fields.map((field) => `${identifier(field.name)} ${jsonShape(field.type)}`).join(', ')})`;
}

/** For a type that is not nested, the parser of the JSON of its values. */
export type JsonParsers = (type: DataType) => TextParser;

function jsonValueSql(json: Sql, type: DataType, parserOf: JsonParsers, lowering: Lowering): Sql {
  if (type.kind === 'array') {
    const item = lowering.variable();
    return `list_transform(${json}, lambda ${item}: ${jsonValueSql(item, type.element, parserOf, lowering)})`;
  }
  if (type.kind === 'struct') {
    const fields = type.fields.map((field, index) =>
      jsonValueSql(`struct_extract_at(${json}, ${index + 1})`, field.type, parserOf, lowering),
    );
    return `CASE WHEN ${json} IS NOT NULL THEN ${structSql(fields)} END`;
  }

  const text = typed(json, STRING);
  const [isString, inner] = [`starts_with(${text}, '"')`, `${text}[2:-2]`];
  const parser = parserOf(type);
  if (type.kind === 'string') {
    return String.raw`CASE WHEN NOT ${isString} THEN ${giveUp} WHEN contains(${text}, '\') THEN ${json} ->> '$' ELSE ${inner} END`;
  }
  const isQuoted = type.kind === 'date' || type.kind.startsWith('timestamp');
  if (!isQuoted) return parsedSql(text, parser, lowering);

  const standard = parser.isStandard ? `CASE WHEN ${isString} THEN ${standardSql(inner, type, lowering)} END` : 'NULL';
  return `coalesce(${standard}, ${parsedSql(text, { ...parser, isStandard: false }, lowering)})`;
}

function objectsSql(path: string): Sql {
  return `FROM read_ndjson_objects(${pathsSql([path])}, hive_partitioning = false, maximum_object_size = ${LONGEST_OBJECT})`;
}

/** The file has an object on each line. Maps and decimals are not for the kernel, which passes numbers through doubles. */
export function jsonSql(path: string, fields: readonly Field[], parserOf: JsonParsers, lowering: Lowering): Sql {
  if (fields.length === 0) return `SELECT ${selectList([])} FROM (${objectsSql(path)})`;

  const columns = `{${fields.map(({ name, type }) => `${identifier(name)}: ${quote(jsonShape(type))}`).join(', ')}}`;
  const records = call('read_json', path, {
    format: "'newline_delimited'",
    records: true,
    columns,
    maximum_object_size: LONGEST_OBJECT,
  });
  const values = fields.map(({ type }, index) => jsonValueSql(`v${index}`, type, parserOf, lowering));
  return `SELECT ${values.join(', ')} FROM ${records} AS record(${fields.map((_field, index) => `v${index}`).join(', ')})`;
}

/**
 * Of a file with an object on each line, one for each shape that they have. A shape does not tell an empty string from
 * another, so those count as NULL. Nor does it tell a BIGINT from a longer number, or what an array of mixed values holds, so
 * all such records are given. `content` is the file's, by which needless work is left out.
 */
export function jsonShapesSql(path: string, content: Buffer): Sql {
  const emptied = (text: Sql) => String.raw`regexp_replace(${text}, '([:,\[]\s*)""(\s*[,}\]])', '\1null\2', 'g')`;
  // Of two in a row, the first pass takes one.
  const marked = content.includes('""') ? emptied(emptied('text')) : 'text';
  const hasLong = LONG_NUMBER.test(content.toString('latin1'))
    ? `regexp_matches(text, '${LONG_NUMBER.source}')`
    : 'FALSE';

  return `SELECT any_value(text) FROM (
      SELECT text, CAST(json_structure(${marked}) AS VARCHAR) AS shape
      FROM (SELECT CAST(json AS VARCHAR) AS text FROM (${objectsSql(path)}))
    ) GROUP BY shape, CASE WHEN contains(shape, '"JSON"') OR ${hasLong} THEN text END`;
}
