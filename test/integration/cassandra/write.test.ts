import { describe, expect, it } from '@jest/globals';
import * as arrow from 'apache-arrow';
import type { Host } from 'cassandra-driver';

import { arrowType, recordBatch } from '../../../engine/arrow/schema.ts';
import { type Field, INT, STRING } from '../../../engine/plan/types.ts';
import { newTask, TestKeyspace } from './ring.fixture.ts';

const definition = '(site text, day int, seq int, a int, b int, PRIMARY KEY ((site, day), seq))';
const keyspace = new TestKeyspace(2, [`CREATE TABLE events ${definition}`, `CREATE TABLE modes ${definition}`]);

type Row = [seq: number | null, day: number, site: string, a: number | null, b: number | null];

/** Not in the order of the table, nor of its partition key. */
const fields = ['seq', 'day', 'site', 'a', 'b'].map((name): Field => ({
  name,
  type: name === 'site' ? STRING : INT,
  nullable: true,
}));

function batchOf(rows: Row[]): arrow.RecordBatch {
  const columns = fields.map(({ type }, index) =>
    arrow.vectorFromArray(
      rows.map((row) => row[index]),
      arrowType(type),
    ),
  );
  return recordBatch(
    fields,
    columns.map(({ data }) => data[0] as arrow.Data),
    rows.length,
  );
}

function rowsFor(site: string, count: number, partitions: number): Row[] {
  return Array.from({ length: count }, (_, seq): Row => [seq, seq % partitions, site, seq * 2, null]);
}

async function stored(site: string, table = 'events'): Promise<unknown[][]> {
  const rows = await keyspace.rows(`SELECT seq, day, site, a, b FROM ${table}`);
  return rows
    .filter((row) => row.site === site)
    .sort((x, y) => Number(x.seq) - Number(y.seq))
    .map(Object.values);
}

