import { HeadObjectCommand, ListMultipartUploadsCommand, PutObjectCommand } from '@aws-sdk/client-s3';
import { afterAll, afterEach, beforeAll, describe, expect, test } from '@jest/globals';

import { startS3 } from '../../testbed/stores/s3.ts';
import { counted } from '../metrics.ts';
import { scratchFolder } from '../scratch.ts';
import { sessionWith, testCache, testStore } from './contract.ts';
import { OLD_TABLE, OVERWRITE, startDriver, SUMMARY } from './killing.ts';
import { startProxy } from './proxy.ts';

const Bucket = 'lake';
const { root } = scratchFolder();
let s3, proxy, conf;

beforeAll(async () => {
  s3 = await startS3(Bucket);
  proxy = await startProxy(s3.endpoint);
  conf = {
    ...s3.conf,
    'spark.hadoop.fs.s3a.endpoint': proxy.endpoint,
    'spark.hadoop.fs.s3a.paging.maximum': '10',
    'spark.hadoop.fs.s3a.multipart.size': '5m',
    'spark.ringside.files.commitTimeout': '200ms',
    'spark.local.dir': root,
  };
}, 600_000);
afterEach(() => Object.assign(proxy, { fault: () => undefined, requests: [] }));
afterAll(async () => {
  await proxy?.stop();
  await s3?.stop();
});

const isCompletion = ({ method, url }) => method === 'POST' && url.includes('uploadId');
const uploadsIn = async (Prefix) =>
  (await s3.client.send(new ListMultipartUploadsCommand({ Bucket, Prefix }))).Uploads ?? [];

