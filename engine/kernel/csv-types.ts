import { castSql } from '../functions/casts/cast.ts';
import type { Lowering } from '../functions/definition.ts';
import type { Sql } from '../functions/sql-text.ts';
import { BIGINT, BOOLEAN, type DataType, DATE, decimal, DOUBLE, INT, STRING, TIMESTAMP } from '../plan/types.ts';
import type { Connection } from './connection.ts';
import { readCsvSql } from './file-sql.ts';
import type { CsvFile } from './files.ts';

const WHOLE = String.raw`[+-]?\d+`;
const DAY = String.raw`\d{4}-\d\d-\d\d`;

const SAMPLE_RECORDS = 2000;

/** A type that a column can be given, and the spelling that its values must then have. */
interface Candidate {
  readonly type: DataType;
  readonly pattern: string;
}

/** The narrowest first. */
const candidates: readonly Candidate[] = [
  { type: INT, pattern: WHOLE },
  { type: BIGINT, pattern: WHOLE },
  { type: decimal(38, 0), pattern: WHOLE },
  { type: DOUBLE, pattern: String.raw` *[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|NaN|Inf|Infinity) *` },
  { type: DATE, pattern: DAY },
  { type: TIMESTAMP, pattern: String.raw`${DAY}(?:[ T]\d.*)?` },
  { type: BOOLEAN, pattern: '(?i)true|false' },
];

/** For each column, whether all its values fit each of its candidates: true, false, or NULL if it has none. */
async function fits(
  connection: Connection,
  lowering: Lowering,
  records: Sql,
  tried: readonly (readonly Candidate[])[],
) {
  const tests = tried.flatMap((own, index) =>
    own.map(({ type, pattern }) => {
      const text = `t${index}`;
      const converts = `${castSql(text, STRING, type, 'try', lowering)} IS NOT NULL`;
      return `bool_and(CASE WHEN regexp_full_match(${text}, '${pattern}') THEN ${converts} WHEN ${text} IS NOT NULL THEN FALSE END)`;
    }),
  );
  const [found = []] =
    tests.length > 0
      ? await connection.rows(
          `SELECT ${tests.join(', ')} FROM (${records})`,
          tests.map(() => BOOLEAN),
        )
      : [];
  return tried.map((own) => found.splice(0, own.length));
}

/**
 * Gives each column the first type that all its values have. A sample rules most out, so that usually one pass over the
 * files, with one test for each column, is enough.
 */
export async function inferCsvTypes(
  connection: Connection,
  lowering: Lowering,
  files: readonly CsvFile[],
  width: number,
): Promise<DataType[]> {
  const records = files.map((file) => `SELECT * FROM ${readCsvSql(file, width)}`).join(' UNION ALL ');
  const check = fits.bind(undefined, connection, lowering);

  const sampled = await check(
    `${records} LIMIT ${SAMPLE_RECORDS}`,
    new Array<readonly Candidate[]>(width).fill(candidates),
  );
  const possible = sampled.map((verdicts) => candidates.filter((_candidate, at) => verdicts[at] !== false));
  const likeliest = await check(
    records,
    possible.map((own) => own.slice(0, 1)),
  );
  const others = await check(
    records,
    possible.map((own, index) => (likeliest[index]?.[0] === false ? own.slice(1) : [])),
  );

  const types: DataType[] = [];
  for (const [index, own] of possible.entries()) {
    const { type = STRING } = own[[...(likeliest[index] ?? []), ...(others[index] ?? [])].indexOf(true)] ?? {};
    const digits = `SELECT max(length(ltrim(t${index}, '+-0'))) FROM (${records})`;
    types.push(type.kind === 'decimal' ? decimal(Number((await connection.rows(digits, [BIGINT]))[0]?.[0]), 0) : type);
  }
  return types;
}
