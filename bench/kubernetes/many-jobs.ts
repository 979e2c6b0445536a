/**
 * Many Jobs at once against the real API server. Their pods name a scheduler that does not exist, so they are objects and
 * never processes: what is measured is the operator. Its peer is the client that applies the Jobs, which does one write for each.
 */
import { setTimeout as sleep } from 'node:timers/promises';

import { KubeConfig } from '@kubernetes/client-node';

import { Client } from '../../operator/kube/client.ts';
import { Connection } from '../../operator/kube/connection.ts';
import { jobs, pods } from '../../operator/kube/resources.ts';
import { installOrUpgrade, OPERATOR_NAMESPACE, restartOperator } from '../../test/e2e/harness/release.ts';
import { attach, type Testbed, waitFor } from '../../test/testbed/index.ts';

const NAMESPACE = 'bench-many-jobs';
const JOBS = 1000;
const APPLIED_AT_ONCE = 32;
const QUIET_SECONDS = 30;

const seconds = (since: number) => (performance.now() - since) / 1000;

async function operatorFacts(testbed: Testbed): Promise<{ writes: number; peakMegabytes: number }> {
  const inOperator = (...command: string[]) =>
    testbed.kubectl(['exec', `--namespace=${OPERATOR_NAMESPACE}`, 'deployment/ringside-operator', '--', ...command]);
  const metrics = await testbed.kubectl([
    'get',
    `--raw=/api/v1/namespaces/${OPERATOR_NAMESPACE}/services/ringside-operator:metrics/proxy/metrics`,
  ]);

  const counts = metrics.matchAll(/^ringside_operator_api_requests_total\{method="(?!GET).*\} (\d+)$/gm);
  const peakKibibytes = Number(/VmHWM:\s*(\d+)/.exec(await inOperator('cat', '/proc/1/status'))?.[1]);
  return {
    writes: counts.reduce((sum, [, count]) => sum + Number(count), 0),
    peakMegabytes: (peakKibibytes * 1024) / 1e6,
  };
}

async function applyAll(client: Client): Promise<void> {
  const names = Array.from({ length: JOBS }, (_, index) => `job-${index}`).values();
  const spec = { sql: 'SELECT 1', schedulerName: 'none' };
  const applier = async () => {
    for (const name of names) await client.create(jobs, NAMESPACE, { metadata: { name }, spec });
  };
  await Promise.all(Array.from({ length: APPLIED_AT_ONCE }, applier));
}

async function allDriversMade(client: Client, version: string): Promise<void> {
  const seen = new Set<string>();
  while (seen.size < JOBS) {
    for await (const { type, object } of client.watch(
      pods,
      { namespace: NAMESPACE },
      version,
      AbortSignal.timeout(600_000),
    )) {
      const { name, resourceVersion } = (object as { metadata: { name: string; resourceVersion: string } }).metadata;
      version = resourceVersion;
      if (type === 'ADDED' && seen.add(name).size === JOBS) return;
    }
  }
}

export async function manyJobs(): Promise<void> {
  const testbed = await attach();
  await installOrUpgrade(testbed);
  await restartOperator(testbed);
  await testbed.kubectl(['create', 'namespace', NAMESPACE]);
  await waitFor('the operator to lead', () => operatorFacts(testbed));

  const config = new KubeConfig();
  config.loadFromFile(testbed.kubeconfig);
  const connection = new Connection(config);
  const client = new Client(connection);
  try {
    const { resourceVersion } = await client.listing(pods, { namespace: NAMESPACE });
    const before = await operatorFacts(testbed);
    const start = performance.now();
    const [applied, made] = await Promise.all([
      applyAll(client).then(() => seconds(start)),
      allDriversMade(client, resourceVersion).then(() => seconds(start)),
    ]);

    await waitFor(
      'every status to name its driver',
      async () => (await client.list(jobs, { namespace: NAMESPACE })).every(({ status }) => status?.driverPod),
      { intervalMs: 5000, timeoutMs: 600_000 },
    );
    const settled = await operatorFacts(testbed);
    await sleep(QUIET_SECONDS * 1000);
    const later = await operatorFacts(testbed);

    console.log(
      `${JOBS} Jobs applied in ${applied.toFixed(1)} s; all driver pods made after ${made.toFixed(1)} s (${(made / applied).toFixed(1)}x)`,
    );
    console.log(
      `operator: ${((settled.writes - before.writes) / JOBS).toFixed(1)} writes for each Job, ${later.writes - settled.writes} in the next ${QUIET_SECONDS} s; peak memory ${later.peakMegabytes.toFixed(0)} MB`,
    );
  } finally {
    connection.close();
    await testbed.kubectl(['delete', 'namespace', NAMESPACE, '--timeout=20m']);
  }
}
