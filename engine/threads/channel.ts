import { receiveMessageOnPort } from 'node:worker_threads';

import { fromFailure } from '../protocol/failure.ts';
import type { FromThread, Reply, RunHost, ThreadData, ToThread } from './messages.ts';

export type Given<Method extends keyof RunHost> = Parameters<RunHost[Method]>[0];
export type Answer<Method extends keyof RunHost> = Awaited<ReturnType<RunHost[Method]>>;

function valueOf(reply: Reply): unknown {
  if ('value' in reply) return reply.value;
  throw fromFailure(reply.failure);
}

/**
 * A task thread's end of its line to the main thread. Users' iterators are synchronous, so most calls block. While one does,
 * requests are still served: two threads may each be waiting for a block in the other's heap.
 */
export class Channel {
  readonly #data: ThreadData;
  readonly #serve: (request: Exclude<ToThread, Reply>) => void;
  readonly #waiting = new Map<number, (reply: Reply) => void>();
  #nextId = 0;
  #heard = 0;

  constructor(data: ThreadData, serve: (request: Exclude<ToThread, Reply>) => void) {
    this.#data = data;
    this.#serve = serve;
    data.port.on('message', this.#receive);
  }

  send(message: FromThread, transfer: ArrayBuffer[] = []): void {
    this.#data.port.postMessage(message, transfer);
  }

  /** Serves what has arrived. It costs next to nothing when nothing has. */
  poll(): void {
    const rung = Atomics.load(this.#data.bell, 0);
    if (rung === this.#heard) return;
    this.#heard = rung;
    for (let next; (next = receiveMessageOnPort(this.#data.port));) this.#receive(next.message as ToThread);
  }

  call<Method extends keyof RunHost>(
    run: number,
    method: Method,
    value: Given<Method>,
    transfer?: ArrayBuffer[],
  ): Answer<Method> {
    const replies: Reply[] = [];
    this.#ask(run, method, value, (reply) => replies.push(reply), transfer);
    while (!replies[0]) {
      Atomics.wait(this.#data.bell, 0, this.#heard);
      this.poll();
    }
    return valueOf(replies[0]) as Answer<Method>;
  }

  /** Leaves the thread free for another run, which the answer may need. */
  async request<Method extends keyof RunHost>(
    run: number,
    method: Method,
    value: Given<Method>,
  ): Promise<Answer<Method>> {
    return valueOf(await new Promise((resolve) => this.#ask(run, method, value, resolve))) as Answer<Method>;
  }

  #ask(
    run: number,
    method: keyof RunHost,
    value: unknown,
    answered: (reply: Reply) => void,
    transfer?: ArrayBuffer[],
  ): void {
    const id = this.#nextId++;
    this.#waiting.set(id, answered);
    this.send({ kind: 'call', id, run, method, value }, transfer);
  }

  readonly #receive = (message: ToThread): void => {
    if (message.kind !== 'reply') return this.#serve(message);
    this.#waiting.get(message.id)?.(message);
    this.#waiting.delete(message.id);
  };
}
