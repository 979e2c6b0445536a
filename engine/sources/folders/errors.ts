import { errorTable } from '../../errors/error.ts';

function columnsText(names: readonly string[]): string {
  return names.length > 0 ? `partitioned by ${names.join(', ')}` : 'not partitioned';
}

export const folderError = errorTable({
  PATH_NOT_FOUND: (p: { path: string }) => `${p.path} does not exist.`,
  PATH_ALREADY_EXISTS: (p: { path: string }) => `${p.path} already exists. Set the mode to "overwrite" or "append".`,
  PATH_NOT_SPECIFIED: (p: { format: string }) => `The format ${p.format} needs a path.`,
  PATH_NOT_A_FOLDER: (p: { path: string }) => `Cannot add files to ${p.path}, which is a file and not a folder.`,
  'UNSUPPORTED_OVERWRITE.PATH': (p: { path: string; reason: string }) => `Will not overwrite ${p.path}: ${p.reason}.`,
  INVALID_OPTION: (p: { problem: string }) => `${p.problem}.`,

  CONFLICTING_DIRECTORY_STRUCTURES: (p: { path: string }) =>
    `${p.path} is in a folder that is not named COLUMN=VALUE. To read every folder, set the option recursiveFileLookup.`,
  CONFLICTING_PARTITION_COLUMN_NAMES: (p: { path: string; found: string[]; other: string; wanted: string[] }) =>
    `${p.path} is ${columnsText(p.found)}, but ${p.other} is ${columnsText(p.wanted)}.`,
  INVALID_PARTITION_VALUE: (p: { path: string; text: string; column: string; type: string }) =>
    `In ${p.path}, '${p.text}' is not a valid ${p.type} for the partition column \`${p.column}\`.`,
  INVALID_PARTITION_COLUMN_DATA_TYPE: (p: { column: string; type: string }) =>
    `Cannot partition by \`${p.column}\`, which is ${p.type}. Cast it to STRING.`,
  ALL_PARTITION_COLUMNS_NOT_ALLOWED: () => 'At least one column must be left for the files to hold.',
  PARTITION_NAME_TOO_LONG: (p: { start: string; longest: number }) =>
    `The folder ${p.start}... would have a name of more than ${p.longest} bytes. Partition by a shorter value.`,
  COLUMN_NOT_DEFINED_IN_TABLE: (p: { use: string; column: string; hint: string }) =>
    `There is no column \`${p.column}\` to ${p.use} by.${p.hint}`,
  COLUMN_ALREADY_EXISTS: (p: { column: string }) =>
    `\`${p.column}\` is named twice among the columns that lay out the files, or among those of the rows.`,
  INVALID_BUCKET_COUNT: (p: { count: number; most: number }) =>
    `The number of buckets must be from 1 to ${p.most}, not ${p.count}.`,
  INVALID_BUCKET_COLUMN_DATA_TYPE: (p: { column: string; type: string }) =>
    `Cannot bucket or sort by \`${p.column}\`, which is ${p.type}.`,
  INVALID_BUCKET_FILE: (p: { path: string; count: number }) =>
    `The name of ${p.path} does not say which of the table's ${p.count} buckets it holds. Write through the table, or set spark.sql.sources.bucketing.enabled to false.`,

  CONCURRENT_WRITE: (p: { path: string }) =>
    `The commit to ${p.path} was silent for longer than spark.ringside.files.commitTimeout, and another write undid it. Nothing was written.`,
  CONCURRENT_LISTING: (p: { path: string; attempts: number }) =>
    `${p.path} was committed to during each of ${p.attempts} listings. Try again when it is written less often.`,
  UNREADABLE_COMMIT_RECORD: (p: { path: string }) =>
    `${p.path} is damaged, or is of a later Ringside, so it is not known which files belong to the table.`,
});
