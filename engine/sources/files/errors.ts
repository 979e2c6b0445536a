import { errorTable } from '../../errors/error.ts';

export const fileError = errorTable({
  UNABLE_TO_INFER_SCHEMA: (p: { paths: string }) => `There is no data in ${p.paths} to take a schema from.`,
  TEXT_NEEDS_ONE_COLUMN: (p: { count: number }) => `The format text has one column of type STRING, not ${p.count}.`,
  INVALID_COLUMN_NAME_AS_PATH: (p: { name: string }) =>
    `A name in Avro has only letters, digits and underscores, and \`${p.name}\` has more. Rename it.`,
  INVALID_OPTION: (p: { problem: string }) => `${p.problem}.`,
  COLUMN_ALREADY_EXISTS: (p: { name: string }) => `A file cannot have two columns named \`${p.name}\`. Rename one.`,
  UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE: (p: { format: string; name: string; type: string }) =>
    `The format ${p.format} cannot hold column \`${p.name}\` of type ${p.type}.`,
});
