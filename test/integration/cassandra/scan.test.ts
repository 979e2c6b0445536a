import { beforeAll, describe, expect, it } from '@jest/globals';
import type { RecordBatch } from 'apache-arrow';
import type { Host } from 'cassandra-driver';

import { readRing } from '../../../engine/sources/cassandra/ring.ts';
import { contactPoints, newTask, settings, TestKeyspace } from './ring.fixture.ts';

const keyspace = new TestKeyspace(2, [
  `CREATE TABLE "Readings" (site text, "Day" int, seq int, id int, "a ""b" text, note text STATIC,
     PRIMARY KEY ((site, "Day"), seq)) WITH CLUSTERING ORDER BY (seq DESC)`,
  'CREATE TABLE changing (id int PRIMARY KEY, value int)',
]);

const [PARTITIONS, PER_PARTITION] = [300, 10];
const ALL_IDS = Array.from({ length: PARTITIONS * PER_PARTITION }, (_, id) => id);
/** A length and an int. */
const BYTES_PER_ID = 8;
const smallPages = { columns: ['id'], options: { 'spark.cassandra.input.fetch.sizeinrows': '25' } };

const idsIn = (batches: RecordBatch[]) =>
  batches.flatMap((batch) => [...(batch.getChild('id') ?? [])] as number[]).sort((a, b) => a - b);
const idOf = (host: Host) => host.hostId.toString();

beforeAll(async () => {
  const query = 'INSERT INTO "Readings" (site, "Day", seq, id) VALUES (?, ?, ?, ?)';
  const partitions = Map.groupBy(ALL_IDS, (id) => id % PARTITIONS);
  await Promise.all(
    [...partitions].map(([day, ids]) =>
      keyspace.client.batch(
        ids.map((id) => ({ query, params: [`site ${day % 7}`, day, id, id] })),
        { prepare: true, logged: false },
      ),
    ),
  );
});

describe('the ring', () => {
  it('is read from one contact point', async () => {
    const [local] = await keyspace.rows('SELECT cluster_name, partitioner FROM system.local');
    const ring = await readRing({ contactPoints: contactPoints.slice(0, 1), port: 1 });

    expect(ring).toMatchObject({ clusterName: local?.cluster_name, partitioner: local?.partitioner });
    expect(ring.hosts.map(({ hostId }) => hostId)).toEqual(keyspace.hosts.map(idOf).sort());
    expect(ring.hosts.map(({ address }) => address).sort()).toEqual(
      contactPoints.map((point) => point.split(':')[0]).sort(),
    );
  });

  it('says when nothing is listening, and keeps the password out of it', async () => {
    const failure = readRing({
      contactPoints: ['127.0.0.1'],
      port: 1,
      credentials: { username: 'u', password: 'hunter2' },
    });
    await expect(failure).rejects.toMatchObject({
      detail: 'Cannot reach Cassandra at 127.0.0.1 (127.0.0.1:1: nothing is listening).',
      transient: true,
    });
  });
});

describe('opening a table', () => {
  it('finds it in any case, and puts the key first', async () => {
    const options = keyspace.source.optionsForName([keyspace.name.toUpperCase(), 'readings']);
    const table = await keyspace.source.open({ options, paths: [] }, settings);

    expect(table.name).toBe(`cassandra.${keyspace.name}.Readings`);
    expect(table.fields.map(({ name, nullable }) => name + (nullable ? '?' : ''))).toEqual([
      'site',
      'Day',
      'seq',
      'a "b?',
      'id?',
      'note?',
    ]);
  });

  it('suggests the name that was meant', async () => {
    await expect(keyspace.open('reading')).rejects.toThrow(/^\[TABLE_OR_VIEW_NOT_FOUND\].*Did you mean "Readings"\?/);
    await expect(keyspace.open('x', { keyspace: `${keyspace.name}'` })).rejects.toThrow(
      `Did you mean "${keyspace.name}"?`,
    );
  });

  it('refuses a path, a schema, a name of the wrong form and a datacenter that is not there', async () => {
    const options = { keyspace: keyspace.name, table: 'Readings' };
    await expect(keyspace.source.open({ options, paths: ['data'] }, settings)).rejects.toThrow('takes no path');
    await expect(keyspace.source.open({ options, paths: [], schema: [] }, settings)).rejects.toThrow('takes no schema');
    expect(() => keyspace.source.optionsForName(['readings'])).toThrow('Write cassandra.KEYSPACE.TABLE');
    await expect(keyspace.open('Readings', { 'spark.cassandra.connection.local_dc': 'mars' })).rejects.toThrow(
      'no datacenter "mars"',
    );
  });
});

