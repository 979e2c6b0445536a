/** The operator and its chart under faults. These tests follow on from each other: they replace the shared release, and put it back. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';

import { afterAll, expect, it } from '@jest/globals';

import { scratchFolder } from '../integration/scratch.ts';
import { slow } from '../sampling.ts';
import { attach, waitFor } from '../testbed/index.ts';
import { operatorCommand } from '../testbed/operator.ts';
import { Job } from './harness/job.ts';
import { PLAIN_NAMESPACE } from './harness/places.ts';
import { installOrUpgrade, OPERATOR_NAMESPACE, uninstall } from './harness/release.ts';
import { answerWith, script } from './harness/script.ts';

const testbed = await attach();
const scratch = scratchFolder();
const ofOperator = (...args: string[]) => testbed.kubectl([`--namespace=${OPERATOR_NAMESPACE}`, ...args]);

const SUM = answerWith('SELECT sum(id) AS n FROM range(1, 101)');
const held = { script: script(`${SUM} await pause('between'); ${SUM}`), executors: { max: 1 } };

// The operator that later tests see has logged nothing of these faults.
afterAll(() => installOrUpgrade(testbed));

/** The scheduler leaves an Event for each pod that it places, even one that has since gone. */
async function expectOneRun(job: Job, answers: number): Promise<void> {
  expect(await job.completes()).toMatchObject({ attempt: 1, executors: { created: 1, failed: 0 } });
  expect(await job.answers()).toEqual(Array(answers).fill([{ n: 5050 }]));

  const placed = await job.kubectl(
    'get',
    'events',
    '--field-selector=reason=Scheduled',
    '--output=jsonpath={.items[*].involvedObject.name}',
  );
  expect(
    placed
      .split(' ')
      .filter((pod) => pod.startsWith(`${job.name}-`))
      .sort(),
  ).toEqual([`${job.name}-1-driver`, `${job.name}-1-exec-1`]);
  expect((await job.events('Succeeded')).length).toBeLessThanOrEqual(1);
}

const unique = (name: string) => `${name}-${Date.now().toString(36)}`;

const BRIEF = unique('brief');

it('keeps the CRDs and the Jobs when it is uninstalled, and a driver that ends meanwhile is kept although it is deleted', async () => {
  const job = await Job.apply(testbed, PLAIN_NAMESPACE, BRIEF, { script: script("await pause('held');") });
  const paused = await job.pausedAt('held');
  await uninstall(testbed);

  await paused.resume();
  await job.kubectl('wait', `pod/${BRIEF}-1-driver`, '--for=jsonpath={.status.phase}=Succeeded', '--timeout=120s');
  await job.kubectl('delete', `pod/${BRIEF}-1-driver`, '--wait=false');
  expect((await job.object()).status?.phase).toBe('Running');
});

(testbed.besidePods ? slow : it.skip)('runs a Job once although it is killed after every write', async () => {
  await uninstall(testbed);
  const job = await Job.apply(testbed, PLAIN_NAMESPACE, unique('harried'), {
    script: script(SUM),
    executors: { max: 1 },
  });
  const [file, ...args] = operatorCommand(testbed, [`--namespace=${PLAIN_NAMESPACE}`, '--log-level=error']);
  const env = { ...process.env, NODE_OPTIONS: `--import=${new URL('harness/die-after-write.js', import.meta.url)}` };

  const writes: string[] = [];
  while (!writes.some((write) => write.startsWith('PATCH') && write.includes(`${job.name}-1-driver`))) {
    const operator = spawn(file, args, { env, stdio: ['ignore', 'pipe', 'inherit'], timeout: 120_000 });
    const [write, [, signal]] = await Promise.all([text(operator.stdout), once(operator, 'exit')]);
    expect(signal).toBe('SIGKILL');
    writes.push(write);
  }

  expect(writes.flatMap((write) => /^POST .*\/(secrets|pods)\b/.exec(write)?.[1] ?? [])).toEqual([
    'secrets',
    'pods',
    'pods',
  ]);
  await expectOneRun(job, 1);
  await job.delete();
});

