import { expect, it } from '@jest/globals';

import { UI_PORT, uiToken } from '../../engine/protocol/ui.ts';
import { slow } from '../sampling.ts';
import { launchChromium, watchedPage } from '../testbed/chromium.ts';
import { attach, LOCAL_SSD, PRODUCT_IMAGE, waitFor } from '../testbed/index.ts';
import { forwardPort } from '../testbed/ring/port-forward.ts';
import { Job } from './harness/job.ts';
import { PLAIN_NAMESPACE, smallRing } from './harness/places.ts';
import { answerWith, script } from './harness/script.ts';

const testbed = await attach();

async function forward(namespace: string, target: string, podPort: number) {
  const { port, close } = await forwardPort(namespace, target, podPort);
  return { url: `http://127.0.0.1:${port}`, [Symbol.dispose]: close };
}

it("shows the holder of a Job's token which node its executor is on, and what it read from each", async () => {
  const ring = await smallRing(testbed);
  // One executor can be beside only one node, and each reading has one replica.
  await using job = await Job.apply(testbed, ring.namespace, 'ring-page', {
    ring: 'metrics',
    script: script(`${answerWith('SELECT sum(value) FROM cassandra.iot.readings')} await pause('read');`),
    executors: { max: 1, coreRequest: '100m', idleTimeout: '1h' },
    conf: { 'spark.locality.wait': '0s' },
  });
  const paused = await job.pausedAt('read');
  const { driverPod = '' } = (await job.object()).status!;
  const [{ spec: executor }] = await job.executors();
  const token = uiToken((await job.kubectl('exec', driverPod, '--', 'printenv', 'RINGSIDE_SECRET')).trim());

  using ui = await forward(ring.namespace, driverPod, UI_PORT);
  expect((await fetch(`${ui.url}/api/v1/ring`)).status).toBe(401);
  const data = await (await fetch(`${ui.url}/api/v1/ring`, { headers: { authorization: `Bearer ${token}` } })).json();

  const pods = (await ring.pods()).sort((a, b) => a.node.localeCompare(b.node));
  const seen = data.replicas.map(({ node, address, executors, localBytes, remoteBytes, remoteReaders }) => ({
    ...{ node, address: address.replace(/:\d+$/, ''), executors: executors.length },
    ...{ isLocal: localBytes > 0, isRemote: remoteBytes > 0, readers: remoteReaders.map((reader) => reader.node) },
  }));
  expect(seen).toEqual(
    pods.map(({ node, address }) =>
      node === executor.nodeName
        ? { node, address, executors: 1, isLocal: true, isRemote: false, readers: [] }
        : { node, address, executors: 0, isLocal: false, isRemote: true, readers: [executor.nodeName] },
    ),
  );

  await using browser = await launchChromium();
  const { page, problems } = await watchedPage(browser);
  await page.goto(`${ui.url}/?token=${token}`);
  expect(page.url()).toBe(`${ui.url}/`);
  await page.getByRole('link', { name: 'Ring', exact: true }).click();
  await page.locator('.ring').waitFor();
  expect(await page.locator('.ring .name').allTextContents()).toEqual(pods.map(({ node }) => node));
  expect([await page.locator('.chip').count(), await page.locator('.flow').count()]).toEqual([1, pods.length - 1]);
  expect(problems).toEqual([]);

  await paused.resume();
  expect((await job.completes()).metrics).toMatchObject({ localBytes: data.localBytes, remoteBytes: data.remoteBytes });
});

function historyManifests(values: string): Promise<string> {
  const [repository, tag] = PRODUCT_IMAGE.split(':');
  return testbed.helm([
    ...['template', 'past', 'charts/ringside', `--namespace=${PLAIN_NAMESPACE}`, '--show-only=templates/history.yaml'],
    `--set=image.repository=${repository},image.tag=${tag},history.enabled=true,${values}`,
  ]);
}

it("refuses the chart's history server without a token, or without a place for logs", async () => {
  await expect(historyManifests('history.claimName=logs')).rejects.toThrow('Set history.tokenSecret');
  await expect(historyManifests('history.tokenSecret=token')).rejects.toThrow('Set either history.claimName');
});

slow("serves a finished Job's pages from the chart's history server", async () => {
  const metadata = { namespace: PLAIN_NAMESPACE, name: 'history' };
  const [inNamespace, token] = [`--namespace=${PLAIN_NAMESPACE}`, 'a-token-of-enough-length'];
  const spec = {
    storageClassName: LOCAL_SSD,
    accessModes: ['ReadWriteOnce'],
    resources: { requests: { storage: '100Mi' } },
  };
  const manifests = await historyManifests('history.tokenSecret=history,history.claimName=history');

  try {
    await testbed.apply({ apiVersion: 'v1', kind: 'PersistentVolumeClaim', metadata, spec });
    await testbed.apply({ apiVersion: 'v1', kind: 'Secret', metadata, stringData: { token } });
    await testbed.kubectl(['apply', '--filename=-'], manifests);
    await using job = await Job.apply(testbed, PLAIN_NAMESPACE, 'logged', {
      sql: 'SELECT 42 AS answer FROM range(1)',
      volumes: [{ mountPath: '/logs', persistentVolumeClaim: { claimName: 'history' } }],
      conf: { 'spark.eventLog.enabled': 'true', 'spark.eventLog.dir': '/logs' },
      executors: { max: 1, coreRequest: '100m' },
    });
    await job.completes();
    await testbed.kubectl(['rollout', 'status', 'deployment/past-history', inNamespace, '--timeout=120s']);

    using ui = await forward(PLAIN_NAMESPACE, 'service/past-history', 18_080);
    const get = async (path: string) =>
      (await fetch(`${ui.url}/api/v1/applications${path}`, { headers: { authorization: `Bearer ${token}` } })).json();
    const { id } = await waitFor('its log', async () =>
      (await get('')).applications.rows.find(({ status }) => status === 'ended'),
    );
    expect((await get(`/${id}/sql/0`)).sql).toBe('SELECT 42 AS answer FROM range(1)');
    expect((await fetch(`${ui.url}/applications/${id}`)).status).toBe(401);
  } finally {
    await testbed.kubectl(['delete', '--filename=-', '--ignore-not-found', '--cascade=foreground'], manifests);
    await testbed.kubectl(['delete', 'pvc,secret', 'history', '--ignore-not-found', inNamespace]);
  }
});
