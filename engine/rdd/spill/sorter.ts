import type { Chunks } from '../../records/frames.ts';
import type { Compare } from '../../records/keys.ts';
import { sizeOfAll } from '../../records/size.ts';
import type { ThreadTask } from '../../threads/thread-task.ts';
import { chunked, type Pair, pairOf } from '../chunks.ts';
import { SortedRuns } from './runs.ts';

/** A stable sort of pairs by key, of any size. */
export function* sortedByKey(input: Chunks, compare: Compare, task: ThreadTask): Chunks<Pair> {
  const [runs, grant] = [new SortedRuns(compare, task), task.grant()];
  let pairs: Pair[] = [];
  let bytes = 0;

  const spill = () => {
    runs.add(pairs);
    [pairs, bytes] = [[], 0];
    grant.release();
  };
  for (const chunk of input) {
    for (const record of chunk) pairs.push(pairOf(record));
    if (!grant.ensure((bytes += sizeOfAll(chunk)))) spill();
  }

  if (!runs.isEmpty) spill();
  yield* chunked(runs.isEmpty ? runs.sorted(pairs) : runs.merged());
  grant.release();
}
