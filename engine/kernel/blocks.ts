/** A query's rows as the files that become shuffle blocks. */
import { mkdir, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';

import { quote, type Sql } from '../functions/sql-text.ts';
import type { Connection } from './connection.ts';

export interface BlockOptions {
  readonly compression?: 'lz4' | 'zstd' | undefined;
  /** The kernel holds a whole row group in memory as it writes it. */
  readonly smallGroups?: boolean;
}

export interface Blocks {
  readonly rows: number;
  /** Those of each partition that has rows. */
  readonly files: Map<number, string[]>;
}

export function blockFormat({ compression, smallGroups }: BlockOptions = {}): Sql {
  const groups = smallGroups ? ', ROW_GROUP_SIZE 8192' : '';
  return `FORMAT parquet, COMPRESSION ${compression ?? 'uncompressed'}, WRITE_BLOOM_FILTER false${groups}`;
}

async function copyInto(connection: Connection, query: Sql, partition: Sql | undefined, dir: string, format: Sql) {
  if (!partition) {
    const path = join(dir, 'block');
    const rows = await connection.write(`COPY (${query}) TO ${quote(path)} (${format})`);
    return { rows, files: new Map(rows > 0 ? [[0, [path]]] : []) };
  }

  const options = `${format}, PARTITION_BY (p), OVERWRITE_OR_IGNORE`;
  const rows = await connection.write(
    `COPY (SELECT *, ${partition} AS p FROM (${query})) TO ${quote(dir)} (${options})`,
  );

  const entries = await readdir(dir, { recursive: true, withFileTypes: true });
  const paths = entries.filter((entry) => entry.isFile()).map((entry) => join(entry.parentPath, entry.name));
  return { rows, files: Map.groupBy(paths, (path) => Number(/p=(\d+).[^=]*$/.exec(path)?.[1])) };
}

/** Makes the folder `dir`, and removes it if the query fails. `partition` gives a row's number. */
export async function writeBlocks(
  connection: Connection,
  query: Sql,
  partition: Sql | undefined,
  dir: string,
  options: BlockOptions,
): Promise<Blocks> {
  await mkdir(dir);
  try {
    return await copyInto(connection, query, partition, dir, blockFormat(options));
  } catch (error) {
    await rm(dir, { recursive: true, force: true });
    throw error;
  }
}
