/** Spreading a partition that a hot key has made far larger than the others. */
import { present } from '../../errors/error.ts';
import { type Fragment, packed, type Partition, type Planning } from './fragment.ts';
import type { Materialized } from './stage.ts';

/** One partition of `reader`, which reads `rows` by partition, as parts of about `target` bytes from different map tasks. */
export function splitByMapTask(rows: Materialized, reader: Fragment, index: number, target: number): Partition[] {
  const { input } = present(reader.partitions[index]?.reads[0], 'partition');
  const blocks = rows.blockBytes.map((sizes, map): Partition => ({
    reads: [{ kind: 'blocks', input, from: index, to: index + 1, map }],
    bytes: sizes[index] ?? 0,
  }));
  return packed(blocks, target);
}

/** The partitions that are skewed by Spark's rule, each with its parts. */
export function hotPartitions(rows: Materialized, reader: Fragment, { settings }: Planning): [number, Partition[]][] {
  if (!settings.get('spark.sql.adaptive.skewJoin.enabled')) return [];

  const sizes = rows.partitionBytes;
  const median = sizes.toSorted((a, b) => a - b)[Math.floor((sizes.length - 1) / 2)] ?? 0;
  const least = Math.max(
    median * settings.get('spark.sql.adaptive.skewJoin.skewedPartitionFactor'),
    settings.get('spark.sql.adaptive.skewJoin.skewedPartitionThresholdInBytes'),
  );
  const target = Math.max(median, Math.min(least, settings.get('spark.sql.adaptive.advisoryPartitionSizeInBytes')));
  return sizes.flatMap((bytes, index): [number, Partition[]][] => {
    const parts = bytes > least ? splitByMapTask(rows, reader, index, target) : [];
    return parts.length > 1 ? [[index, parts]] : [];
  });
}
