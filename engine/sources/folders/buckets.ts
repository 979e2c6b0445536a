/** Spark's buckets: which one a file holds, and which ones a filter can match. */
import { present } from '../../errors/error.ts';
import { hasherOfRow } from '../../functions/numbers/hashes.ts';
import type { Field } from '../../plan/types.ts';
import { nameOf } from '../../stores/urls.ts';
import type { Value } from '../../values/value.ts';
import type { Filter } from '../filters.ts';
import type { Buckets } from '../layout.ts';
import { folderError } from './errors.ts';

/** Past this many combinations of values, a filter is taken to match every bucket. */
const MOST_KEYS = 100_000;

export function bucketOf(url: string, { count }: Buckets): number {
  const bucket = Number(/.*_(\d+)(?:\.|$)/.exec(nameOf(url))?.[1]);
  if (bucket < count) return bucket;
  throw folderError('INVALID_BUCKET_FILE', { path: url, count });
}

/** A list that has every value of the column with which the filter can pass, if the filter gives one. */
function valuesOf(column: string, filter: Filter): readonly Value[] | undefined {
  if ('filters' in filter) {
    const lists = filter.filters.map((part) => valuesOf(column, part)).filter((list) => list !== undefined);
    if (filter.kind === 'and') return lists.sort((a, b) => a.length - b.length)[0];
    return lists.length === filter.filters.length ? lists.flat() : undefined;
  }
  if (filter.column !== column) return undefined;
  return filter.kind === 'in' ? filter.values : filter.kind === 'is null' ? [null] : undefined;
}

/** Nothing if any bucket may hold a row that passes. */
export function wantedBuckets(
  { columns, count }: Buckets,
  fields: readonly Field[],
  filters: readonly Filter[],
): ReadonlySet<number> | undefined {
  let keys: Value[][] = [[]];
  for (const column of columns) {
    const values = valuesOf(column, { kind: 'and', filters });
    if (!values || keys.length * values.length > MOST_KEYS) return undefined;
    keys = keys.flatMap((key) => values.map((value) => [...key, value]));
  }

  const typeOf = (column: string) =>
    present(
      fields.find(({ name }) => name === column),
      'bucket column',
    ).type;
  const hash = hasherOfRow(columns.map(typeOf));
  return new Set(keys.map((key) => ((hash(key) % count) + count) % count));
}
