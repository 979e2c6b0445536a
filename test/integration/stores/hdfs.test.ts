import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';

import { Settings } from '../../../engine/config/settings.ts';
import { readText, storeOf } from '../../../engine/stores/index.ts';
import { freePort } from '../../testbed/host/free-port.ts';
import { startHdfs } from '../../testbed/stores/hdfs.ts';
import { testCache, testStore } from './contract.ts';

let hdfs;
beforeAll(async () => (hdfs = await startHdfs()), 600_000);
afterAll(() => hdfs?.stop());

describe('HDFS', () => {
  testStore(() => hdfs);
  testCache(() => hdfs);

  test('is reached by an hdfs:// path, through the name node that answers', async () => {
    const addresses = `127.0.0.1:${await freePort()},127.0.0.1:${hdfs.port}`;
    const settings = Settings.defaults.with({ ...hdfs.conf, 'spark.hadoop.dfs.namenode.http-address': addresses });
    await (await storeOf('hdfs://service', settings)).write('hdfs://service/named', 'text');
    expect(await readText(await storeOf(hdfs.url, settings), `${hdfs.url}/named`)).toBe('text');
  });

  test('says whom it refuses', async () => {
    const store = await storeOf(hdfs.url, Settings.defaults.with({ 'spark.ringside.hdfs.user': 'guest' }));
    await expect(store.write(`${hdfs.url}/forbidden`, 'x')).rejects.toThrow(
      /Cannot write .*Permission denied: user=guest/,
    );
  });
});