it('upgrades the CRDs, passes its own test, and has no rights beyond the namespaces that it is given', async () => {
  const earlier = scratch.path('ringside');
  cpSync('charts/ringside', earlier, { recursive: true, filter: (path) => !path.endsWith('definitions') });
  cpSync('crds', `${earlier}/definitions`, { recursive: true });
  const definition = `${earlier}/definitions/jobs.ringside.dev.yaml`;
  writeFileSync(definition, readFileSync(definition, 'utf8').replace('name: Tasks', 'name: Earlier'));
  const columns = () =>
    testbed.kubectl(['get', 'crd/jobs.ringside.dev', '--output=jsonpath={..additionalPrinterColumns[*].name}']);

  await installOrUpgrade(testbed, ['--set=replicas=0'], earlier);
  expect(await columns()).toContain('Earlier');
  await installOrUpgrade(testbed, [
    `--set=namespaces={${PLAIN_NAMESPACE}}`,
    '--set=replicas=2,networkPolicy.enabled=true',
  ]);
  expect(await columns()).toContain('Tasks');

  expect(await testbed.helm(['test', 'ringside', `--namespace=${OPERATOR_NAMESPACE}`, '--logs'])).toContain(
    'The operator is at work.',
  );

  const may = (verb: string, resource: string, namespace: string) =>
    testbed
      .kubectl([
        'auth',
        'can-i',
        verb,
        resource,
        `--namespace=${namespace}`,
        `--as=system:serviceaccount:${OPERATOR_NAMESPACE}:ringside-operator`,
      ])
      .then(
        () => true,
        () => false,
      );
  expect(
    await Promise.all([
      may('get', 'secrets', PLAIN_NAMESPACE),
      may('list', 'secrets', PLAIN_NAMESPACE),
      may('get', 'secrets', 'default'),
      may('create', 'pods', OPERATOR_NAMESPACE),
    ]),
  ).toEqual([true, false, false, false]);
});

it('records the outcome of the driver that ended while there was no operator', async () => {
  await using job = new Job(testbed, PLAIN_NAMESPACE, BRIEF);
  expect((await job.completes()).attempt).toBe(1);
});

it('has no admission webhook that could break', async () => {
  expect(
    await testbed.kubectl(['get', 'mutatingwebhookconfigurations,validatingwebhookconfigurations', '--output=name']),
  ).toBe('');
});

it('fails over in the middle of a Job without touching it', async () => {
  await using job = await Job.apply(testbed, PLAIN_NAMESPACE, unique('failover'), held);
  const paused = await job.pausedAt('between');
  await job.until('the status has caught up', ({ progress }) => /^([1-9]\d*)\/\1$/.test(progress!));
  const { resourceVersion } = (await job.object()).metadata;

  const leader = () => ofOperator('get', 'lease/ringside-operator', '--output=jsonpath={.spec.holderIdentity}');
  const first = await leader();
  await ofOperator('delete', 'pod', first);
  const second = await waitFor('another leader', async () => [await leader()].find((name) => name !== first));

  const metrics = () =>
    testbed.kubectl(['get', `--raw=/api/v1/namespaces/${OPERATOR_NAMESPACE}/pods/${second}:8081/proxy/metrics`]);
  await waitFor('it to count the Job', async () =>
    (await metrics()).includes(`ringside_jobs{namespace="${PLAIN_NAMESPACE}",phase="Running"} 1`),
  );
  expect((await job.object()).metadata.resourceVersion).toBe(resourceVersion);

  await paused.resume();
  await expectOneRun(job, 2);
});

slow('ends a Job once although the API server is restarted under it', async () => {
  await using job = await Job.apply(testbed, PLAIN_NAMESPACE, unique('outage'), {
    script: script(`await pause('ready'); await sleep(2000); ${SUM}`),
    executors: { max: 1 },
  });

  // The program asks for its executor while the server is down.
  await (await job.pausedAt('ready')).resume();
  await testbed.restartApiServer();
  await expectOneRun(job, 1);
});
