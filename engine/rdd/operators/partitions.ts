/** Operators that take whole partitions. */
import { RingsideError } from '../../errors/error.ts';
import type { Chunks } from '../../records/frames.ts';
import type { ThreadTask } from '../../threads/thread-task.ts';
import { chunked, iterableOf, mapped, Pace, recordsIn } from '../chunks.ts';
import { Spool } from '../spill/spool.ts';
import type { OperatorTable, Work } from './operator.ts';

function isAsyncIterable(value: unknown): value is AsyncIterable<unknown> {
  return typeof value === 'object' && value !== null && Symbol.asyncIterator in value;
}

/** The steps after it are synchronous, so what an async function gives is taken whole first. */
async function resultOf(given: unknown, method: string, task: ThreadTask): Promise<Chunks> {
  const result = await given;
  if (Array.isArray(result)) return Spool.of(chunked(result), task).drain();
  if (!isAsyncIterable(result)) return chunked(iterableOf(result, method));

  const [spool, pace] = [new Spool(task), new Pace()];
  let chunk: unknown[] = [];
  for await (const record of result) {
    if (chunk.push(record) < pace.size) continue;
    spool.add(pace.measured(chunk));
    task.breathe();
    chunk = [];
  }
  spool.add(chunk);
  return spool.drain();
}

function unequalLengths(): RingsideError {
  return new RingsideError('CANNOT_ZIP', 'Can only zip RDDs with the same number of records in each partition.');
}

export const partitionOperators = {
  mapPartitions(
    { inputs, partition, task }: Work,
    { fn, indexed }: { fn: (...args: unknown[]) => unknown; indexed: boolean },
  ) {
    return resultOf(fn(...(indexed ? [partition] : []), ...inputs.map(recordsIn)), 'mapPartitions', task);
  },

  *glom({ input }: Work, _none: null) {
    yield [[...recordsIn(input)]];
  },

  *concat({ inputs }: Work, _none: null) {
    for (const input of inputs) yield* input;
  },

  *zip({ input, inputs }: Work, _none: null) {
    const others = recordsIn(inputs[1] ?? []);
    yield* mapped(input, (record) => {
      const other = others.next();
      if (other.done) throw unequalLengths();
      return [record, other.value];
    });
    if (!others.next().done) throw unequalLengths();
  },

  *cartesian({ input, inputs, task }: Work, _none: null) {
    const right = Spool.of(inputs[1] ?? [], task);
    for (const left of recordsIn(input)) {
      for (const chunk of right.chunks()) yield chunk.map((other) => [left, other]);
    }
    right.release();
  },
} satisfies OperatorTable;
