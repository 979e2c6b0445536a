/** Reads a partition from the cache, or computes the whole of it and puts it there. */
import { present } from '../errors/error.ts';
import type { Grant } from '../memory/grant.ts';
import type { Block } from '../protocol/storage.ts';
import { type Chunks, fromFrames, toFrames } from '../records/frames.ts';
import { sizeOfAll } from '../records/size.ts';
import { writePieces } from '../shuffle/piece-files.ts';
import { StorageLevel } from '../storage/levels.ts';
import type { NewContent } from './messages.ts';
import type { UpdateScope } from './shared-values.ts';
import type { ThreadTask } from './thread-task.ts';

/** The blocks that this thread keeps as objects. */
export const heap = new Map<number, Chunks>();
let lastKey = 0;

type Unrolled<Part> = { readonly parts: Part[]; readonly bytes: number } | { readonly all: Iterable<Part> };

/** Takes parts for as long as the pool has room. If it runs out, gives them all to be read once. */
function unroll<Part>(source: Iterable<Part>, sizeOf: (part: Part) => number, grant: Grant): Unrolled<Part> {
  const rest = Iterator.from(source);
  const parts: Part[] = [];
  let bytes = 0;

  function* all() {
    for (let part; (part = parts.pop());) yield part;
    grant.release();
    yield* rest;
  }
  for (let next = rest.next(); !next.done; next = rest.next()) {
    parts.push(next.value);
    if (grant.ensure((bytes += sizeOf(next.value)))) continue;
    parts.reverse();
    return { all: all() };
  }
  return { parts, bytes };
}

function find(block: Block, task: ThreadTask): Chunks | undefined {
  const found = task.call('findBlock', block);
  if (!found) return undefined;
  return 'key' in found ? present(heap.get(found.key), 'cached block') : fromFrames(task.pieces(found.stream));
}

function store(block: Block, chunks: Chunks, scope: UpdateScope, task: ThreadTask): Chunks {
  const level = StorageLevel[block.level];
  const grant = task.blockGrant(block.dataset);
  const keep = (content: NewContent, transfer?: ArrayBuffer[]) => {
    task.call('keepBlock', { block, content, reserved: grant.handOver(), updates: scope.updates() }, transfer);
    return present(find(block, task), 'block that was just cached');
  };

  if (level.deserialized) {
    const unrolled = unroll(chunks, sizeOfAll, grant);
    if ('parts' in unrolled) {
      heap.set(++lastKey, unrolled.parts);
      return keep({ form: 'objects', key: lastKey, bytes: unrolled.bytes });
    }
    if (!level.useDisk) return unrolled.all;
    chunks = unrolled.all;
  }

  let frames: Iterable<Uint8Array> = toFrames(chunks, task.compression('spark.rdd.compress'));
  if (level.useMemory && !level.deserialized) {
    const unrolled = unroll(frames, ({ length }) => length, grant);
    if ('parts' in unrolled) {
      const buffers = unrolled.parts.map(({ buffer }) => buffer as ArrayBuffer);
      return keep({ form: 'bytes', frames: unrolled.parts }, buffers);
    }
    if (!level.useDisk) return fromFrames(unrolled.all);
    frames = unrolled.all;
  }

  const path = task.call('newPath', 'block');
  writePieces(path, frames);
  return keep({ form: 'disk', path });
}

/** What computing a block adds to accumulators goes to the driver with the block, so it counts once whatever befalls the task. */
export async function cached(
  block: Block,
  compute: (scope: UpdateScope) => Promise<Chunks>,
  outer: UpdateScope,
  task: ThreadTask,
): Promise<Chunks> {
  const found = find(block, task);
  task.metrics[found ? 'cacheHits' : 'cacheMisses']++;
  if (found) return found;

  const scope = outer.inner();
  return store(block, await compute(scope), scope, task);
}
