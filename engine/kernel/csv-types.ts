import { castSql } from '../functions/casts/cast.ts';
import type { Lowering } from '../functions/definition.ts';
import type { Sql } from '../functions/sql-text.ts';
import { BIGINT, BOOLEAN, type DataType, DATE, decimal, DOUBLE, INT, STRING, TIMESTAMP } from '../plan/types.ts';
import type { Connection } from './connection.ts';
import { readCsvSql } from './file-sql.ts';
import type { CsvFile } from './files.ts';

const WHOLE = String.raw`[+-]?\d+`;
const DAY = String.raw`\d{4}-\d\d-\d\d`;

/** The types that a column can be given, narrowest first, each with the spelling that its values must have. */
const candidates: readonly (readonly [DataType, string])[] = [
  [INT, WHOLE],
  [BIGINT, WHOLE],
  [decimal(38, 0), WHOLE],
  [DOUBLE, String.raw` *[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|NaN|Inf|Infinity) *`],
  [DATE, DAY],
  [TIMESTAMP, String.raw`${DAY}(?:[ T]\d.*)?`],
  [BOOLEAN, '(?i)true|false'],
];

/** Reads all of the files, and gives each column the first type that all its values have. */
export async function inferCsvTypes(
  connection: Connection,
  lowering: Lowering,
  files: readonly CsvFile[],
  width: number,
): Promise<DataType[]> {
  const fits = (text: Sql, [type, pattern]: (typeof candidates)[number]) =>
    `bool_and(CASE WHEN regexp_full_match(${text}, '${pattern}') THEN ${castSql(text, STRING, type, 'try', lowering)} IS NOT NULL
                   WHEN ${text} IS NOT NULL THEN FALSE END)`;
  const findings = Array.from({ length: width }, (_unused, index) => {
    const text = `t${index}`;
    const choice = `CASE ${candidates.map((candidate, at) => `WHEN ${fits(text, candidate)} THEN ${at}`).join(' ')} END`;
    return [choice, `CAST(max(length(ltrim(${text}, '+-0'))) AS INTEGER)`];
  }).flat();

  const records = files.map((file) => `SELECT * FROM ${readCsvSql(file, width)}`).join(' UNION ALL ');
  const [found = []] = await connection.rows(
    `SELECT ${findings.join(', ')} FROM (${records})`,
    findings.map(() => INT),
  );

  return Array.from({ length: width }, (_unused, index) => {
    const [choice, digits] = found.slice(2 * index);
    const [type = STRING] = (typeof choice === 'number' ? candidates[choice] : undefined) ?? [];
    return type.kind === 'decimal' ? decimal(Math.max(20, Number(digits)), 0) : type;
  });
}
