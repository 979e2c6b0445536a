import { errorTable } from '../../errors/error.ts';
import { didYouMean } from '../../errors/suggest.ts';

const quoted = (names: readonly string[]) => names.map((name) => `"${name}"`).join(', ');

export const cassandraError = errorTable({
  TABLE_OR_VIEW_NOT_FOUND: (p: { table: string; reason: string; name: string; candidates: readonly string[] }) =>
    `The table ${p.table} cannot be found: ${p.reason}.${didYouMean(p.name, p.candidates)}`,
  'UNRESOLVED_COLUMN.WITH_SUGGESTION': (p: { table: string; name: string; candidates: readonly string[] }) =>
    `There is no "${p.name}" in ${p.table}, which has ${quoted(p.candidates)}.${didYouMean(p.name, p.candidates)}`,

  CASSANDRA_INVALID_NAME: ({ name }: { name: readonly string[] }) =>
    `"${name.join('.')}" does not name a Cassandra table. Write cassandra.KEYSPACE.TABLE.`,
  CASSANDRA_UNKNOWN_OPTION: (p: { option: string; candidates: readonly string[] }) =>
    `The Cassandra source has no option "${p.option}".${didYouMean(p.option, p.candidates)}`,
  CASSANDRA_NO_CELL_METADATA: (p: { property: string; table: string; column: string; reason: string }) =>
    `Cannot read ${p.property}() of column "${p.column}" of ${p.table}, which ${p.reason}.`,
  CASSANDRA_TIMEUUID_RANGE: (p: { table: string; column: string }) =>
    `Only Cassandra can compare the timeuuid "${p.column}" of ${p.table} by time. It takes one lower and one upper ` +
    'bound, in lower case and outside any OR, on a clustering column whose predecessors are held by = or IN.',
  CASSANDRA_INVALID_OPTION: ({ problem }: { problem: string }) => `The Cassandra source ${problem}.`,
  CASSANDRA_DATACENTER: ({ problem }: { problem: string }) =>
    `${problem}. Choose the datacenter with spark.cassandra.connection.localDC.`,
  CASSANDRA_TABLE_CHANGED: (p: { table: string; column: string }) =>
    `Column "${p.column}" of ${p.table} was dropped or changed its type after the table was loaded. Load it again.`,

  CASSANDRA_REQUEST_FAILED: (p: { action: string; reason: string }) => `Cannot ${p.action} (${p.reason}).`,
  CASSANDRA_MALFORMED_PAGE: () =>
    'A page of rows from Cassandra is damaged: it does not hold the cells that it declares.',
  CASSANDRA_VALUE_NOT_READABLE: (p: { table: string; column: string; reason: string }) =>
    `Cannot read column "${p.column}" of ${p.table}: ${p.reason}.`,
});
