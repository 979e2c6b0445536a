/** The ring is real. Where it cannot be made to fail on demand, the failure is put between it and the source. */
import { beforeAll, expect, it } from '@jest/globals';
import type { RecordBatch } from 'apache-arrow';
import { errors, types } from 'cassandra-driver';

import { RawPage } from '../../../engine/sources/cassandra/scan/raw-pages.ts';
import type { Filter } from '../../../engine/sources/filters.ts';
import type { Options } from '../../../engine/sources/source.ts';
import { WatchedRequests } from './requests.fixture.ts';
import { newTask, settings, TestKeyspace } from './ring.fixture.ts';

const keyspace = new TestKeyspace(2, [
  'CREATE TABLE plain (bucket int, seq int, id int, payload blob, PRIMARY KEY (bucket, seq))',
  'CREATE TABLE large (bucket int, id int, payload blob, PRIMARY KEY (bucket, id))',
  'CREATE TABLE buried (bucket int, id int, marks set<int>, PRIMARY KEY (bucket, id))',
]);
const requests = new WatchedRequests();

const upTo = (count: number) => Array.from({ length: count }, (_, id) => id);
const IDS = upTo(1200);
const timeout = () => new errors.ResponseError(types.responseErrorCodes.readTimeout, 'Operation timed out');
const sorted = (ids: number[]) => ids.toSorted((a, b) => a - b);

interface Read {
  readonly columns?: string[];
  readonly filters?: Filter[];
  readonly options?: Options;
}

async function planned(table: string, { columns = ['id'], filters, options }: Read = {}) {
  const opened = await keyspace.open(table, { splitcount: '1', ...options });
  const fields = opened.fields.filter(({ name }) => columns.includes(name));
  const { scan, splits } = await opened.planScan({ fields, filters, parallelism: 1 }, settings);
  return { scan, parts: splits.map(({ part }) => part) };
}

const batchesOf = async (table: string, read?: Read, task = newTask()) =>
  Array.fromAsync(keyspace.batches(await planned(table, read), task));
const idsIn = (batches: RecordBatch[]) => batches.flatMap((batch) => [...(batch.getChild('id') ?? [])] as number[]);
const smallPages = { 'spark.cassandra.input.fetch.sizeinrows': '16' };

beforeAll(async () => {
  const query = 'INSERT INTO plain (bucket, seq, id) VALUES (?, ?, ?)';
  await Promise.all(
    [...Map.groupBy(IDS, (id) => id % 100)].map(([bucket, ids]) =>
      keyspace.client.batch(
        ids.map((id) => ({ query, params: [bucket, Math.floor(id / 100), id] })),
        { prepare: true, logged: false },
      ),
    ),
  );
});

it('resumes a page that timed out on another replica, with fewer rows, and keeps the order of the rows', async () => {
  const expected = idsIn(await batchesOf('plain', { options: smallPages }));
  requests.sent = [];
  const failed = new Set<string>();
  requests.intercept = ({ options: { pageState } }, send) => {
    if (typeof pageState !== 'string' || failed.has(pageState) || failed.size === 3) return send();
    failed.add(pageState);
    return Promise.reject(timeout());
  };

  const task = newTask();
  expect(idsIn(await batchesOf('plain', { options: smallPages }, task))).toEqual(expected);
  expect([sorted(expected), task.metrics.requestsRetried]).toEqual([IDS, 3]);
  const [first, second] = requests.sent.filter(({ options }) => options.pageState === [...failed][0]);
  expect(second?.options.host).not.toBe(first?.options.host);
  expect(first?.options.fetchSize).toBe(16);
  expect(Math.min(...requests.sent.map(({ options }) => options.fetchSize ?? 0))).toBeLessThanOrEqual(4);
});

it('goes on after an empty page', async () => {
  let empty = 0;
  requests.intercept = async ({ options: { pageState } }, send) => {
    const result = await send();
    if (!pageState || requests.sent.length % 3 > 0) return result;
    empty++;
    return Object.assign(Object.create(result), { rows: [new RawPage(0, 1, Buffer.of())], pageState }) as typeof result;
  };
  expect(sorted(idsIn(await batchesOf('plain', { options: smallPages })))).toEqual(IDS);
  expect(empty).toBeGreaterThan(0);
});

