/** The formats on S3, where a local copy of a file has only the ranges that were asked for. */
import { afterAll, beforeAll, expect, test } from '@jest/globals';

import { startS3 } from '../../testbed/stores/s3.ts';
import { counted } from '../metrics.ts';
import { sessionWith } from '../stores/contract.ts';
import { arrays, inPieces } from './session.fixture.ts';

let s3, session;

beforeAll(async () => {
  s3 = await startS3('formats');
  session = await sessionWith(s3.conf);
}, 600_000);
afterAll(async () => {
  await session?.spark.stop();
  await s3?.stop();
});

test('of Parquet, only the wanted columns of the wanted row groups are fetched', async () => {
  const { spark, run } = session;
  const url = `${s3.url}/wide`;
  // The kernel writes a Bloom filter for `kind`, and consults it.
  const rows = "SELECT id, concat('k', id % 50) kind, md5(string(id)) note FROM range(0, 400000, 1, 1)";
  await run(`INSERT OVERWRITE DIRECTORY '${url}' USING parquet ${rows}`);
  const [[stored]] = await run(`SELECT sum(bytes) FROM parquet_metadata.\`${url}\``);

  const query = `SELECT count(*), min(id) FROM parquet.\`${url}\` WHERE kind = 'k7' AND id BETWEEN 130000 AND 139999`;
  const { result, rowGroupsSkipped, storeBytesFetched } = await counted(spark, () => run(query));
  expect([result, rowGroupsSkipped]).toEqual([[[200n, 130_007n]], 3]);
  expect(storeBytesFetched).toBeLessThan(Number(stored) / 5);
  expect(await run(`SELECT count(*) FROM parquet.\`${url}\``)).toEqual([[400_000n]]);
});

test('a footer of Parquet that is larger than the first fetch is read whole', async () => {
  const { spark } = session;
  const columns = Array.from({ length: 1500 }, (_unused, index) => `repeat('x', 200) || ${index} AS c${index}`);
  await (await spark.sql(`SELECT ${columns.join()}`)).write.parquet(`${s3.url}/footer`);
  expect(await arrays((await spark.read.parquet(`${s3.url}/footer`)).selectExpr('right(c7, 2)'))).toEqual([['x7']]);
});

test.each(['csv', 'json', 'avro', 'arrow'])('%s is written, and read in pieces', async (format) => {
  const { spark } = session;
  const url = `${s3.url}/${format}`;
  await spark.range(0, 10_000, 1, 1).selectExpr('int(id) id', 'md5(string(id)) note').write.format(format).save(url);

  const df = await spark.read.format(format).schema('id INT, note STRING').load(url);
  const { rows, tasks } = await inPieces(spark, 100_000, df.select('id'));
  expect([rows.flat(), tasks > 1]).toEqual([[...Array(10_000).keys()], true]);
});
