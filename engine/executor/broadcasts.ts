import type { MemoryPool, Tenant } from '../memory/pool.ts';
import type { Calls } from '../protocol/calls.ts';
import type { DriverService, MapOutput } from '../protocol/tasks.ts';

/** Bytes that the driver holds, a message at a time. */
export async function* driverData(
  driver: Calls<DriverService>,
  dataset: number,
  partition: number,
): AsyncGenerator<Uint8Array> {
  for (let part = 0, parts = 1; part < parts; part++) {
    const answer = await driver.readData({ dataset, partition, part });
    ({ parts } = answer);
    yield answer.bytes;
  }
}

/** What is sent to an executor once, for all of its tasks. Killing the task that asked first does not end the fetch. */
export class Broadcasts {
  readonly #driver: Calls<DriverService>;
  readonly #pool: MemoryPool;
  readonly #variables = new Map<number, Promise<{ pieces: Uint8Array[]; tenant: Tenant }>>();
  readonly #stages = new Map<number, Map<string, Promise<string[]>>>();

  constructor(driver: Calls<DriverService>, pool: MemoryPool) {
    this.#driver = driver;
    this.#pool = pool;
  }

  async variable(dataset: number): Promise<Uint8Array[]> {
    const { pieces } = await once(this.#variables, dataset, async () => {
      const pieces = await Array.fromAsync(driverData(this.#driver, dataset, 0));
      const bytes = pieces.reduce((total, { length }) => total + length, 0);
      const tenant = { dataset, bytes, inKernel: false, isInUse: () => true, evict: () => Promise.resolve() };
      this.#pool.admit(tenant);
      return { pieces, tenant };
    });
    return pieces;
  }

  /** The files of a stage whose output every task reads. Other attempts at its tasks may have given other rows. */
  stage(stage: number, outputs: readonly MapOutput[], fetch: () => Promise<string[]>): Promise<string[]> {
    const runs = this.#stages.get(stage) ?? new Map<string, Promise<string[]>>();
    this.#stages.set(stage, runs);
    return once(runs, outputs.map(({ attempt }) => attempt).join(), fetch);
  }

  forget(stages: readonly number[], datasets: readonly number[]): void {
    for (const stage of stages) this.#stages.delete(stage);
    for (const dataset of datasets) {
      this.#variables.get(dataset)?.then(
        ({ tenant }) => this.#pool.dismiss(tenant),
        () => undefined,
      );
      this.#variables.delete(dataset);
    }
  }
}

/** What fails is tried again by the next to ask. */
function once<Key, Value>(started: Map<Key, Promise<Value>>, key: Key, start: () => Promise<Value>): Promise<Value> {
  const value = started.get(key) ?? start();
  started.set(key, value);
  value.catch(() => started.get(key) === value && started.delete(key));
  return value;
}
