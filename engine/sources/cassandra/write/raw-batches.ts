/**
 * Sends batches that are already encoded, through cassandra-driver's internals, which is one reason that its version is
 * pinned. Its public `batch` awaits a promise for every row and makes two buffers for every value. Connections, time-outs
 * and preparing again on a node that has forgotten the statement are all still the driver's.
 */
import { createRequire } from 'node:module';

import { type Client, type QueryOptions, types } from 'cassandra-driver';

import type { Batch } from './batch.ts';
import type { RowStatement } from './statement.ts';

interface DriverRequest {
  readonly query: string;
  readonly consistency: number;
  write(encoder: { protocolVersion: number }, streamId: number): Buffer;
  clone(): DriverRequest;
}

interface Internals {
  'request-handler': { send(request: DriverRequest, options: unknown, client: Client): Promise<types.ResultSet> };
  'prepare-handler': { getPrepared(client: Client, policy: unknown, cql: string): Promise<{ queryId: Buffer }> };
  'execution-options': {
    DefaultExecutionOptions: { create(options: QueryOptions, client: Client): { getLoadBalancingPolicy(): unknown } };
  };
}

const require = createRequire(import.meta.url);
const internal = <Name extends keyof Internals>(name: Name) =>
  require(`cassandra-driver/lib/${name}.js`) as Internals[Name];

const requestHandler = internal('request-handler');
const prepareHandler = internal('prepare-handler');
const { DefaultExecutionOptions } = internal('execution-options');

/** From the specification of the native protocol, version 4. */
const HEADER_BYTES = 9;
const OPCODE = { execute: 0x0a, batch: 0x0d };
const BATCH_TYPE = { unlogged: 1, counter: 2 };
const FLAG = { values: 0x01, serialConsistency: 0x10 };
const BY_PREPARED_ID = 1;

function short(value: number): Buffer {
  return Buffer.of(value >> 8, value & 0xff);
}

/** A statement that the ring has prepared, at one consistency level. */
export class PreparedWrite {
  /** What stands before the values of each row of a batch. */
  readonly heading: Buffer;

  readonly #client: Client;
  readonly #statement: RowStatement;
  readonly #consistency: types.consistencies;
  /** The parts of the two messages that are the same in every request. */
  readonly #executeStart: Buffer;
  readonly #executeEnd: Buffer;
  readonly #batchEnd: Buffer;

  static async prepare(client: Client, statement: RowStatement, consistency: types.consistencies) {
    const policy = DefaultExecutionOptions.create({}, client).getLoadBalancingPolicy();
    const { queryId } = await prepareHandler.getPrepared(client, policy, statement.cql);
    return new PreparedWrite(client, statement, consistency, queryId);
  }

  private constructor(client: Client, statement: RowStatement, consistency: types.consistencies, id: Buffer) {
    this.#client = client;
    this.#statement = statement;
    this.#consistency = consistency;

    const { localOne, localQuorum, localSerial, serial } = types.consistencies;
    const isLocal = consistency === localOne || consistency === localQuorum;
    const named = Buffer.concat([short(id.length), id]);
    const count = short(statement.bindings.length);
    const flags = Buffer.of(FLAG.values | FLAG.serialConsistency);
    this.heading = Buffer.concat([Buffer.of(BY_PREPARED_ID), named, count]);
    this.#executeStart = Buffer.concat([named, short(consistency), flags, count]);
    this.#executeEnd = short(isLocal ? localSerial : serial);
    this.#batchEnd = Buffer.concat([short(consistency), Buffer.of(0)]);
  }

  send(batch: Batch, options: QueryOptions): Promise<types.ResultSet> {
    const request: DriverRequest = {
      query: this.#statement.cql,
      consistency: this.#consistency,
      write: ({ protocolVersion }, streamId) => this.#frame(batch, protocolVersion, streamId),
      clone: () => request,
    };
    return requestHandler.send(request, DefaultExecutionOptions.create(options, this.#client), this.#client);
  }

  #frame({ rows, statements }: Batch, version: number, streamId: number): Buffer {
    const type = this.#statement.kind === 'counter' ? BATCH_TYPE.counter : BATCH_TYPE.unlogged;
    const body =
      rows === 1
        ? [this.#executeStart, statements.subarray(this.heading.length), this.#executeEnd]
        : [Buffer.of(type), short(rows), statements, this.#batchEnd];

    const opcode = rows === 1 ? OPCODE.execute : OPCODE.batch;
    const frame = Buffer.concat([Buffer.of(version, 0, streamId >> 8, streamId & 0xff, opcode, 0, 0, 0, 0), ...body]);
    frame.writeInt32BE(frame.length - HEADER_BYTES, HEADER_BYTES - 4);
    return frame;
  }
}
