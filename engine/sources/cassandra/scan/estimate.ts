import { z } from 'zod';

import type { Settings } from '../../../config/settings.ts';
import type { Connection } from '../connection.ts';
import type { TableName } from '../names.ts';
import { type TokenRange, totalWidth, unwrap, width } from '../topology/tokens.ts';

const integer = z.coerce
  .string()
  .regex(/^-?\d+$/)
  .transform(BigInt);

const estimateRows = z.array(
  z.object({ range_start: integer, range_end: integer, partitions_count: integer, mean_partition_size: integer }),
);

export type RangeEstimate = z.output<typeof estimateRows>[number];

/** Both are 0 where nothing is known. */
export interface SizeEstimate {
  readonly bytes: number;
  readonly partitions: number;
}

/** A node has estimates for its own ranges alone, so the rest of the ring is taken to be as dense. */
export function extrapolate(estimates: readonly RangeEstimate[], ring: TokenRange): SizeEstimate {
  const sound = estimates.filter((row) => row.partitions_count >= 0n && row.mean_partition_size >= 0n);
  const covered = totalWidth(sound.flatMap((row) => unwrap(row.range_start, row.range_end, ring)));
  const total = (of: (row: RangeEstimate) => bigint) =>
    covered === 0n ? 0 : Number((sound.reduce((sum, row) => sum + of(row), 0n) * width(ring)) / covered);
  return {
    bytes: total((row) => row.partitions_count * row.mean_partition_size),
    partitions: total((row) => row.partitions_count),
  };
}

/** Only a hint: there is none for a new table, or for a role that may not read the estimates. */
export async function estimateSize(
  { keyspace, table }: TableName,
  ring: TokenRange,
  connection: Connection,
  settings: Settings,
): Promise<SizeEstimate> {
  const bytes = settings.get('spark.cassandra.table.size.in.bytes');
  if (bytes !== undefined) return { bytes, partitions: 0 };

  const statement = {
    action: 'read size estimates',
    cql: 'SELECT * FROM system.size_estimates WHERE keyspace_name = ? AND table_name = ?',
    values: [keyspace, table],
  };
  const rows = await connection.rows(statement, settings).catch(() => []);
  return extrapolate(estimateRows.safeParse(rows).data ?? [], ring);
}
