/** The seeds that lose a node of the testbed's cluster, by stopping every packet to and from it. */
import { isDeepStrictEqual } from 'node:util';

import type { V1PodList } from '@kubernetes/client-node';

import { Job } from '../e2e/harness/job.ts';
import { installOrUpgrade, OPERATOR_NAMESPACE, restrictedNamespace } from '../e2e/harness/release.ts';
import { script } from '../e2e/harness/script.ts';
import { attach, Hopeless, LOCAL_SSD, type Testbed, waitFor } from '../testbed/index.ts';
import { Dice } from './dice.ts';
import { byFirst, KEYS, ROWS, totals } from './totals.ts';
import { RIGHT_ANSWER, type Verdict } from './verdict.ts';

const NAMESPACE = 'chaos';
const BOUND_MS = 420_000;
const FAULTS = ["lose an executor's Kubernetes node", "lose the driver's Kubernetes node"] as const;

const workloads = {
  'sql-group': `(await spark.sql('SELECT id % ${KEYS} AS key, count(*) AS n, sum(id) AS total FROM range(0, ${ROWS}, 1, 12) GROUP BY 1'))`,
  'rdd-group': `spark.sparkContext.range(0, ${ROWS}, 1, 12).map((id) => [id % ${KEYS}, id]).groupByKey(4)
    .map(([key, ids]) => [key, ids.length, ids.reduce((a, b) => a + b)])`,
};

/** Kubernetes waits five minutes for a node, unless a pod says otherwise. */
const tolerations = ['unreachable', 'not-ready'].map((state) => ({
  key: `node.kubernetes.io/${state}`,
  operator: 'Exists',
  effect: 'NoExecute',
  tolerationSeconds: 1,
}));

/** Pauses at a row that leaves some of the shuffle unread. */
function specOf(workload: string, pauseAt: number): object {
  return {
    script: script(`
      const rows = [];
      for await (const row of ${workloads[workload]}) {
        if (rows.push(Object.values(row)) === ${pauseAt}) await pause('shuffled');
      }
      answer(rows);`),
    retry: { backoff: '1s' },
    driver: { tolerations },
    executors: { min: 2, max: 2, tolerations },
    shuffle: { storageClass: LOCAL_SSD, size: '1Gi' },
    conf: {
      'spark.network.timeout': '10s',
      'spark.sql.shuffle.partitions': '4',
      'spark.sql.adaptive.coalescePartitions.minPartitionSize': '1',
      'spark.sql.adaptive.advisoryPartitionSizeInBytes': '1',
    },
  };
}

async function isolate(testbed: Testbed, node: string): Promise<AsyncDisposable> {
  const change = async (verb: '--insert' | '--delete') => {
    for (const rule of ['PREROUTING --in-interface eth0', 'POSTROUTING --out-interface eth0'])
      await testbed.onNode(node, ['iptables', '--wait', '--table=mangle', verb, ...rule.split(' '), '-j', 'DROP']);
  };
  await change('--insert');
  return { [Symbol.asyncDispose]: () => change('--delete') };
}

async function podsIn(testbed: Testbed, namespace: string) {
  return (await testbed.get<V1PodList>(['pods', `--namespace=${namespace}`])).items;
}

/** A node whose executor holds shuffle files, and which does not have the driver. */
async function holderBesides(testbed: Testbed, job: Job, driverNode: string): Promise<string | undefined> {
  for (const { metadata, spec } of await job.executors()) {
    const files = await testbed.volumeFiles(NAMESPACE, `${metadata!.name}-shuffle`).catch(() => []);
    if (spec!.nodeName !== driverNode && files.some(({ path }) => path.endsWith('.data'))) return spec!.nodeName;
  }
  return undefined;
}

export async function prepareCluster(): Promise<Testbed> {
  const testbed = await attach();
  await installOrUpgrade(testbed);
  await testbed.apply(restrictedNamespace(NAMESPACE));
  return testbed;
}

