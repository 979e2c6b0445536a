/** Finds the columns, and each file's values, that the names of folders hold. */
import type { Settings } from '../../../config/settings.ts';
import { present } from '../../../errors/error.ts';
import { zoneOf } from '../../../functions/time-zone.ts';
import { type Field, sqlTypeName, STRING } from '../../../plan/types.ts';
import type { StoredFile } from '../../../stores/store.ts';
import type { Value } from '../../../values/value.ts';
import type { Zone } from '../../../values/zone.ts';
import { folderError } from '../errors.ts';
import { parseFolderName, type PartitionName } from './names.ts';
import { canPartitionBy, inferredType, partitionValue } from './values.ts';

export interface ListedFile {
  readonly file: StoredFile;
  /** The way to its folder from that of the table, in which partitions are named. */
  readonly folders: string;
}

export interface Partition {
  readonly values: readonly Value[];
  readonly files: readonly StoredFile[];
}

/** A table that is not partitioned has no fields here, and one partition if it has any file. */
export interface Partitions {
  readonly fields: readonly Field[];
  readonly all: readonly Partition[];
}

export interface Expected {
  /** Gives the types of the columns that it names. */
  readonly schema?: readonly Field[] | undefined;
  /** For a table of the catalog. */
  readonly columns?: readonly string[] | undefined;
}

export function sameNames(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && a.every((name, index) => name.toLowerCase() === b[index]?.toLowerCase());
}

export function fieldNamed(name: string, fields: readonly Field[] = []): Field | undefined {
  return fields.find((field) => field.name.toLowerCase() === name.toLowerCase());
}

function namesOf({ file, folders }: ListedFile): PartitionName[] {
  return (folders === '' ? [] : folders.split('/')).map((folder) => {
    const name = parseFolderName(folder);
    if (name) return name;
    throw folderError('CONFLICTING_DIRECTORY_STRUCTURES', { path: file.url });
  });
}

function valueOf(text: string | null, { name: column, type }: Field, path: string, zone: Zone): Value {
  if (!canPartitionBy(type)) {
    throw folderError('INVALID_PARTITION_COLUMN_DATA_TYPE', { column, type: sqlTypeName(type) });
  }
  const value = partitionValue(text, type, zone);
  if (value !== undefined) return value;
  throw folderError('INVALID_PARTITION_VALUE', { path, text: text ?? '', column, type: sqlTypeName(type) });
}

export function discoverPartitions(listed: readonly ListedFile[], expected: Expected, settings: Settings): Partitions {
  const groups = [...Map.groupBy(listed, ({ folders }) => folders).values()].map((members) => {
    const first = present(members[0], 'file');
    return { path: first.file.url, names: namesOf(first), files: members.map(({ file }) => file) };
  });

  const wanted = [...(expected.columns ?? groups[0]?.names.map(({ column }) => column) ?? [])];
  const other = expected.columns ? 'its table' : (groups[0]?.path ?? '');
  for (const { path, names } of groups) {
    const found = names.map(({ column }) => column);
    if (!sameNames(found, wanted))
      throw folderError('CONFLICTING_PARTITION_COLUMN_NAMES', { path, found, other, wanted });
  }
  const repeated = wanted.find((name, index) => wanted.slice(0, index).some((earlier) => sameNames([name], [earlier])));
  if (repeated !== undefined) throw folderError('COLUMN_ALREADY_EXISTS', { column: repeated });

  const infers = settings.get('spark.sql.sources.partitionColumnTypeInference.enabled');
  const fields = wanted.map((name, index): Field => {
    const given = fieldNamed(name, expected.schema);
    const texts = () => [...new Set(groups.flatMap(({ names }) => names[index]?.text ?? []))];
    return {
      name: given?.name ?? name,
      type: given?.type ?? (infers ? inferredType(texts()) : STRING),
      nullable: true,
    };
  });

  const zone = zoneOf(settings);
  const all = groups.map(({ path, names, files }) => ({
    values: fields.map((field, index) => valueOf(names[index]?.text ?? null, field, path, zone)),
    files,
  }));
  return { fields, all };
}