describe('S3', () => {
  testStore(() => ({ url: s3.url, conf }));
  testCache(() => ({ url: `s3a://${Bucket}`, conf }));

  test('gets a large file in parts with no copy, and gives only the column that is read', async () => {
    await using writer = await sessionWith(conf);
    const rows = 'SELECT id, unhex(sha2(string(id), 256)) AS noise FROM range(200000)';
    const { fileBytesWritten } = await counted(writer.spark, () =>
      writer.run(`INSERT OVERWRITE DIRECTORY 's3://lake/wide' USING parquet ${rows}`),
    );

    const Key = decodeURIComponent(/wide[^?]*/.exec(proxy.requests.find(isCompletion).url)[0]);
    expect((await s3.client.send(new HeadObjectCommand({ Bucket, Key }))).ETag).toMatch(/-2"$/);
    expect(proxy.requests.filter(({ headers }) => 'x-amz-copy-source' in headers)).toEqual([]);

    proxy.requests = [];
    expect(await writer.run('SELECT sum(id) FROM parquet.`s3://lake/wide`')).toEqual([[(199_999n * 200_000n) / 2n]]);
    const ranges = proxy.requests
      .filter(({ url }) => url.includes('part-'))
      .map(({ headers }) => headers.range.match(/\d+/g));
    expect(ranges.reduce((total, [start, end]) => total + (end - start), 0)).toBeLessThan(fileBytesWritten / 4);
  });

  test('has each split read again by the executor that cached it', async () => {
    for (let key = 0; key < 8; key++)
      await s3.client.send(new PutObjectCommand({ Bucket, Key: `spread/${key}.csv`, Body: `${key}\n` }));
    const apart = {
      'spark.sql.files.maxPartitionBytes': '2',
      'spark.sql.adaptive.coalescePartitions.minPartitionSize': '1',
    };
    await using session = await sessionWith({ ...conf, ...apart }, 'local-cluster[2,1,512]');
    const rows = await session.spark.read.schema('n INT').csv('s3://lake/spread');

    const fetched = [];
    for (let run = 0; run < 4; run++)
      fetched.push((await counted(session.spark, () => rows.collect())).storeBytesFetched);
    expect(fetched).toEqual([16, 0, 0, 0]);
  });

  test('gives each row once through refusals, lost answers and answers that break off', async () => {
    let requests = 0;
    proxy.fault = ({ method, url }) => {
      if (++requests % 3 !== 0) return undefined;
      if (method === 'GET' && url.includes('part-')) return 'cut';
      return requests % 2 === 0 ? 'unavailable' : 'lose';
    };
    await using session = await sessionWith({ ...conf, 'spark.ringside.files.commitTimeout': '20s' });
    const write = (from) =>
      session.spark
        .range(from, from + 900)
        .selectExpr('id', 'id % 6 AS p')
        .write.mode('overwrite')
        .partitionBy('p');
    await write(0).parquet('s3://lake/flaky');
    await write(100).parquet('s3://lake/flaky');
    expect(await session.run('SELECT count(*), count(DISTINCT id), min(id) FROM parquet.`s3://lake/flaky`')).toEqual([
      [900n, 900n, 100n],
    ]);
  });

  test('gets no duplicate from a task that fails after it has stored some files', async () => {
    let parts = 0;
    proxy.fault = ({ url }) => (url.includes('partNumber') && ++parts === 3 ? 'unavailable' : undefined);
    await using session = await sessionWith({ ...conf, 'spark.ringside.stores.attempts': '1' });
    await session.spark.range(40).selectExpr('id', 'id % 4 AS p').write.partitionBy('p').parquet('s3://lake/retried');

    expect(session.spark.metrics()).toMatchObject({ tasksFailed: 1, rowsWritten: 40 });
    expect([await session.run('SELECT count(*) FROM parquet.`s3://lake/retried`'), await uploadsIn('retried')]).toEqual(
      [[[40n]], []],
    );
  });

  test('keeps the old table when the driver is killed in the middle of its commit', async () => {
    const own = { ...conf, 'spark.sql.warehouse.dir': 's3://lake/killed' };
    await using session = await sessionWith(own);
    await session.run(OLD_TABLE);

    let completions = 0;
    const driver = startDriver(['sql', '-e', OVERWRITE], own);
    proxy.fault = (request) => {
      if (!isCompletion(request) || ++completions < 3) return undefined;
      driver.kill();
      return 'hang';
    };
    expect(await driver.ended).toBe('SIGKILL');
    proxy.fault = () => undefined;

    expect(await session.run(SUMMARY)).toEqual([[30n, 29n]]);
    expect(await session.run('INSERT INTO t VALUES (0, 0)', SUMMARY)).toEqual([[31n, 29n]]);
    expect(await uploadsIn('killed')).toEqual([]);
  });

  test("is signed for with the environment's key, and passes over the markers of folders", async () => {
    await s3.client.send(new PutObjectCommand({ Bucket, Key: 'marked/', Body: '', ContentLength: 0 }));
    await s3.client.send(new PutObjectCommand({ Bucket, Key: 'marked/a.csv', Body: '1\n' }));
    const keyless = Object.fromEntries(Object.entries<string>(conf).filter(([key]) => !key.endsWith('.key')));
    const env = { AWS_ACCESS_KEY_ID: 'ambient', AWS_SECRET_ACCESS_KEY: 'testing', AWS_PROFILE: '' };
    await startDriver(['sql', '-e', 'SELECT * FROM csv.`s3://lake/marked`'], keyless, env).ended;

    expect(proxy.requests.at(-1).url).toContain('marked/a.csv');
    expect(proxy.requests.at(-1).headers.authorization).toContain('Credential=ambient/');
  });

  test.each([
    ['s3://lake/nothing', {}, /PATH_NOT_FOUND/],
    ['s3://no-bucket/x', {}, /s3:..no-bucket.x: The specified bucket does not exist/],
    ['s3://key:secret@lake/x', {}, /^(?!.*secret).*credentials belong in settings/],
    [
      's3://lake/silent',
      { 'spark.ringside.stores.timeout': '100ms', 'spark.ringside.stores.attempts': '2' },
      /Cannot look at s3:..lake.silent: .*timed out/,
    ],
  ])('says what is wrong with %s', async (url, more, message) => {
    proxy.fault = (request) => (request.url.includes('silent') ? 'hang' : undefined);
    await using session = await sessionWith({ ...conf, ...more });
    await expect(session.spark.read.parquet(url)).rejects.toThrow(message);
  });
});
