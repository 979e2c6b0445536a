/** Which partitions a scan can do without. */
import { timeZoneOf } from '../../../config/session.ts';
import { RingsideError } from '../../../errors/error.ts';
import { passingRows } from '../../../kernel/evaluate.ts';
import { references } from '../../../plan/expressions.ts';
import type { FormatContext } from '../../files/format.ts';
import { mayMatch } from '../../filters.ts';
import type { ScanRequest } from '../../source.ts';
import type { Partition, Partitions } from './discovery.ts';

/** Filters are tested here, and the kernel computes any other condition that is on partition columns alone. */
export async function wantedPartitions(
  { fields, all }: Partitions,
  { filters = [], conditions = [] }: ScanRequest,
  context: FormatContext,
): Promise<readonly Partition[]> {
  if (fields.length === 0) return all;
  const names = fields.map(({ name }) => name);
  let wanted = all.filter(({ values }) => {
    const known = new Map(names.map((name, index) => [name, values[index] ?? null]));
    return filters.every((filter) => mayMatch(filter, known));
  });

  for (const condition of conditions) {
    const columns = [...new Map(references(condition).map((column) => [column.id, column])).values()];
    if (wanted.length === 0 || !columns.every(({ name }) => names.includes(name))) continue;

    const rows = wanted.map(({ values }) => columns.map(({ name }) => values[names.indexOf(name)] ?? null));
    try {
      const passes = await passingRows(await context.kernel(), condition, columns, rows, timeZoneOf(context.settings));
      wanted = wanted.filter((_partition, index) => passes[index]);
    } catch (error) {
      // Another condition may keep from it the value that it failed on. If none does, a task meets the same error.
      if (!(error instanceof RingsideError)) throw error;
    }
  }
  return wanted;
}
