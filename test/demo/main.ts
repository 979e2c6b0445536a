/** `make demo`: the whole path of a job, on a testbed that is up. */
import { readFile } from 'node:fs/promises';
import { isDeepStrictEqual } from 'node:util';

import type { JobStatus } from '../../operator/api/job-status.ts';
import { attach, expectedSiteTotals, managedRing, PRODUCT_IMAGE, type SiteTotal } from '../testbed/index.ts';
import { follow } from './follow.ts';
import { fillRing, RING, startRing } from './ring.ts';
import { heading, print, printTable, Shell } from './terminal.ts';

const JOB = 'site-totals';

const testbed = await attach();
const ring = managedRing('demo', RING);
const shell = new Shell(testbed);
const inNamespace = ['-n', ring.namespace];

async function showCluster(): Promise<void> {
  heading(1, 'A Kubernetes cluster');
  await shell.kubectl('get', 'nodes');
}

async function install(): Promise<void> {
  heading(2, 'Install Ringside');
  const [repository, tag] = PRODUCT_IMAGE.split(':');
  // A cluster that was left running may have it from an earlier run.
  const installed = (await testbed.helm(['list', '-n', 'ringside', '--short'])).includes('ringside');
  const release = ['ringside', 'charts/ringside', '-n', 'ringside', '--create-namespace'];
  await shell.helm(
    installed ? 'upgrade' : 'install',
    ...release,
    '--set',
    `image.repository=${repository},image.tag=${tag}`,
    '--wait',
    '--hide-notes',
  );
}

async function runRing(): Promise<void> {
  heading(3, 'The operator runs a Cassandra ring, and starts its nodes one at a time');
  await startRing(testbed, ring);
  await shell.kubectl('get', ...inNamespace, 'ring');
  await shell.kubectl(
    'get',
    'pods',
    ...inNamespace,
    '-o',
    'custom-columns=POD:.metadata.name,STATUS:.status.phase,NODE:.spec.nodeName',
  );
  await fillRing(ring);
}

async function apply(): Promise<void> {
  heading(4, 'Apply a Job');
  print(`\n${await readFile(new URL(`../../examples/${JOB}.yaml`, import.meta.url), 'utf8')}`);
  await testbed.kubectl(['delete', ...inNamespace, 'rjob', JOB, '--ignore-not-found', '--cascade=foreground']);
  await shell.kubectl('apply', ...inNamespace, '-f', `examples/${JOB}.yaml`);
}

async function watch(): Promise<JobStatus> {
  heading(5, "Executors come to the replicas' nodes while tasks wait, and go when the work is done");
  const status = await follow(testbed, ring, JOB);
  await shell.kubectl('get', ...inNamespace, 'rjob', JOB);
  if (status.phase !== 'Complete') throw new Error(`The Job failed: ${status.message}`);
  return status;
}

async function showResult({ metrics }: JobStatus): Promise<void> {
  heading(6, 'The totals, read back with the plain Cassandra driver');
  await using connection = await ring.connect();
  const { rows } = await connection.client.execute('SELECT site, readings, total FROM iot.site_totals');
  const totals = rows
    .map((row): SiteTotal => ({ site: row.site, readings: Number(row.readings), total: row.total }))
    .sort((a, b) => a.site.localeCompare(b.site));

  printTable(
    ['site', 'readings', 'total'],
    totals.map(({ site, readings, total }) => [site, String(readings), total.toFixed(2)]),
  );
  if (!isDeepStrictEqual(totals, expectedSiteTotals()))
    throw new Error('They differ from the totals of the generated readings.');
  print('\nThey equal the totals computed from the generated readings.');

  const { localBytes = 0, remoteBytes = 0, localReadPercent } = metrics ?? {};
  const megabytes = (bytes: number) => `${(bytes / 1e6).toFixed(1)} MB`;
  print(
    `Read from a replica on the same node: ${localReadPercent}% (${megabytes(localBytes)} of ${megabytes(localBytes + remoteBytes)}).`,
  );
}

try {
  await showCluster();
  await install();
  await runRing();
  await apply();
  await showResult(await watch());
} catch (error) {
  console.error(`\nThe demo failed. ${error instanceof Error ? error.message : String(error)}`);
  process.exitCode = 1;
}
