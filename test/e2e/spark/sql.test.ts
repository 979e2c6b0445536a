import { afterAll, expect, it } from '@jest/globals';

import { slow } from '../../sampling.ts';
import { attach, expectedSiteTotals } from '../../testbed/index.ts';
import { Job } from '../harness/job.ts';
import { SITE_TOTALS } from '../harness/script.ts';
import { applySpark, QUICK_CONF } from './harness.ts';

const testbed = await attach();
const { namespace } = testbed.ring;

afterAll(() => testbed.kubectl(['delete', 'pvc/spark-files', '--ignore-not-found', `--namespace=${namespace}`]));

/** The cells of the tables in a driver's log, headings included. */
async function rowsOf(job: Job): Promise<string[][]> {
  const lines = (await job.log()).match(/^\|.*\|$/gm) ?? [];
  return lines.map((line) =>
    line
      .slice(1, -1)
      .split(/ *\|/)
      .map((cell) => cell.trim()),
  );
}

it('gives the same rows for one SQL manifest under both runtimes, and shows the password to nobody', async () => {
  const spec = {
    ring: 'metrics',
    sql: `
      ${SITE_TOTALS} ORDER BY site; -- a comment; not a statement
      SELECT 'é;' AS \`a;b\`, current_timezone() AS zone; SET spark.sql.ansi.enabled`,
    executors: { initial: 1, max: 1, coreRequest: '250m' },
    shuffle: { storageClass: 'local-ssd', size: '1Gi' },
    conf: QUICK_CONF,
  };
  const totals = expectedSiteTotals();
  const expected = [
    ['site', 'readings', 'total'],
    ...totals.map(({ site, readings, total }) => [
      site,
      `${readings}`,
      Number.isInteger(total) ? `${total}.0` : `${total}`,
    ]),
    ['a;b', 'zone'],
    ['é;', 'UTC'],
    ['key', 'value'],
    ['spark.sql.ansi.enabled', 'true'],
  ];

  await using native = await Job.apply(testbed, namespace, 'on-native', { ...spec, runtime: 'native' });
  await using spark = await Job.apply(testbed, namespace, 'on-spark', { ...spec, runtime: 'spark' });

  await spark.until('its executor runs', ({ executors }) => executors?.running === 1);
  const pods = await spark.kubectl('get', 'pods', '--selector=ringside.dev/job=on-spark', '--output=json');
  const [executor] = await spark.executors();
  const commandLines = await Promise.all(
    ['on-spark-1-driver', 'on-spark-1-exec-1'].map((pod) => spark.kubectl('exec', pod, '--', 'cat', '/proc/1/cmdline')),
  );
  const { env, volumeMounts } = executor?.spec?.containers[0] ?? {};
  const disk = volumeMounts?.find(
    ({ mountPath }) => mountPath === env?.find(({ name }) => name === 'SPARK_LOCAL_DIRS')?.value,
  );
  expect(executor?.spec?.volumes?.find(({ name }) => name === disk?.name)).toMatchObject({
    ephemeral: { volumeClaimTemplate: { spec: { storageClassName: 'local-ssd' } } },
  });
  expect(executor?.spec).toMatchObject({
    automountServiceAccountToken: false,
    containers: [{ resources: { limits: { memory: '1Gi' } } }],
  });
  expect(commandLines[1]).toContain('-Dspark.network.crypto.enabled=true');

  await native.completes();
  const { executors, metrics, progress } = await spark.completes();
  expect(await rowsOf(native)).toEqual(expected);
  expect(await rowsOf(spark)).toEqual(expected);
  expect(executors).toMatchObject({ created: 1, peak: 1, failed: 0 });
  expect(metrics?.shuffleBytes).toBeGreaterThan(0);
  expect(progress).toMatch(/^([1-9]\d*)\/\1$/);

  const { password } = await testbed.ring.credentials();
  const key = await spark.kubectl('get', 'secret', 'on-spark-1-launch', '--output=jsonpath={.data.secret}');
  const visible = [pods, ...commandLines, await spark.log(), await spark.kubectl('get', 'configmaps', '--output=json')];
  for (const secret of [password, key, atob(key)]) expect(visible.join()).not.toContain(secret);
});

slow(
  'inserts into the ring by position, and has the formats for which the native runtime sends users to it',
  async () => {
    await using ring = await testbed.ring.connect();
    await ring.client.execute('TRUNCATE iot.site_totals');

    const written = (format: string, compression: string) =>
      `INSERT OVERWRITE DIRECTORY '/data/${format}' USING ${format} OPTIONS (compression '${compression}') SELECT id FROM range(1, 101);`;
    await testbed.apply({
      apiVersion: 'v1',
      kind: 'PersistentVolumeClaim',
      metadata: { namespace, name: 'spark-files' },
      spec: {
        storageClassName: 'local-ssd',
        accessModes: ['ReadWriteOnce'],
        resources: { requests: { storage: '1Gi' } },
      },
    });

    await using job = await applySpark(testbed, namespace, 'writer', {
      ring: 'metrics',
      sql: `
      INSERT INTO cassandra.iot.site_totals VALUES ('nowhere', 2, 0.5);
      INSERT INTO cassandra.iot.site_totals SELECT 'swapped', 3 AS total, 4 AS readings;
      INSERT INTO cassandra.iot.site_totals (total, site) VALUES (1.5D, 'named');
      ${written('orc', 'zlib')} ${written('json', 'bzip2')} ${written('avro', 'bzip2')}
      SELECT sum(id) AS total FROM (FROM orc.\`/data/orc\` SELECT * UNION ALL FROM json.\`/data/json\` SELECT * UNION ALL FROM avro.\`/data/avro\` SELECT *)`,
      volumes: [{ mountPath: '/data', persistentVolumeClaim: { claimName: 'spark-files' } }],
    });
    await job.completes();

    expect(await rowsOf(job)).toEqual([['total'], [`${3 * 5050}`]]);
    const { rows } = await ring.client.execute('SELECT site, total FROM iot.site_totals');
    const totals = Object.fromEntries(rows.map(({ site, total }) => [site as string, total as number]));
    expect(totals).toEqual({ nowhere: 0.5, swapped: 4, named: 1.5 });
  },
);
