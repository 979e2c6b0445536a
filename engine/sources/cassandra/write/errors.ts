import { errorTable } from '../../../errors/error.ts';

export const writeError = errorTable({
  TABLE_OR_VIEW_ALREADY_EXISTS: ({ table }: { table: string }) =>
    `The table ${table} already holds rows, and the save mode is errorifexists. Use mode "append" to add to them.`,
  'UNSUPPORTED_OVERWRITE.TABLE': ({ table }: { table: string }) =>
    `Cannot overwrite ${table}, which the query also reads: it would be emptied before it is read.`,
  COLUMN_ALREADY_EXISTS: (p: { table: string; name: string }) =>
    `The rows for ${p.table} have more than one value for "${p.name}".`,
  'INCOMPATIBLE_DATA_FOR_TABLE.CANNOT_FIND_DATA': (p: { table: string; missing: readonly string[] }) =>
    `The rows for ${p.table} lack a part of its primary key. Missing: "${p.missing.join('", "')}".`,

  CASSANDRA_TRUNCATE_NOT_CONFIRMED: ({ table }: { table: string }) =>
    `Overwriting ${table} first deletes all its rows. Give the writer the option confirm.truncate=true, or append.`,
  CASSANDRA_INVALID_WRITE: (p: { table: string; problem: string }) => `Cannot write to ${p.table}: ${p.problem}.`,
  CASSANDRA_WRITE_FAILED: (p: { table: string; reason: string }) => `Cannot write to ${p.table} (${p.reason}).`,
  CASSANDRA_WRITE_NOT_REPEATABLE: (p: { table: string; task: number }) =>
    `Task ${p.task} was lost after it began to write to ${p.table}, and is not run again.`,
  CASSANDRA_VALUE_NOT_WRITABLE: (p: { table: string; column: string; reason: string }) =>
    `Cannot write column "${p.column}" of ${p.table}: ${p.reason}.`,
});
