/** The two ways in which an RDD's map task groups its records by partition. Each gives frames, in no order of partitions. */
import { present } from '../errors/error.ts';
import type { Grant } from '../memory/grant.ts';
import { Encoder } from '../records/encoder.ts';
import { type Chunks, type Compression, frameOf } from '../records/frames.ts';
import { Output } from '../records/output.ts';

export type PartitionFrames = Iterable<readonly [partition: number, frame: Uint8Array]>;

export interface WriterOptions {
  readonly partitions: number;
  readonly partitionOf: (record: unknown) => number;
  readonly frameBytes: number;
  readonly compression: Compression;
}

/** With more than this, frames are already large enough to be read and compressed well. */
const LARGEST_RUN_BYTES = 32 * 2 ** 20;
const BYTES_PER_POINTER = 20;

/** For few partitions: each has a buffer of its own, and nothing is sorted. */
export function* bypassWriter(chunks: Chunks, options: WriterOptions): PartitionFrames {
  const { partitions, partitionOf, frameBytes, compression } = options;
  const encoder = new Encoder();
  const buffers = new Array<Output | undefined>(partitions).fill(undefined);

  for (const chunk of chunks) {
    for (const record of chunk) {
      const partition = partitionOf(record);
      const buffer = (buffers[partition] ??= new Output());
      encoder.write(record, buffer);
      if (buffer.length < frameBytes) continue;
      yield [partition, frameOf(encoder, buffer.written, compression)];
      buffer.clear();
    }
  }
  for (const [partition, buffer] of buffers.entries()) {
    if (buffer && buffer.length > 0) yield [partition, frameOf(encoder, buffer.written, compression)];
  }
}

/** The numbers of the records, in the order of their partitions and otherwise as they came. */
function countingSort(owners: readonly number[], partitions: number): Uint32Array {
  const places = new Uint32Array(partitions + 1);
  for (const owner of owners) places[owner + 1] = (places[owner + 1] ?? 0) + 1;
  for (let partition = 1; partition <= partitions; partition++)
    places[partition] = (places[partition] ?? 0) + (places[partition - 1] ?? 0);

  const order = new Uint32Array(owners.length);
  owners.forEach((owner, record) => {
    const place = places[owner] ?? 0;
    order[place] = record;
    places[owner] = place + 1;
  });
  return order;
}

/** For many partitions: records are serialized into one buffer, and their bytes are sorted whenever that is full. */
export function* sortWriter(chunks: Chunks, options: WriterOptions, grant: Grant): PartitionFrames {
  const { partitions, partitionOf, frameBytes, compression } = options;
  const [encoder, run, frame] = [new Encoder(), new Output(), new Output()];
  let owners: number[] = [];
  let starts = [0];

  function* sorted(): PartitionFrames {
    const order = countingSort(owners, partitions);
    for (const [place, record] of order.entries()) {
      const partition = present(owners[record], 'partition of a record');
      frame.copy(run.bytes, starts[record] ?? 0, starts[record + 1] ?? 0);
      if (frame.length < frameBytes && owners[order[place + 1] ?? -1] === partition) continue;
      yield [partition, frameOf(encoder, frame.written, compression)];
      frame.clear();
    }
    [owners, starts, run.length] = [[], [0], 0];
  }

  for (const chunk of chunks) {
    for (const record of chunk) {
      owners.push(partitionOf(record));
      encoder.write(record, run);
      starts.push(run.length);
    }
    // The buffer grows by doubling.
    const fits = run.length < LARGEST_RUN_BYTES && grant.ensure(2 * run.length + owners.length * BYTES_PER_POINTER);
    if (!fits) yield* sorted();
  }
  yield* sorted();
  grant.release();
}
