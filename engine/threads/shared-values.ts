/** A thread's side of broadcast variables and accumulators. */
import { type Revive, unpack } from '../closures/unpack.ts';
import { RingsideError } from '../errors/error.ts';
import type { Update } from '../protocol/storage.ts';
import { type Accumulation, additionOf } from '../rdd/accumulation.ts';
import { decodeValue, encodeValue } from '../records/frames.ts';
import type { ThreadTask } from './thread-task.ts';

export interface BroadcastData {
  readonly id: number;
  /** Whether it was packed as closures are, because it is no plain record. */
  readonly packed: boolean;
}

/** By id. Each is decoded when this thread first reads it, and stays until the driver lets it go. */
export const broadcasts = new Map<number, unknown>();

function broadcastOf({ id, packed }: BroadcastData, task: () => ThreadTask): object {
  let read: { value: unknown } | undefined;
  const load = () => {
    const bytes = Buffer.concat([...task().read({ kind: 'broadcast', dataset: id })]);
    return packed ? unpack(bytes) : decodeValue(bytes);
  };
  return {
    id,
    get value() {
      if (!read && !broadcasts.has(id)) broadcasts.set(id, load());
      return (read ??= { value: broadcasts.get(id) }).value;
    },
  };
}

class TaskAccumulator {
  readonly id: number;
  readonly #add: (total: unknown, added: unknown) => unknown;
  #total: unknown;
  #touched = false;

  constructor({ id, ...accumulation }: Accumulation & { id: number }) {
    this.id = id;
    this.#add = additionOf(accumulation).add;
    this.#total = accumulation.zero;
  }

  get value(): never {
    throw new RingsideError(
      'ACCUMULATOR_READ_IN_TASK',
      'Tasks can add to an accumulator, but only the driver can read its value.',
    );
  }

  add(added: unknown): void {
    this.#total = this.#add(this.#total, added);
    this.#touched = true;
  }

  updates(): Update[] {
    return this.#touched ? [{ accumulator: this.id, value: encodeValue(this.#total) }] : [];
  }
}

/** The accumulators of the functions that compute one thing: a task's result, or a block. */
export class UpdateScope {
  readonly #members: { updates(): Update[] }[] = [];
  readonly #task: () => ThreadTask;

  constructor(task: () => ThreadTask) {
    this.#task = task;
  }

  readonly revive: Revive = (type, data) => {
    if (type === 'broadcast variable') return broadcastOf(data as BroadcastData, this.#task);
    const accumulator = new TaskAccumulator(data as Accumulation & { id: number });
    this.#members.push(accumulator);
    return accumulator;
  };

  /** What is added in the new scope counts here too, unless it is taken from there. */
  inner(): UpdateScope {
    const scope = new UpdateScope(this.#task);
    this.#members.push(scope);
    return scope;
  }

  /** Takes what has been added. */
  updates(): Update[] {
    return this.#members.splice(0).flatMap((member) => member.updates());
  }
}
