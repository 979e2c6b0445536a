import type { Settings } from '../config/settings.ts';
import { RingsideError } from '../errors/error.ts';
import { Grant } from '../memory/grant.ts';
import { newTaskMetrics } from '../protocol/metrics.ts';
import type { Compression } from '../records/frames.ts';
import type { Answer, Channel, Given } from './channel.ts';
import { type RunHost, type StreamSource, unbundled } from './messages.ts';

const LEAST_WORKING_BYTES = 4 * 2 ** 20;

/** What operators have of the task that they run in. */
export class ThreadTask {
  readonly settings: Settings;
  readonly metrics = newTaskMetrics();
  readonly #channel: Channel;
  readonly #run: number;
  readonly #guard: () => void;
  #killed = false;

  constructor(channel: Channel, run: number, settings: Settings, guard: () => void) {
    this.#channel = channel;
    this.#run = run;
    this.settings = settings;
    this.#guard = guard;
  }

  kill(): void {
    this.#killed = true;
  }

  /** Called between chunks of records. */
  breathe(): void {
    this.#channel.poll();
    if (this.#killed) throw new RingsideError('TASK_KILLED', 'The task was killed.');
    this.#guard();
  }

  call<Method extends keyof RunHost>(method: Method, value: Given<Method>, transfer?: ArrayBuffer[]): Answer<Method> {
    return this.#channel.call(this.#run, method, value, transfer);
  }

  /** Opens the stream when its first piece is asked for. */
  *read(source: StreamSource): Generator<Buffer> {
    yield* this.pieces(this.call('open', source));
  }

  /** For a stream whose making may need this thread. */
  async open(source: StreamSource): Promise<Iterable<Buffer>> {
    return this.pieces(await this.#channel.request(this.#run, 'open', source));
  }

  *pieces(stream: number): Generator<Buffer> {
    try {
      for (let bundle; (bundle = this.call('next', stream));) yield* unbundled(bundle);
    } finally {
      this.call('close', stream);
    }
  }

  /** Memory to work in. */
  grant(floor = LEAST_WORKING_BYTES): Grant {
    return this.#grant(undefined, floor);
  }

  /** Memory for a block of this dataset. */
  blockGrant(dataset: number): Grant {
    return this.#grant(dataset, 0);
  }

  compression(setting: 'spark.shuffle.compress' | 'spark.shuffle.spill.compress' | 'spark.rdd.compress'): Compression {
    return (this.settings.get(setting) ?? true) ? this.settings.get('spark.io.compression.codec') : 'none';
  }

  #grant(dataset: number | undefined, floor: number): Grant {
    const acquire = (bytes: number) => this.call('acquire', { bytes, dataset });
    return new Grant({ acquire, release: (bytes) => this.call('release', { bytes, dataset }) }, floor);
  }
}
