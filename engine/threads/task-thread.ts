import { MessageChannel, type MessagePort, Worker } from 'node:worker_threads';

import { messageOf, present, RingsideError } from '../errors/error.ts';
import { heapLimitBytes } from '../memory/budget.ts';
import { entryPoint } from '../own-files.ts';
import { fromFailure, toFailure } from '../protocol/failure.ts';
import type { Bundle, FromThread, Run, RunHost, RunResult, ThreadData, ToThread } from './messages.ts';

/** A task that is killed stops at its next chunk of records. Past this its thread is ended, with the blocks in its heap. */
const GRACE_MS = 500;
const MEBIBYTE = 2 ** 20;
/** Records die young, and V8 would otherwise take up to 192 MB for them in each thread. */
const YOUNG_MEBIBYTES = { least: 12, most: 96 };

function deathOf(error: unknown): RingsideError {
  if ((error as NodeJS.ErrnoException | undefined)?.code === 'ERR_WORKER_OUT_OF_MEMORY') {
    const detail =
      'A task ran out of memory. The values of one key, and what a function keeps, must fit. Give executors more, or use more partitions.';
    return new RingsideError('UNABLE_TO_ACQUIRE_MEMORY', detail, { transient: true });
  }
  return new RingsideError('TASK_FAILED', `The task's thread ended: ${messageOf(error)}`, { transient: true });
}

function isBundle(value: unknown): value is Bundle {
  return typeof value === 'object' && value !== null && 'lengths' in value;
}

/** The main thread's end of a thread that runs users' functions. */
export class TaskThread {
  /** Resolves when the thread has ended, for whatever reason. */
  readonly ended: Promise<void>;

  readonly #worker: Worker;
  readonly #port: MessagePort;
  readonly #bell = new Int32Array(new SharedArrayBuffer(4));
  readonly #requests = new Map<number, { answer: PromiseWithResolvers<unknown>; host?: RunHost | undefined }>();
  #nextId = 0;
  #death: RingsideError | undefined;

  constructor(processBytes: number) {
    const { port1, port2 } = new MessageChannel();
    const young = Math.max(YOUNG_MEBIBYTES.least, Math.min(YOUNG_MEBIBYTES.most, processBytes / MEBIBYTE / 40));
    this.#worker = new Worker(entryPoint('engine/threads/main'), {
      workerData: { port: port2, bell: this.#bell, processBytes } satisfies ThreadData,
      transferList: [port2],
      execArgv: [],
      resourceLimits: {
        maxOldGenerationSizeMb: heapLimitBytes(processBytes) / MEBIBYTE,
        maxYoungGenerationSizeMb: young,
      },
    });
    this.#port = port1.on('message', (message: FromThread) => this.#receive(message));
    this.#worker.on('error', (error) => (this.#death ??= deathOf(error)));

    this.ended = new Promise((resolve) => {
      this.#worker.on('exit', (code) => {
        this.#death ??= deathOf(`a function called process.exit(${code}).`);
        resolve();
        for (const { answer } of this.#requests.values()) answer.reject(this.#death);
      });
    });
    this.#worker.unref();
    this.#port.unref();
  }

  async run(run: Run, host: RunHost, signal: AbortSignal): Promise<RunResult> {
    signal.throwIfAborted();
    const id = this.#nextId++;
    let timer: NodeJS.Timeout | undefined;
    const kill = () => {
      this.#send({ kind: 'kill', id });
      timer = setTimeout(() => void this.stop(), GRACE_MS);
    };

    signal.addEventListener('abort', kill);
    try {
      // A view of a socket's buffer would take all of that buffer with it.
      const code = run.code.length < run.code.buffer.byteLength ? new Uint8Array(run.code) : run.code;
      return (await this.#request({ kind: 'run', id, run: { ...run, code } }, host)) as RunResult;
    } finally {
      clearTimeout(timer);
      signal.removeEventListener('abort', kill);
    }
  }

  /** Writes a block of its heap as a file. The thread does that between two chunks of whatever it is running. */
  async save(key: number, path: string): Promise<void> {
    await this.#request({ kind: 'save', id: this.#nextId++, key, path });
  }

  drop(key: number): void {
    this.#send({ kind: 'drop', key });
  }

  forget(datasets: readonly number[]): void {
    this.#send({ kind: 'forget', datasets });
  }

  async stop(): Promise<void> {
    this.#death ??= deathOf('it was stopped.');
    await this.#worker.terminate();
  }

  async #request(message: ToThread & { id: number }, host?: RunHost): Promise<unknown> {
    if (this.#death) throw this.#death;
    const answer = Promise.withResolvers<unknown>();
    this.#requests.set(message.id, { answer, host });
    this.#send(message);
    try {
      return await answer.promise;
    } finally {
      this.#requests.delete(message.id);
    }
  }

  #send(message: ToThread): void {
    this.#port.postMessage(message, 'value' in message && isBundle(message.value) ? [message.value.bytes.buffer] : []);
    Atomics.add(this.#bell, 0, 1);
    Atomics.notify(this.#bell, 0);
  }

  #receive(message: FromThread): void {
    if (message.kind === 'call') return void this.#answer(message);
    const { answer } = this.#requests.get(message.id) ?? {};
    if ('value' in message) answer?.resolve(message.value);
    else answer?.reject(fromFailure(message.failure));
  }

  async #answer({ id, run, method, value }: Extract<FromThread, { kind: 'call' }>): Promise<void> {
    try {
      const host = present(this.#requests.get(run)?.host, 'running task');
      this.#send({ kind: 'reply', id, value: await host[method](value as never) });
    } catch (error) {
      this.#send({ kind: 'reply', id, failure: toFailure(error) });
    }
  }
}