describe('a write', () => {
  it("sends each partition's rows in batches to a replica, by Cassandra's own count", async () => {
    const rows = rowsFor('batched', 2000, 100);
    const local = keyspace.hosts[2] as Host;
    const task = newTask({ localReplicas: [local.hostId.toString()] });
    const request = { fields, options: { 'spark.cassandra.output.batch.size.rows': '10' } };
    const job = await keyspace.planWrite('events', request);
    await keyspace.write('events', request, [batchOf(rowsFor('prepared', 30, 30))]);

    const before = await keyspace.requestsByHost();
    async function* batches() {
      yield* [batchOf(rows.slice(0, 777)), batchOf(rows.slice(777))];
    }
    await keyspace.source.write(job!.write, { batches, toFile: () => Promise.reject(new Error('No file.')) }, task);
    const after = await keyspace.requestsByHost();

    const replicasOf = await keyspace.replicaFinder();
    const partitions = await keyspace.rows('SELECT DISTINCT site, day, token(site, day) AS position FROM events');
    const held = partitions.filter(
      ({ site, position }) => site === 'batched' && replicasOf(position).includes(local.hostId.toString()),
    );
    const requests = (hostId: string) => (after.get(hostId) ?? 0) - (before.get(hostId) ?? 0);

    expect(await stored('batched')).toEqual(rows);
    expect(task.metrics.rowsWritten).toBe(2000);
    expect(requests(local.hostId.toString())).toBe(2 * held.length);
    expect([...after.keys()].reduce((sum, hostId) => sum + requests(hostId), 0)).toBe(200);
  });

  it('keeps the last of two rows with one key whole', async () => {
    await keyspace.write('events', { fields }, [
      batchOf([
        [1, 1, 'twice', 9, 1],
        [1, 1, 'twice', 1, 9],
      ]),
    ]);
    expect(await stored('twice')).toEqual([[1, 1, 'twice', 1, 9]]);
  });

  it('deletes a value for a null, unless nulls are ignored', async () => {
    const options = { 'spark.cassandra.output.ignorenulls': 'true' };
    await keyspace.write('events', { fields }, [batchOf([[1, 1, 'nulls', 1, 1]])]);
    await keyspace.write('events', { fields, options }, [batchOf([[1, 1, 'nulls', null, 2]])]);
    expect(await stored('nulls')).toEqual([[1, 1, 'nulls', 1, 2]]);

    await keyspace.write('events', { fields }, [batchOf([[1, 1, 'nulls', null, 3]])]);
    expect(await stored('nulls')).toEqual([[1, 1, 'nulls', null, 3]]);
  });

  it('fails by name on a null key, for good', async () => {
    await expect(keyspace.write('events', { fields }, [batchOf([[null, 1, 'keyless', 1, 1]])])).rejects.toMatchObject({
      detail: expect.stringMatching(/^Cannot write column "seq" .* primary key/),
      transient: false,
    });
  });

  it('gives up after its last retry, and leaves the task to be tried again', async () => {
    const options = { 'spark.cassandra.output.consistency.level': 'THREE', 'spark.cassandra.query.retry.count': '2' };
    const task = newTask();
    await expect(
      keyspace.write('events', { fields, options }, [batchOf(rowsFor('short', 50, 50))], task),
    ).rejects.toMatchObject({
      condition: 'CASSANDRA_WRITE_FAILED',
      detail: expect.stringMatching(/Not enough replicas.*after 3 attempts/),
      transient: true,
    });
    expect(task.metrics.rowsWritten).toBe(0);
  });

  it('loses no row when a connection breaks', async () => {
    const rows = rowsFor('cut', 600, 600);
    function* batches() {
      yield batchOf(rows.slice(0, 300));
      keyspace.cutConnectionsTo(keyspace.hosts[0] as Host);
      yield batchOf(rows.slice(300));
    }
    const task = newTask({ localReplicas: [String(keyspace.hosts[0]?.hostId)] });
    await keyspace.write(
      'events',
      { fields, options: { 'spark.cassandra.output.batch.grouping.buffer.size': '1' } },
      batches(),
      task,
    );

    expect(await stored('cut')).toEqual(rows);
    expect(task.metrics.rowsWritten).toBe(600);
  });
});

describe('the save mode', () => {
  const options = { 'confirm.truncate': 'true' };

  it('errorifexists and ignore write only to an empty table', async () => {
    expect(await keyspace.planWrite('modes', { fields, mode: 'ignore' })).toBeDefined();
    await keyspace.write('modes', { fields, mode: 'errorifexists' }, [batchOf(rowsFor('first', 3, 3))]);

    expect(await stored('first', 'modes')).toHaveLength(3);
    expect(await keyspace.planWrite('modes', { fields, mode: 'ignore' })).toBeUndefined();
    await expect(keyspace.planWrite('modes', { fields, mode: 'errorifexists' })).rejects.toThrow(
      'TABLE_OR_VIEW_ALREADY_EXISTS',
    );
  });

  it('overwrite empties the table only when confirmed, sound and begun', async () => {
    await keyspace.write('modes', { fields }, [batchOf(rowsFor('old', 3, 3))]);
    const plan = (changes: object) => keyspace.planWrite('modes', { fields, mode: 'overwrite', options, ...changes });

    await expect(plan({ options: {} })).rejects.toThrow('confirm.truncate=true');
    await expect(plan({ inputs: [await keyspace.open('MODES')] })).rejects.toThrow('which the query also reads');
    await expect(plan({ fields: fields.slice(1) })).rejects.toThrow('Missing: "seq"');
    await expect(plan({ path: 'out' })).rejects.toThrow('takes no path');
    await plan({ inputs: [await keyspace.open('events')] });
    expect(await stored('old', 'modes')).toHaveLength(3);

    await keyspace.write('modes', { fields, mode: 'overwrite', options }, [batchOf(rowsFor('new', 2, 2))]);
    expect(await keyspace.rows('SELECT site FROM modes')).toEqual([{ site: 'new' }, { site: 'new' }]);
  });
});
