import type { Duplex } from 'node:stream';

import { Packr } from 'msgpackr';
import { z } from 'zod';

import { messageOf, RingsideError } from '../errors/error.ts';
import { callsThrough, type ParametersOf, type ResultOf, type Service } from './calls.ts';
import { fromFailure, toFailure } from './failure.ts';
import { frameHeader, FrameReader } from './frames.ts';

const envelope = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('call'), id: z.number().optional(), method: z.string(), value: z.unknown() }),
  z.object({ kind: z.literal('result'), id: z.number(), value: z.unknown() }),
  z.object({
    kind: z.literal('failure'),
    id: z.number(),
    failure: z.object({ condition: z.string(), detail: z.string(), transient: z.boolean() }),
  }),
]);

type Envelope = z.infer<typeof envelope>;

/** With references between its parts, a message of a few bytes could stand for a value of any size. */
const codec = new Packr({ useRecords: false, moreTypes: true, useBigIntExtension: true, structuredClone: false });

export function connectionLost(reason: string): RingsideError {
  return new RingsideError('CONNECTION_LOST', reason, { transient: true });
}

/** One end of a connection, on which either end may call the other. */
export class Peer<Remote extends Service<Remote>> {
  /** Resolves, with the reason, when the connection has ended. It never rejects. */
  readonly closed: Promise<RingsideError>;

  readonly calls = callsThrough<Remote>((method, value) => this.call(method as keyof Remote & string, value as never));

  readonly #socket: Duplex;
  readonly #waiting = new Map<number, { resolve(value: unknown): void; reject(error: Error): void }>();
  #service = new Map<string, (parameters: unknown) => unknown>();
  #nextId = 0;
  #reason: RingsideError | undefined;
  #heardSinceCheck = true;

  constructor(socket: Duplex, mostBytesIn?: number) {
    this.#socket = socket;
    const frames = new FrameReader(mostBytesIn);

    socket.on('data', (chunk: Buffer) => {
      this.#heardSinceCheck = true;
      try {
        for (const frame of frames.push(chunk)) this.#receive(envelope.parse(codec.unpack(frame)));
      } catch (error) {
        this.destroy(`The peer sent a bad message: ${messageOf(error)}`);
      }
    });
    socket.on('error', (error) => this.destroy(`The connection failed: ${error.message}`));

    this.closed = new Promise((resolve) => {
      socket.on('close', () => {
        this.#reason ??= connectionLost('The connection was closed.');
        for (const call of this.#waiting.values()) call.reject(this.#reason);
        this.#waiting.clear();
        resolve(this.#reason);
      });
    });
  }

  /** Answers the other end's calls with the own properties of `service`. Do this as soon as the peer is made. */
  serve<Local extends Service<Local>>(service: Local): void {
    this.#service = new Map(Object.entries(service) as [string, (parameters: unknown) => unknown][]);
  }

  call<Method extends keyof Remote & string>(
    method: Method,
    value: ParametersOf<Remote[Method]>,
  ): Promise<ResultOf<Remote[Method]>> {
    return new Promise((resolve, reject) => {
      if (this.#reason) throw this.#reason;
      const id = this.#nextId++;
      this.#send({ kind: 'call', id, method, value });
      this.#waiting.set(id, { resolve, reject });
    });
  }

  /** A call that expects no answer. If the other end fails at it, that end drops the connection. */
  notify<Method extends keyof Remote & string>(method: Method, value: ParametersOf<Remote[Method]>): void {
    this.#send({ kind: 'call', method, value });
  }

  /**
   * Sends a sign of life every `intervalMs`, and drops the connection when the other end, which must do the same, has
   * been silent for `timeoutMs`. Silence is counted in checks, so a pause of this process is not blamed on the peer.
   */
  keepAlive(intervalMs: number, timeoutMs = Infinity): void {
    let silentMs = 0;
    const timer = setInterval(() => {
      silentMs = this.#heardSinceCheck ? 0 : silentMs + intervalMs;
      this.#heardSinceCheck = false;
      if (silentMs >= timeoutMs) this.destroy(`The peer was silent for ${silentMs} ms.`);
      else this.#send({ kind: 'result', id: -1, value: null });
    }, intervalMs).unref();
    void this.closed.then(() => clearInterval(timer));
  }

  /** Ends the connection once what was sent has left. */
  close(): void {
    this.#socket.end(() => this.#socket.destroy());
  }

  destroy(reason: string): void {
    this.#reason ??= connectionLost(reason);
    this.#socket.destroy();
  }

  #send(message: Envelope): void {
    const body = codec.pack(message);
    const header = frameHeader(body.length);
    if (!this.#socket.writable) return;
    this.#socket.cork();
    this.#socket.write(header);
    this.#socket.write(body);
    this.#socket.uncork();
  }

  #receive(message: Envelope): void {
    if (message.kind === 'call') return void this.#answer(message);

    const call = this.#waiting.get(message.id);
    this.#waiting.delete(message.id);
    if (message.kind === 'result') call?.resolve(message.value);
    else call?.reject(fromFailure(message.failure));
  }

  async #answer({ id, method, value }: Extract<Envelope, { kind: 'call' }>): Promise<void> {
    try {
      const handler = this.#service.get(method);
      if (!handler) throw new RingsideError('UNKNOWN_CALL', `This process does not answer "${method}".`);
      const result = await handler(value);
      if (id !== undefined) this.#send({ kind: 'result', id, value: result });
    } catch (error) {
      if (id === undefined) this.destroy(`"${method}" failed: ${messageOf(error)}`);
      else this.#send({ kind: 'failure', id, failure: toFailure(error) });
    }
  }
}