describe('a scan', () => {
  it('gives every row once, each in a split that names its replicas', async () => {
    const { scan, splits } = await keyspace.plan('Readings', { parallelism: 5 });
    const tokens = await keyspace.rows('SELECT id, token(site, "Day") AS position FROM "Readings"');
    const replicasOf = await keyspace.replicaFinder();
    const replicasById = new Map(tokens.map(({ id, position }) => [id, replicasOf(position).join()]));

    const seen: number[] = [];
    for (const { part, replicas } of splits) {
      const ids = idsIn(await Array.fromAsync(keyspace.batches({ scan, parts: [part] })));
      expect(ids.filter((id) => replicasById.get(id) !== replicas.join())).toEqual([]);
      seen.push(...ids);
    }
    expect(splits.length).toBeGreaterThanOrEqual(11);
    expect(seen.sort((a, b) => a - b)).toEqual(ALL_IDS);
  });

  it.each([[[]], [['note']]])('has the right number of rows with the columns %j', async (columns: string[]) => {
    const batches = await Array.fromAsync(keyspace.batches(await keyspace.plan('Readings', { columns })));
    expect(batches.reduce((sum, batch) => sum + batch.numRows, 0)).toBe(ALL_IDS.length);
    expect(new Set(batches.map((batch) => batch.numCols))).toEqual(new Set([columns.length]));
  });

  it("asks only the local replica for the splits that it holds, by Cassandra's own count", async () => {
    const local = idOf(keyspace.hosts[1] as Host);
    const { scan, parts } = await keyspace.plan('Readings', smallPages);
    const task = newTask({ localReplicas: [local] });

    const before = await keyspace.requestsByHost();
    const ids = idsIn(
      await Array.fromAsync(
        keyspace.batches({ scan, parts: parts.filter(({ replicas }) => replicas.includes(local)) }, task),
      ),
    );
    const after = await keyspace.requestsByHost();

    expect(task.metrics).toMatchObject({ localBytes: ids.length * BYTES_PER_ID, remoteBytes: 0 });
    for (const [hostId, count] of after) {
      const requests = count - (before.get(hostId) ?? 0);
      if (hostId === local) expect(requests).toBeGreaterThanOrEqual(Math.max(1, ids.length / 25));
      // An idle connection may send a heartbeat.
      else expect(requests).toBeLessThanOrEqual(1);
    }
  });

  it('counts the bytes of other splits as remote', async () => {
    const local = idOf(keyspace.hosts[1] as Host);
    const { scan, parts } = await keyspace.plan('Readings', smallPages);
    const task = newTask({ localReplicas: [local] });

    const ids = idsIn(
      await Array.fromAsync(
        keyspace.batches({ scan, parts: parts.filter(({ replicas }) => !replicas.includes(local)) }, task),
      ),
    );
    expect(ids.length).toBeGreaterThan(0);
    expect(task.metrics).toMatchObject({ localBytes: 0, remoteBytes: ids.length * BYTES_PER_ID });
  });

  it('stops when its task is aborted', async () => {
    const controller = new AbortController();
    const batches = keyspace.batches(
      await keyspace.plan('Readings', smallPages),
      newTask({ signal: controller.signal }),
    );
    const iterator = batches[Symbol.asyncIterator]();

    await iterator.next();
    controller.abort(new Error('cancelled'));
    await expect(iterator.next()).rejects.toThrow('cancelled');
  });

  it('fails by the name of a range that too few replicas can serve', async () => {
    const options = { 'spark.cassandra.input.consistency.level': 'THREE', 'spark.cassandra.query.retry.count': '1' };
    await expect(Array.fromAsync(keyspace.batches(await keyspace.plan('Readings', { options })))).rejects.toMatchObject(
      {
        detail: expect.stringMatching(
          /^Cannot read tokens \(-?\d+, -?\d+\] of .*Readings at THREE \(Not enough.*2 attempts/,
        ),
        transient: true,
      },
    );
  });

  it('refuses a column that has changed its type since the table was opened', async () => {
    const table = await keyspace.open('changing');
    await keyspace.client.execute('DROP TABLE changing');
    await keyspace.client.execute('CREATE TABLE changing (id int PRIMARY KEY, value float)');
    await expect(table.planScan({ fields: table.fields, parallelism: 1 }, settings)).rejects.toThrow('Column "value"');
  });

  it('resumes on another replica when the connection to the local one breaks', async () => {
    const host = keyspace.hosts[0] as Host;
    const { scan, parts } = await keyspace.plan('Readings', smallPages);
    const plan = { scan, parts: parts.filter(({ replicas }) => replicas.includes(idOf(host))) };
    const expected = idsIn(await Array.fromAsync(keyspace.batches(plan)));

    const task = newTask({ localReplicas: [idOf(host)] });
    const batches: RecordBatch[] = [];
    for await (const batch of keyspace.batches(plan, task)) {
      if (batches.push(batch) === 10) keyspace.cutConnectionsTo(host);
    }

    expect(idsIn(batches)).toEqual(expected);
    expect(task.metrics.remoteBytes).toBeGreaterThan(0);
    expect(task.metrics.localBytes + task.metrics.remoteBytes).toBe(expected.length * BYTES_PER_ID);
  });
});