it('halves what is left of a range in which a filtered scan times out', async () => {
  const widthOf = ({ values: [start, end] }: { values: Buffer[] }) =>
    (end?.readBigInt64BE() ?? 0n) - (start?.readBigInt64BE() ?? 0n);
  const tooWide = new Map<string, bigint>();
  let halved = 0;
  // From their second page on, some ranges time out until they are narrower.
  requests.intercept = (request, send) => {
    const start = String(request.values[0]?.toString('hex'));
    if (request.options.pageState && tooWide.size < 4 && !tooWide.has(start)) tooWide.set(start, widthOf(request));
    if (tooWide.get(start) !== widthOf(request)) return send();
    halved++;
    return Promise.reject(timeout());
  };

  const filters: Filter[] = [{ kind: '>=', column: 'seq', value: 2 }];
  expect(sorted(idsIn(await batchesOf('plain', { filters, options: smallPages })))).toEqual(IDS.slice(200));
  expect(halved).toBe(4);
});

it('counts page by page in a range whose count times out', async () => {
  requests.intercept = ({ cql }, send) =>
    cql.includes('count(*)') && requests.sent.length % 8 === 0 ? Promise.reject(timeout()) : send();
  const batches = await batchesOf('plain', { columns: [] });
  expect(batches.reduce((sum, batch) => sum + batch.numRows, 0)).toBe(IDS.length);
  expect(requests.sent.some(({ cql }) => !cql.includes('count(*)'))).toBe(true);
});

it.each([
  [
    'a range',
    [],
    /^Cannot read tokens \(-?\d+, -?\d+\] of cassandra\.\w+\.plain at LOCAL_ONE \(Operation timed out, after \d attempts/,
  ],
  [
    'a key',
    [{ kind: 'in', column: 'bucket', values: [7] }],
    /^Cannot read the key \(0x00000007\) of cassandra\.\w+\.plain/,
  ],
])('fails by the name of %s that is still unreadable at the deadline', async (_what, filters, detail) => {
  requests.intercept = () => Promise.reject(timeout());
  const options = { 'spark.cassandra.query.retry.count': '-1', 'spark.cassandra.input.retry.deadline': '200ms' };
  await expect(batchesOf('plain', { filters: filters as Filter[], options })).rejects.toMatchObject({
    detail: expect.stringMatching(detail),
  });
});

it('asks for few rows when rows are large', async () => {
  const payload = Buffer.alloc(2 ** 17, 7);
  for (const id of upTo(100))
    await keyspace.rows('INSERT INTO large (bucket, id, payload) VALUES (0, ?, ?)', [id, payload]);

  expect(idsIn(await batchesOf('large', { columns: ['id', 'payload'] }))).toEqual(upTo(100));
  expect(Math.max(...requests.sent.map(({ rows = 0 }) => rows)) * payload.length).toBeLessThanOrEqual(4 * 2 ** 20);
});

it("gets past Cassandra's limit of 100,000 tombstones in a page by asking for less, and warns of them", async () => {
  const removal = 'UPDATE buried SET marks = marks - ? WHERE bucket = 0 AND id = ?';
  for (const id of upTo(34)) {
    await keyspace.rows('INSERT INTO buried (bucket, id) VALUES (0, ?)', [id]);
    await keyspace.rows(removal, [upTo(3300), id]);
  }

  const task = newTask();
  const filters: Filter[] = [{ kind: 'in', column: 'bucket', values: [0] }];
  expect(idsIn(await batchesOf('buried', { columns: ['id', 'marks'], filters }, task))).toEqual(upTo(34));
  expect(task.metrics.requestsRetried).toBeGreaterThan(0);
  expect(task.warnings.take()).toMatchObject([
    { first: expect.stringMatching(/buried: \d+ live rows and \d+ tombstone cells/) },
  ]);
});

it('reads at the consistency level that is asked for, and says which', async () => {
  const options = { 'spark.cassandra.input.consistency.level': 'LOCAL_QUORUM' };
  expect(sorted(idsIn(await batchesOf('plain', { options })))).toEqual(IDS);
  expect(new Set(requests.sent.map((request) => request.options.consistency))).toEqual(
    new Set([types.consistencies.localQuorum]),
  );
  const table = await keyspace.open('plain', options);
  expect((await table.planScan({ fields: [], parallelism: 1 }, settings)).pushed).toMatchObject({
    Consistency: 'LOCAL_QUORUM',
  });
});

it('takes the number of splits from a size, within bounds, or as it is given', async () => {
  const count = async (options: Options) =>
    (await (await keyspace.open('plain', options)).planScan({ fields: [], parallelism: 1 }, settings)).splits.length;
  const sized = { 'spark.cassandra.table.size.in.bytes': '640m', 'spark.cassandra.input.split.sizeinmb': '16' };

  // Each of the three sets of replicas rounds its share up.
  expect(Math.abs((await count(sized)) - 41)).toBeLessThanOrEqual(1);
  expect(Math.abs((await count({ ...sized, splitcount: '10' })) - 11)).toBeLessThanOrEqual(1);
  expect(await count({})).toBeLessThanOrEqual(5);
});
