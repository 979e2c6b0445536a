/** Stands between a client and the real ring, to count what each node is asked and to make a node slow or overloaded. */
import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Server, type Socket } from 'node:net';

import { afterAll, beforeAll, beforeEach } from '@jest/globals';

import { contactPoints } from './ring.fixture.ts';

const HEADER_BYTES = 9;
const OPCODE = { error: 0x00, query: 0x07, execute: 0x0a, batch: 0x0d };
const OVERLOADED = 0x1001;
const IS_BOOTSTRAPPING = 0x1002;

export interface Seen {
  /** The node's address. */
  readonly node: string;
  readonly kind: 'query' | 'execute' | 'batch' | 'probe';
  readonly statements: number;
  readonly at: number;
  /** How many requests for rows the node had with it, itself included. */
  readonly inFlight: number;
  /** Of the request, and of its answer once that has come. */
  bytes: number;
}

/** What to do with a request instead of passing it on, and its answer back, at once. */
export type Mischief =
  'overloaded' | 'bootstrapping' | 'lose-answer' | 'hold-answer' | { readonly delayMs: number } | undefined;

function onFrames(socket: Socket, take: (frame: Buffer) => void): void {
  let held = Buffer.alloc(0);
  socket.on('data', (chunk: Buffer) => {
    held = Buffer.concat([held, chunk]);
    while (held.length >= HEADER_BYTES && held.length >= HEADER_BYTES + held.readInt32BE(5)) {
      const length = HEADER_BYTES + held.readInt32BE(5);
      take(held.subarray(0, length));
      held = held.subarray(length);
    }
  });
}

function kindOf(frame: Buffer): Seen['kind'] | undefined {
  if (frame[4] === OPCODE.batch) return 'batch';
  if (frame[4] === OPCODE.execute) return 'execute';
  if (frame[4] !== OPCODE.query) return undefined;
  if (frame.includes('SELECT key FROM system.local')) return 'probe';
  return frame.includes('system') ? undefined : 'query';
}

function errorFrame(request: Buffer, code: number, message: string): Buffer {
  const frame = Buffer.alloc(HEADER_BYTES + 6 + message.length);
  frame.set([request[0]! | 0x80, 0, request[2]!, request[3]!, OPCODE.error]);
  frame.writeInt32BE(frame.length - HEADER_BYTES, 5);
  frame.writeInt32BE(code, HEADER_BYTES);
  frame.writeInt16BE(message.length, HEADER_BYTES + 4);
  frame.write(message, HEADER_BYTES + 6);
  return frame;
}

/** It listens at each node's own address on another port, which a client then uses for every node that it discovers. */
export class Relay {
  readonly nodes = contactPoints.map((point) => point.split(':')[0]!);
  /** The requests for rows, and the probes, since the test began. */
  seen: Seen[] = [];
  mischief: (request: Seen) => Mischief = () => undefined;

  readonly #servers: Server[] = [];
  readonly #sockets = new Set<Socket>();
  readonly #inFlight = new Map<string, number>();
  #port = 0;

  constructor() {
    beforeAll(async () => {
      for (const point of contactPoints) {
        const [node = '', port] = point.split(':');
        const server = createServer((client) => this.#serve(client, node, Number(port))).listen(this.#port, node);
        await once(server, 'listening');
        this.#port = (server.address() as AddressInfo).port;
        this.#servers.push(server);
      }
    });
    beforeEach(() => {
      this.seen = [];
      this.mischief = () => undefined;
    });
    afterAll(() => {
      for (const server of this.#servers) server.close();
      for (const socket of this.#sockets) socket.destroy();
    });
  }

  /** For `spark.cassandra.connection.host`. */
  get host(): string {
    return this.nodes.map((node) => `${node}:${this.#port}`).join();
  }

  /** Those for rows, to one node or to any. */
  requests(node?: string): Seen[] {
    return this.seen.filter((request) => request.kind !== 'probe' && (node ?? request.node) === request.node);
  }

  #count(node: string, change: number): number {
    const count = (this.#inFlight.get(node) ?? 0) + change;
    this.#inFlight.set(node, count);
    return count;
  }

  #serve(client: Socket, node: string, port: number): void {
    const server = connect(port, node);
    const pending = new Map<number, { request: Seen; mischief: Mischief }>();
    const end = (stream: number) => {
      const { request } = pending.get(stream) ?? {};
      if (request && request.kind !== 'probe') this.#count(node, -1);
      pending.delete(stream);
    };

    // A dead node refuses a connection. If it seemed to accept and then hang up, cassandra-driver would leave timers running.
    server.on('error', () => client.destroyed || client.resetAndDestroy());
    for (const socket of [client, server]) {
      this.#sockets.add(socket.setNoDelay());
      socket.on('error', () => undefined);
      socket.on('close', () => {
        for (const stream of pending.keys()) end(stream);
        client.destroy();
        server.destroy();
      });
    }

    onFrames(client, (frame) => {
      const kind = kindOf(frame);
      if (!kind) return void server.write(frame);

      const statements = kind === 'batch' ? frame.readUInt16BE(HEADER_BYTES + 1) : 1;
      const inFlight = this.#count(node, kind === 'probe' ? 0 : 1);
      const request = { node, kind, statements, at: performance.now(), inFlight, bytes: frame.length };
      const mischief = this.mischief(request);
      this.seen.push(request);
      pending.set(frame.readInt16BE(2), { request, mischief });
      if (mischief !== 'overloaded' && mischief !== 'bootstrapping') return void server.write(frame);

      end(frame.readInt16BE(2));
      client.write(
        errorFrame(frame, mischief === 'overloaded' ? OVERLOADED : IS_BOOTSTRAPPING, `The node is ${mischief}`),
      );
    });

    onFrames(server, (frame) => {
      const stream = frame.readInt16BE(2);
      const { request, mischief } = pending.get(stream) ?? {};
      const answer = () => {
        if (request) request.bytes += frame.length;
        end(stream);
        client.write(frame);
      };
      // An error, such as that the statement must be prepared first, is no sign that anything was applied.
      if (mischief === 'lose-answer' && frame[4] !== OPCODE.error) client.destroy();
      else if (typeof mischief === 'object') setTimeout(answer, mischief.delayMs);
      else if (mischief !== 'hold-answer') answer();
    });
  }
}
