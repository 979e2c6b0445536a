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

/** A node has estimates for its own ranges alone, so the rest of the ring is taken to be as dense. */
export function extrapolate(estimates: readonly RangeEstimate[], ring: TokenRange): number {
  const sound = estimates.filter((row) => row.partitions_count >= 0n && row.mean_partition_size >= 0n);
  const covered = totalWidth(sound.flatMap((row) => unwrap(row.range_start, row.range_end, ring)));
  const bytes = sound.reduce((sum, row) => sum + row.partitions_count * row.mean_partition_size, 0n);
  return covered === 0n ? 0 : Number((bytes * width(ring)) / covered);
}

/** Only a hint for the number of splits: 0 for a new table, or for a role that may not read the estimates. */
export async function estimateBytes(
  { keyspace, table }: TableName,
  ring: TokenRange,
  connection: Connection,
  settings: Settings,
): Promise<number> {
  const statement = {
    action: 'read size estimates',
    cql: 'SELECT * FROM system.size_estimates WHERE keyspace_name = ? AND table_name = ?',
    values: [keyspace, table],
  };
  const rows = await connection.rows(statement, settings).catch(() => []);
  return extrapolate(estimateRows.safeParse(rows).data ?? [], ring);
}
