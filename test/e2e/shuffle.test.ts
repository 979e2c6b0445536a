import { beforeAll, expect, it } from '@jest/globals';

import { sampled, slow } from '../sampling.ts';
import { attach, expectedSiteTotals, LOCAL_SSD, type SiteTotal } from '../testbed/index.ts';
import { Job } from './harness/job.ts';
import { PLAIN_NAMESPACE } from './harness/places.ts';
import { HOST_PATH, READ_ONLY_HOST_PATH } from './harness/release.ts';
import { script, SITE_TOTALS } from './harness/script.ts';

const testbed = await attach();
const { namespace } = testbed.ring;

const DATA_FILE = /shuffle-\d+-\d+-\d+\.data/;
const INDEX_FILE = /shuffle-\d+-\d+-\d+\.index/;
const RESIDUES = 'SELECT id % 50 AS residue, count(*) AS n FROM range(100000) GROUP BY id % 50';

/** Runs a query's last stage a task at a time and pauses after the first, when most of its shuffle is still unread. */
function pausingMidShuffle(query: string): object {
  return {
    script: script(`
      const rows = [];
      for await (const row of (await spark.sql(${JSON.stringify(query)})).toLocalIterator()) {
        if (rows.push(row) === 1) await pause('shuffled');
      }
      answer(rows);`),
    conf: {
      'spark.sql.adaptive.coalescePartitions.minPartitionSize': '1',
      'spark.sql.adaptive.advisoryPartitionSizeInBytes': '1',
    },
  };
}

beforeAll(async () => {
  for (const node of testbed.nodes) {
    await testbed.onNode(node, ['install', '--directory', '--mode=1777', HOST_PATH]);
    await testbed.onNode(node, ['install', '--directory', '--mode=755', READ_ONLY_HOST_PATH]);
  }
});

async function crash(job: Job, pod: string): Promise<void> {
  // The exec ends with the container, in one way or another.
  await job.kubectl('exec', pod, '--', 'sh', '-c', 'kill -INT 1').catch(() => undefined);
  await job.until('the executor has failed', ({ executors }) => executors?.failed === 1);
}

/** Only of this Job's executors: the ring is shared with other tests. */
async function drain(job: Job, pod: string): Promise<void> {
  const node = await job.kubectl('get', 'pod', pod, '--output=jsonpath={.spec.nodeName}');
  const selector = `--pod-selector=ringside.dev/job=${job.name},ringside.dev/role=executor`;
  await testbed
    .kubectl(['drain', node, selector, '--delete-emptydir-data'])
    .finally(() => testbed.kubectl(['uncordon', node]));
}

const fates = [
  { fate: 'is on a node that is drained', befall: drain, readsAgain: false },
  { fate: 'crashes', befall: crash, readsAgain: true },
];

it.each(sampled(fates, 2))(
  'keeps shuffle files on the local volume, and gives the same answer when their executor $fate',
  async ({ befall, readsAgain }) => {
    await using job = await Job.apply(testbed, namespace, 'lost-executor', {
      ...pausingMidShuffle(SITE_TOTALS),
      ring: 'metrics',
      executors: { max: 3 },
      shuffle: { storageClass: LOCAL_SSD, size: '1Gi' },
    });
    const paused = await job.pausedAt('shuffled');

    const holders = [];
    for (const { metadata } of await job.executors()) {
      // One that has only just been asked for has no volume yet.
      const files = await testbed.volumeFiles(namespace, `${metadata?.name}-shuffle`).catch(() => []);
      const bytes = files.filter(({ path }) => DATA_FILE.test(path)).reduce((sum, file) => sum + file.bytes, 0);
      holders.push({ pod: metadata?.name ?? '', bytes, paths: files.map(({ path }) => path) });
    }
    const [largest] = holders.sort((a, b) => b.bytes - a.bytes);
    expect(largest?.bytes).toBeGreaterThan(0);
    expect(largest?.paths).toContainEqual(expect.stringMatching(INDEX_FILE));

    const { metrics: before } = await job.until('the status counts the map tasks', ({ progress }) =>
      /^(\d+)\/\1$/.test(progress!),
    );
    await befall(job, largest!.pod);
    await paused.resume();
    const { metrics: after } = await job.completes();

    const [totals] = (await job.answers()) as [SiteTotal[]];
    expect(totals.sort((a, b) => a.site.localeCompare(b.site))).toEqual(expectedSiteTotals());
    // Only map tasks read Cassandra.
    expect(after!.localBytes + after!.remoteBytes > before!.localBytes + before!.remoteBytes).toBe(readsAgain);
  },
);

slow("uses an allowed host path, in a folder of the Job's namespace, and leaves no file there", async () => {
  const onNodes = async () => {
    const find = ['find', HOST_PATH, '-ignore_readdir_race', '-type', 'f'] as const;
    return (await Promise.all(testbed.nodes.map((node) => testbed.onNode(node, find)))).join('');
  };
  await using job = await Job.apply(testbed, namespace, 'on-host', {
    ...pausingMidShuffle(RESIDUES),
    executors: { max: 2 },
    shuffle: { hostPath: HOST_PATH },
  });

  const paused = await job.pausedAt('shuffled');
  expect(await onNodes()).toMatch(new RegExp(`^${HOST_PATH}/${namespace}/.*${DATA_FILE.source}$`, 'm'));

  await paused.resume();
  await job.completes();
  await job.delete();
  expect(await onNodes()).toBe('');
});

slow('uses an emptyDir with a size limit by default', async () => {
  await using job = await Job.apply(testbed, PLAIN_NAMESPACE, 'in-empty-dir', {
    ...pausingMidShuffle(RESIDUES),
    executors: { max: 2 },
  });
  const paused = await job.pausedAt('shuffled');

  let files = '';
  for (const { metadata, spec } of await job.executors()) {
    expect(spec?.volumes).toContainEqual({ name: 'shuffle', emptyDir: { sizeLimit: '10Gi' } });
    const mount = spec?.containers[0]?.volumeMounts?.find(({ name }) => name === 'shuffle');
    files += await job.kubectl('exec', metadata!.name!, '--', 'ls', '-R', mount!.mountPath).catch(() => '');
  }
  expect(files).toMatch(DATA_FILE);

  await paused.resume();
  await job.completes();
  const [rows] = (await job.answers()) as [{ n: number }[]];
  expect(rows.map(({ n }) => n)).toEqual(Array(50).fill(2000));
});

slow('fails the Job, with their last words, when executors keep failing on a disk that they cannot write', async () => {
  await using job = await Job.apply(testbed, namespace, 'bad-disk', {
    sql: RESIDUES,
    executors: { max: 1, maxFailures: 1 },
    shuffle: { hostPath: READ_ONLY_HOST_PATH },
  });

  const { message, executors, driverPod } = await job.reaches('TooManyExecutorFailures');
  expect(message).toContain('permission denied');
  expect(executors).toMatchObject({ failed: 2, created: 2 });
  await job.kubectl('wait', `pod/${driverPod}`, '--for=jsonpath={.status.phase}=Failed', '--timeout=120s');
});
