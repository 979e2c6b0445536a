/** Checks the columns by which a write lays out its files. */
import { didYouMean } from '../../../errors/suggest.ts';
import { containsType, type Field, sqlTypeName } from '../../../plan/types.ts';
import type { FileLayout } from '../../layout.ts';
import { folderError } from '../errors.ts';
import { fieldNamed } from '../partitions/discovery.ts';
import { canPartitionBy } from '../partitions/values.ts';

/** Spark's default limit. */
const MOST_BUCKETS = 100_000;

function fieldsFor(
  use: string,
  names: readonly string[],
  fields: readonly Field[],
  taken: readonly Field[] = [],
): Field[] {
  const chosen: Field[] = [];
  for (const column of names) {
    const [field, twin] = fields.filter((candidate) => fieldNamed(column, [candidate]));
    if (!field) {
      const hint = didYouMean(
        column,
        fields.map(({ name }) => name),
      );
      throw folderError('COLUMN_NOT_DEFINED_IN_TABLE', { use, column, hint });
    }
    if (twin || chosen.includes(field) || taken.includes(field)) throw folderError('COLUMN_ALREADY_EXISTS', { column });
    chosen.push(field);
  }
  return chosen;
}

function namesOf(fields: readonly Field[]): string[] {
  return fields.map(({ name }) => name);
}

/** The same layout, with each name spelled as its field is. */
export function checkedLayout({ partitionBy, buckets }: FileLayout, fields: readonly Field[]): FileLayout {
  const folders = fieldsFor('partition', partitionBy, fields);
  for (const { name: column, type } of folders) {
    if (!canPartitionBy(type))
      throw folderError('INVALID_PARTITION_COLUMN_DATA_TYPE', { column, type: sqlTypeName(type) });
  }
  if (folders.length > 0 && folders.length === fields.length)
    throw folderError('ALL_PARTITION_COLUMNS_NOT_ALLOWED', {});
  if (!buckets) return { partitionBy: namesOf(folders) };

  const { count } = buckets;
  if (!Number.isInteger(count) || count < 1 || count > MOST_BUCKETS) {
    throw folderError('INVALID_BUCKET_COUNT', { count, most: MOST_BUCKETS });
  }
  if (buckets.columns.length === 0) throw folderError('INVALID_OPTION', { problem: 'Name a column to bucket by' });
  const [keys, orders] = [
    fieldsFor('bucket', buckets.columns, fields, folders),
    fieldsFor('sort', buckets.sortBy, fields, folders),
  ];
  for (const { name: column, type } of [...keys, ...orders]) {
    if (!containsType(type, ({ kind }) => ['map', 'variant', 'calendar_interval'].includes(kind))) continue;
    throw folderError('INVALID_BUCKET_COLUMN_DATA_TYPE', { column, type: sqlTypeName(type) });
  }
  return { partitionBy: namesOf(folders), buckets: { count, columns: namesOf(keys), sortBy: namesOf(orders) } };
}
