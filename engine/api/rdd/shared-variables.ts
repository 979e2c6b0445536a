/** The driver's side of broadcast variables and accumulators. In a task, each is its twin from `threads/shared-values.ts`. */
import { pack } from '../../closures/pack.ts';
import { asHandle, type Handle } from '../../closures/parcel.ts';
import type { Dataset } from '../../driver/datasets.ts';
import { RingsideError } from '../../errors/error.ts';
import { type Accumulation, additionOf } from '../../rdd/accumulation.ts';
import { copier } from '../../rdd/operators/keyed.ts';
import { decodeValue, encodeValue } from '../../records/frames.ts';
import type { SessionState } from '../../session/state.ts';
import type { BroadcastData } from '../../threads/shared-values.ts';

/** Each of an executor's threads decodes a copy, which takes several times the bytes. */
const SHARE_OF_MEMORY = 0.25;

/** The format of records is far quicker, but holds no function and no cycle. */
function serialized(value: unknown): { bytes: Uint8Array; packed: boolean } {
  try {
    return { bytes: encodeValue(value), packed: false };
  } catch (error) {
    if (!(error instanceof RingsideError)) throw error;
    return { bytes: pack(value, 'The broadcast value').bytes, packed: true };
  }
}

/** A value that is sent to each executor once, when a task there first reads it. Tasks must not change it. */
export class Broadcast<Value> implements Handle {
  readonly id: number;
  readonly #session: SessionState;
  readonly #packed: boolean;
  #held: { readonly value: Value; readonly dataset: Dataset } | undefined;

  /** Get one from `sparkContext.broadcast`. */
  constructor(session: SessionState, value: Value) {
    const { driver, settings } = session;
    const { bytes, packed } = serialized(value);
    const most =
      settings.get('spark.broadcast.maxSize') ??
      Math.floor((driver.executorMemoryBytes * SHARE_OF_MEMORY) / driver.executorCores);
    if (bytes.length > most) {
      const message = `A broadcast of ${bytes.length} bytes is larger than spark.broadcast.maxSize (${most} bytes). Join with it as an RDD, or give executors more memory.`;
      throw new RingsideError('BROADCAST_TOO_LARGE', message);
    }

    this.#session = session;
    this.#packed = packed;
    this.#held = { value, dataset: { isBroadcast: true, data: () => bytes } };
    this.id = driver.datasets.register(this.#held.dataset);
    driver.datasets.setUse(this.id, 'stored');
  }

  get value(): Value {
    return this.#alive().value;
  }

  /** Takes it off the executors. It is sent again if a task reads it. */
  unpersist(): Promise<void> {
    const { driver } = this.#session;
    return driver.busy(() => driver.datasets.unpersist(this.id));
  }

  /** Frees it everywhere, for good. */
  destroy(): Promise<void> {
    const { driver } = this.#session;
    this.#held = undefined;
    return driver.busy(() => driver.datasets.free(this.id));
  }

  [asHandle](): { type: string; data: BroadcastData } {
    this.#alive();
    return { type: 'broadcast variable', data: { id: this.id, packed: this.#packed } };
  }

  #alive(): { readonly value: Value } {
    if (this.#held) return this.#held;
    throw new RingsideError('DATASET_FREED', `Broadcast variable ${this.id} has been destroyed.`);
  }
}

/** A total that tasks add to, and the driver reads. A task counts once, however often it runs. */
export class Accumulator<Value, Added = Value> implements Handle {
  readonly id: number;
  readonly name: string | undefined;
  readonly #accumulation: Accumulation;
  readonly #dataset: Dataset;
  #value: unknown;

  /** Get one from `sparkContext.accumulator`. */
  constructor(session: SessionState, accumulation: Accumulation, initial: Value, name?: string) {
    this.name = name;
    this.#accumulation = accumulation;
    this.#value = copier(initial)();
    this.#dataset = {
      merge: (frame) => void (this.#value = additionOf(accumulation).merge(this.#value, decodeValue(frame))),
    };
    this.id = session.driver.datasets.register(this.#dataset);
  }

  get value(): Value {
    return this.#value as Value;
  }

  add(added: Added): void {
    this.#value = additionOf(this.#accumulation).add(this.#value, added);
  }

  reset(): void {
    this.#value = copier(this.#accumulation.zero)();
  }

  [asHandle](): { type: string; data: unknown } {
    return { type: 'accumulator', data: { ...this.#accumulation, id: this.id } };
  }
}
