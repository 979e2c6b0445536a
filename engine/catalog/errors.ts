import { errorTable } from '../errors/error.ts';

interface Named {
  name: string;
}

export const catalogError = errorTable({
  TABLE_OR_VIEW_NOT_FOUND: (p: Named & { hint: string }) =>
    `There is no table or view ${p.name}.${p.hint} A Cassandra table is cassandra.KEYSPACE.TABLE, and a file is parquet.\`PATH\` or csv.\`PATH\`.`,
  SCHEMA_NOT_FOUND: (p: Named & { hint: string }) => `There is no database ${p.name}.${p.hint}`,
  REQUIRES_SINGLE_PART_NAMESPACE: (p: Named) => `${p.name} has too many parts: a database is not within another.`,
  INVALID_SCHEMA_OR_RELATION_NAME: (p: Named & { longest: number }) =>
    `${p.name} cannot name a table or a database. Use at most ${p.longest} of A to Z, 0 to 9 and _.`,
  RESERVED_DATABASE_NAME: (p: Named) => `The name ${p.name} is reserved.`,
  TABLE_OR_VIEW_ALREADY_EXISTS: (p: Named) => `${p.name} already exists. Drop it first, or use IF NOT EXISTS.`,
  TEMP_TABLE_OR_VIEW_ALREADY_EXISTS: (p: Named) => `The view ${p.name} already exists. Use OR REPLACE.`,
  TEMP_VIEW_NAME_TOO_MANY_NAME_PARTS: (p: Named) => `A temporary view is in no database, so it cannot be ${p.name}.`,
  SCHEMA_ALREADY_EXISTS: (p: Named) => `The database ${p.name} already exists. Use IF NOT EXISTS.`,
  SCHEMA_NOT_EMPTY: (p: Named) => `The database ${p.name} is not empty. To drop all that it holds, add CASCADE.`,
  'UNSUPPORTED_FEATURE.DROP_DATABASE': (p: Named) => `The database ${p.name} cannot be dropped.`,
  LOCATION_ALREADY_EXISTS: (p: Named & { path: string }) =>
    `Cannot create ${p.name}: ${p.path} already holds files. Remove them, or adopt them with LOCATION.`,
  'EXPECT_TABLE_NOT_VIEW.NO_ALTERNATIVE': (p: Named) => `This needs a table, and ${p.name} is a view.`,
  'EXPECT_TABLE_NOT_VIEW.USE_ALTER_VIEW': (p: Named) => `${p.name} is a view. Use ALTER VIEW.`,
  'EXPECT_VIEW_NOT_TABLE.NO_ALTERNATIVE': (p: Named) => `This needs a view, and ${p.name} is a table.`,
  'EXPECT_VIEW_NOT_TABLE.USE_ALTER_TABLE': (p: Named) => `${p.name} is a table. Use ALTER TABLE.`,
  EXPECT_PERMANENT_VIEW_NOT_TEMP: (p: Named) => `This needs a stored table or view, and ${p.name} is temporary.`,
  WRONG_COMMAND_FOR_OBJECT_TYPE: (p: Named) => `${p.name} is a table. Use DROP TABLE.`,
  COLUMN_ALREADY_EXISTS: (p: Named) => `There are two columns named ${p.name}. Rename one.`,
  PATH_NOT_SHARED: (p: { path: string }) =>
    `Cannot keep a warehouse in ${p.path}: each pod of a Job has its own files, which vanish with it. Set spark.sql.warehouse.dir to a path in S3, HDFS or spec.volumes.`,
  NON_PARTITION_COLUMN: (p: Named) => `PARTITION takes only the table's partition columns, and ${p.name} is not one.`,
  NOT_A_PARTITIONED_TABLE: (p: Named) => `${p.name} is not partitioned.`,
  PARTITIONS_NOT_FOUND: (p: Named) => `${p.name} has no such partition. Use IF EXISTS.`,
  STATIC_PARTITION_COLUMN_IN_INSERT_COLUMN_LIST: (p: Named) =>
    `${p.name} has a value in PARTITION, so it cannot be in the list of columns too.`,
  CORRUPTED_CATALOG_ENTRY: (p: { path: string; problem: string }) =>
    `${p.path} is damaged: ${p.problem}. Restore it, or delete it and create it again.`,
  UNSUPPORTED_CATALOG_VERSION: (p: { path: string; version: number }) =>
    `${p.path} is in version ${p.version} of the catalog's format, which needs a later Ringside.`,
});
