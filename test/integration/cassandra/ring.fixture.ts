import { randomBytes } from 'node:crypto';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { Socket } from 'node:net';

import { afterAll, beforeAll } from '@jest/globals';
import type { RecordBatch } from 'apache-arrow';
import { Client, type Host, policies, types } from 'cassandra-driver';

import type { Session } from '../../../engine/api/index.ts';
import { Settings } from '../../../engine/config/settings.ts';
import { newTaskMetrics } from '../../../engine/protocol/metrics.ts';
import { TrafficBook } from '../../../engine/protocol/traffic.ts';
import { Warnings } from '../../../engine/protocol/warnings.ts';
import { CassandraSource } from '../../../engine/sources/cassandra/index.ts';
import type { CassandraPart, CassandraScan } from '../../../engine/sources/cassandra/scan/read.ts';
import { DRIVER_ENCODING } from '../../../engine/sources/cassandra/types/values.fixture.ts';
import type { Options, TaskContext, WriteRequest } from '../../../engine/sources/source.ts';
import { Ledger } from '../../../engine/throttle/ledger.ts';

const ring = process.env.RINGSIDE_TEST_RING;
if (!ring) {
  throw new Error(
    'These tests need a three-node Cassandra ring, and RINGSIDE_TEST_RING is not set. ' +
      'Run them through `node test/testbed/main.ts ring -- COMMAND`.',
  );
}

export const contactPoints = ring.split(',');
export const settings = Settings.defaults.with({ 'spark.cassandra.connection.host': ring });

/** The engine is imported late, so that the tests of the source alone do not load it. */
export async function newSession(): Promise<Session> {
  const { Session } = await import('../../../engine/api/index.ts');
  return Session.builder()
    .master('local[2]')
    .config('spark.cassandra.connection.host', contactPoints.join())
    .getOrCreate();
}

export function newTask(changes: Partial<TaskContext> = {}): TaskContext {
  return {
    attemptId: 0,
    partition: 0,
    settings,
    localReplicas: [],
    signal: new AbortController().signal,
    metrics: newTaskMetrics(),
    traffic: new TrafficBook(),
    warnings: new Warnings(),
    ...changes,
  };
}

/** A keyspace of its own for one test file, with the source under test and the plain driver to check it by. */
export class TestKeyspace {
  readonly name = `test_${randomBytes(4).toString('hex')}`;
  readonly source = new CassandraSource(new Ledger().account());
  readonly client = new Client({
    contactPoints,
    policies: { loadBalancing: new policies.loadBalancing.RoundRobinPolicy() },
    encoding: DRIVER_ENCODING,
    queryOptions: { consistency: types.consistencies.all },
    socketOptions: { readTimeout: 60_000 },
  });

  /** The sockets that this process opened after the plain driver had its own, and so those of the source. */
  readonly sockets: Socket[] = [];

  constructor(replicationFactor: number, definitions: readonly string[]) {
    const track = (message: unknown) => this.sockets.push((message as { socket: Socket }).socket);

    beforeAll(async () => {
      await this.client.connect();
      subscribe('net.client.socket', track);
      // Through one node, so that each definition finds those before it.
      const host = this.hosts[0];
      const replication = `{'class': 'NetworkTopologyStrategy', 'replication_factor': ${replicationFactor}}`;
      await this.client.execute(`CREATE KEYSPACE ${this.name} WITH replication = ${replication}`, [], { host });
      await this.client.execute(`USE ${this.name}`);
      for (const definition of definitions) await this.client.execute(definition, [], { host });
    }, 120_000);

    afterAll(async () => {
      unsubscribe('net.client.socket', track);
      await this.source.close();
      await this.client.execute(`DROP KEYSPACE IF EXISTS ${this.name}`).finally(() => this.client.shutdown());
    });
  }

  get hosts(): Host[] {
    return this.client.hosts.values();
  }

  async rows(cql: string, values: unknown[] = []): Promise<Record<string, unknown>[]> {
    const result = await this.client.execute(cql, values, { prepare: true, fetchSize: 100_000 });
    return (result.rows ?? []).map((row) => ({ ...row }));
  }

  open(table: string, options: Options = {}) {
    return this.source.open({ options: { keyspace: this.name, table, ...options }, paths: [] }, settings);
  }

  async plan(
    table: string,
    { columns, options, parallelism = 2 }: { columns?: string[]; options?: Options; parallelism?: number } = {},
  ) {
    const opened = await this.open(table, options);
    const fields = columns?.flatMap((column) => opened.fields.filter(({ name }) => name === column)) ?? opened.fields;
    const { scan, splits } = await opened.planScan({ fields, parallelism }, settings);
    return { fields, scan, splits, parts: splits.map(({ part }) => part) };
  }

  /** The plan goes through JSON, as it must survive the way to an executor. */
  batches(plan: { scan: CassandraScan; parts: CassandraPart[] }, task = newTask()): AsyncIterable<RecordBatch> {
    const { scan, parts } = JSON.parse(JSON.stringify({ scan: plan.scan, parts: plan.parts })) as typeof plan;
    const input = this.source.read(scan, parts, task);
    if (input.kind !== 'batches') throw new Error('The source gave files.');
    return input.batches;
  }

  planWrite(table: string, request: Partial<WriteRequest> & Pick<WriteRequest, 'fields'>) {
    const options = { keyspace: this.name, table, ...request.options };
    return this.source.planWrite({ mode: 'append', inputs: [], ...request, options }, settings);
  }

  async write(
    table: string,
    request: Partial<WriteRequest> & Pick<WriteRequest, 'fields'>,
    batches: Iterable<RecordBatch> | AsyncIterable<RecordBatch>,
    task = newTask(),
  ): Promise<void> {
    const job = await this.planWrite(table, request);
    if (!job) return;
    await job.begin?.();
    const rows = {
      async *batches() {
        yield* batches;
      },
      toFile: () => Promise.reject(new Error('The source asked for a file.')),
    };
    await job.commit(await this.source.write(JSON.parse(JSON.stringify(job.write)), rows, task));
  }

  /** The sorted host IDs of a token's replicas, by a client of its own: one that gives Maps misreads the replication. */
  async replicaFinder(): Promise<(token: unknown) => string[]> {
    const client = new Client({ contactPoints, localDataCenter: this.hosts[0]?.datacenter });
    await client.connect();
    await client.shutdown();
    const { metadata } = client;
    return (token) =>
      metadata
        .getReplicas(this.name, metadata.newToken(String(token)))
        .map((host) => host.hostId.toString())
        .sort();
  }

  /** Breaks the source's connections to one node, as a crash of that node would. */
  cutConnectionsTo(host: Host): void {
    for (const socket of this.sockets) {
      if (`${socket.remoteAddress}:${socket.remotePort}` === host.address) socket.destroy();
    }
  }

  /** How many requests each node has had on the connections that Ringside holds open, by Cassandra's own count. */
  async requestsByHost(): Promise<Map<string, number>> {
    const counts = this.hosts.map(async (host) => {
      const cql = 'SELECT client_options, request_count, port FROM system_views.clients';
      const { rows } = await this.client.execute(cql, [], { host, consistency: types.consistencies.one });
      const ours = rows.filter(
        (row) =>
          row.client_options?.get('APPLICATION_NAME') === 'ringside' &&
          this.sockets.some(({ localPort }) => localPort === row.port),
      );
      return [host.hostId.toString(), ours.reduce((sum, row) => sum + Number(row.request_count), 0)] as const;
    });
    return new Map(await Promise.all(counts));
  }
}