/** Gives nothing if no node was fit to be the victim. */
async function tryOnce(testbed: Testbed, seed: number): Promise<Verdict | undefined> {
  const dice = new Dice(seed);
  const fault = FAULTS[seed % FAULTS.length]!;
  const workload = dice.among(Object.keys(workloads), 'workload');
  const hitsDriver = fault === FAULTS[1];

  // The operator is no part of this fault.
  const operatorNodes = (await podsIn(testbed, OPERATOR_NAMESPACE)).map(({ spec }) => spec!.nodeName!);
  await testbed.kubectl(['cordon', ...operatorNodes]);
  await using job = await Job.apply(
    testbed,
    NAMESPACE,
    `seed-${seed}`,
    specOf(workload, 1 + dice.below(KEYS / 4, 'row')),
  );
  const paused = await job.pausedAt('shuffled').finally(() => testbed.kubectl(['uncordon', ...operatorNodes]));

  const { driverPod } = (await job.object()).status!;
  const driverNode = await job.kubectl('get', 'pod', driverPod!, '--output=jsonpath={.spec.nodeName}');
  const victim = hitsDriver ? driverNode : await holderBesides(testbed, job, driverNode);
  if (!victim) return undefined;

  const since = performance.now();
  await using _isolation = await isolate(testbed, victim);
  const patience = { timeoutMs: BOUND_MS, intervalMs: 1000 };
  const statusWhen = (what: string, holds: (status) => unknown) =>
    waitFor(what, () => job.object().then(({ status }) => (holds(status) ? status : undefined)), patience);

  if (hitsDriver) await statusWhen('another driver', (status) => (status.driverPod ?? driverPod) !== driverPod);
  await (hitsDriver ? await job.pausedAt('shuffled') : paused).resume();
  const status = await statusWhen('the end of the Job', ({ completionTime }) => completionTime);
  const seconds = (performance.now() - since) / 1000;

  const [answer = []] = (await job.answers()) as unknown[][][];
  const proof = hitsDriver
    ? status.pastAttempts?.map(({ reason }) => `an attempt ended with ${reason}`).at(0)
    : /Executor \d+ was lost[^"]*/.exec(await job.log())?.[0];
  const violations = [
    status.reason !== 'Succeeded' && `It failed: ${status.message}`,
    status.reason === 'Succeeded' && !isDeepStrictEqual(byFirst(answer), totals) && 'The answer is wrong.',
    !proof && 'Nothing shows that the fault struck.',
  ].filter((violation) => violation !== false);

  const outcome = status.reason === 'Succeeded' ? RIGHT_ANSWER : status.reason!;
  return { seed, fault, workload, outcome, story: `isolated ${victim}; ${proof}`, violations, seconds };
}

/** Once the node is back and the Job is deleted, no pod, claim or volume may be left. */
export async function runClusterTrial(testbed: Testbed, seed: number): Promise<Verdict> {
  const verdict = await waitFor(
    'a Job that is spread over the nodes',
    async () => {
      await testbed.kubectl(['wait', 'nodes', '--all', '--for=condition=Ready', '--timeout=180s']);
      return tryOnce(testbed, seed).catch((error) => {
        throw new Hopeless(`Seed ${seed}: ${error.message}`, { cause: error });
      });
    },
    { timeoutMs: BOUND_MS },
  );

  const isClear = async () => {
    const left = await testbed.kubectl(['get', 'pods,pvc', '--output=name', `--namespace=${NAMESPACE}`]);
    const claims = await testbed.kubectl(['get', 'pv', '--output=jsonpath={.items[*].spec.claimRef.namespace}']);
    return left.trim() === '' && !claims.split(' ').includes(NAMESPACE);
  };
  const leftovers = await waitFor('its pods and volumes to go', isClear).then(
    () => [],
    (error) => [error.message],
  );
  return { ...verdict, violations: [...verdict.violations, ...leftovers] };
}
