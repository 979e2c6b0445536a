/** The commands that are for a cluster, run by someone who may only edit one namespace. */
import { cpSync, lstatSync, readdirSync } from 'node:fs';

import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { parse, parseAllDocuments, stringify } from 'yaml';

import { ringside, RINGSIDE, Running } from '../integration/cli/command.fixture.ts';
import { scratchFolder } from '../integration/scratch.ts';
import { inCheckout } from '../testbed/host/paths.ts';
import { attach, waitFor } from '../testbed/index.ts';
import { restrictedNamespace } from './harness/release.ts';
import { resumeFile, script } from './harness/script.ts';

const NAMESPACE = 'e2e-cli';

const testbed = await attach();
const { root, path, file } = scratchFolder();
const place = { cwd: root, env: { KUBECONFIG: path('kubeconfig') } };
const kubectl = (...args: string[]) => testbed.kubectl([`--namespace=${NAMESPACE}`, ...args]);
const cli = (...args: string[]) => ringside(args, place);
const started = (...args: string[]) => new Running([...RINGSIDE, ...args], place);

/** The chart's roles for users, which a release would add to `edit` and `view`, as one Role. */
async function rulesOfChart(): Promise<unknown[]> {
  const rendered = await testbed.helm([
    'template',
    inCheckout('charts/ringside'),
    '--set=image.repository=none',
    '--show-only=templates/user-roles.yaml',
  ]);
  return parseAllDocuments(rendered).flatMap((role) => role.toJS().rules);
}

beforeAll(async () => {
  await testbed.apply(restrictedNamespace(NAMESPACE), {
    apiVersion: 'rbac.authorization.k8s.io/v1',
    kind: 'Role',
    metadata: { namespace: NAMESPACE, name: 'ringside' },
    rules: await rulesOfChart(),
  });

  const accounts = ['editor', 'stranger'];
  const users = [];
  for (const name of accounts) {
    await kubectl('create', 'serviceaccount', name);
    users.push({ name, user: { token: (await kubectl('create', 'token', name)).trim() } });
  }
  await kubectl('create', 'rolebinding', 'edit', '--clusterrole=edit', `--serviceaccount=${NAMESPACE}:editor`);
  await kubectl('create', 'rolebinding', 'ringside', '--role=ringside', `--serviceaccount=${NAMESPACE}:editor`);

  const { clusters } = parse(await kubectl('config', 'view', '--minify', '--flatten'));
  const contexts = accounts.map((name) => ({
    name,
    context: { cluster: clusters[0].name, user: name, namespace: NAMESPACE },
  }));
  file('kubeconfig', stringify({ clusters, users, contexts, 'current-context': 'editor' }));
});

afterAll(async () => {
  await kubectl('delete', 'rjob', '--all', '--cascade=foreground');
  await testbed.kubectl(['delete', 'namespace', NAMESPACE, '--wait=false']);
});

it.concurrent('submits a script with its files and a package whose functions run on an executor', async () => {
  // A class with private fields cannot travel as text, so this works only if the executor loads the package itself.
  file('node_modules/shout/package.json', '{ "name": "shout", "version": "1.0.0" }');
  file(
    'node_modules/shout/index.js',
    `const { format } = require('node:util');
     const voice = new (class { #mark = '!'; say(text) { return format('%s%s', text.toUpperCase(), this.#mark); } })();
     exports.shout = (text) => voice.say(text);`,
  );
  file('words.ts', "export const first: string = 'ring';");
  const job = file(
    'shout.ts',
    `import { Session } from '@ringside/core';
     import { shout } from 'shout';
     import { first } from './words';
     const { sparkContext } = await Session.builder().getOrCreate();
     console.log((await sparkContext.parallelize([first, process.argv[2]], 1).map((word) => shout(word)).collect()).join(' '));`,
  );

  const small = ['--set', 'executors={initial: 1, max: 1, coreRequest: 50m}', '--set', 'driver.coreRequest=50m'];
  expect(await cli('submit', job, '--name', 'shout', ...small, '--', '$(side)')).toEqual({
    status: 0,
    stdout: 'RING! $(SIDE)!\n',
    stderr: expect.stringMatching(/Job shout: Complete after/),
  });

  const [again, list, one, log] = await Promise.all([
    cli('submit', job, '--name', 'shout'),
    cli('status'),
    cli('status', 'rjob/shout', '--output', 'json'),
    cli('logs', 'shout'),
  ]);
  expect(again).toMatchObject({ status: 1, stderr: expect.stringContaining('kubectl delete rjob shout') });
  expect(list.stdout).toMatch(/^NAME +PHASE[^]*^shout +Complete +Succeeded/m);
  expect(JSON.parse(one.stdout)).toMatchObject({ name: 'shout', namespace: NAMESPACE, phase: 'Complete' });
  expect(log.stdout).toBe(await kubectl('logs', 'shout-1-driver'));

  // The refused Job left no ConfigMap, and the other's goes with it.
  const owners = await kubectl(
    'get',
    'configmap',
    '--output=custom-columns=:metadata.name,:metadata.ownerReferences[0].name',
  );
  expect(owners.match(/^shout-.*/gm)).toEqual([expect.stringMatching(/ shout$/)]);
});

it.concurrent('follows a Job through its attempts, forwards its UI, and exits with its outcome', async () => {
  const job = file('flaky.ts', script("await pause('here');\nthrow new Error('Mine.');").inline);
  const flags = ['--set', 'retry={onError: 1, backoff: 1s}', '--set', 'driver.coreRequest=50m'];
  using submitting = started('submit', job, '--name', 'flaky', ...flags);
  await submitting.shows(/paused: here/);

  using logs = started('logs', '--follow', 'flaky');
  using ui = started('ui', 'flaky');
  await logs.shows(/paused: here/);

  for (const attempt of [1, 2]) {
    const [address] = await ui.shows(/http:\S+(?=\n)/);
    const { origin, searchParams } = new URL(address);
    const headers = { authorization: `Bearer ${searchParams.get('token')}` };
    await waitFor('the UI', async () => (await fetch(origin, { headers })).ok, { timeoutMs: 30_000, intervalMs: 200 });
    expect((await fetch(origin)).status).toBe(401);
    await kubectl('exec', `flaky-${attempt}-driver`, '--', 'touch', resumeFile('here'));
  }

  const { status, stdout, stderr } = await submitting.ended;
  expect([status, stdout.match(/^paused|^Error: Mine/gm)]).toEqual([
    1,
    ['paused', 'Error: Mine', 'paused', 'Error: Mine'],
  ]);
  expect(stderr).toMatch(/attempt 2[^]*\[JOB_FAILED\] Job flaky failed \(ProgramFailed\).*Mine\.\n$/);

  const both = (await kubectl('logs', 'flaky-1-driver')) + (await kubectl('logs', 'flaky-2-driver'));
  expect(await logs.ended).toMatchObject({ status: 0, stdout: both });
  expect((await ui.ended).status).toBe(0);
  expect(await cli('status', 'flaky', '--wait')).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/Attempt 1: +ProgramFailed/),
  });
});

it.concurrent('says why a Job waits, and leaves it when it is interrupted', async () => {
  using submitting = started('submit', file('wait.sql', 'SELECT 1'), '--name', 'waits', '--ring', 'absent');
  await submitting.shows(/Waiting \(RingNotFound\)/, 'stderr');
  submitting.child.kill('SIGINT');

  expect(await submitting.ended).toMatchObject({
    status: 'SIGINT',
    stderr: expect.stringContaining('Job waits goes on'),
  });
  expect(await cli('logs', 'waits')).toMatchObject({ status: 1, stderr: expect.stringContaining('is Waiting') });
  expect(await cli('status', 'wiats')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Did you mean "waits"?'),
  });
});

it.concurrent('tells each user what they lack', async () => {
  const verdicts = async (...args: string[]) => {
    const { status, stdout } = await cli('doctor', '--output', 'json', ...args);
    const findings: { check: string; verdict: string }[] = JSON.parse(stdout);
    return { status, ...Object.fromEntries(findings.map(({ check, verdict }) => [check, verdict])) };
  };

  expect(await verdicts()).toMatchObject({ status: 0, CRDs: 'ok', Permissions: 'ok', Operator: 'unknown' });
  expect(await verdicts('--context', 'stranger')).toMatchObject({ status: 1, Permissions: 'failed' });
  expect(await cli('status', '--context', 'stranger')).toMatchObject({
    status: 3,
    stderr: expect.stringMatching(/^\[FORBIDDEN\].*\n$/),
  });

  // An operator that runs from its source has no Deployment.
  const args = await kubectl('get', 'deployments', '--all-namespaces', '--output=jsonpath={..args}');
  const isInstalled = args.includes('"operator"') && !args.includes('--namespace=');
  const asAdministrator = ['--kubeconfig', process.env.KUBECONFIG ?? testbed.kubeconfig, '-n', NAMESPACE];
  expect(await verdicts(...asAdministrator, '--storage-class', 'local-ssd', '--ring', 'absent')).toMatchObject({
    status: 1,
    Operator: isInstalled ? 'ok' : 'failed',
    Ring: 'failed',
    StorageClass: 'ok',
  });
});

it.concurrent('helm packages the chart, from the checkout and as npm packs it, with the CRDs', async () => {
  const packed = path('packed');
  cpSync(inCheckout('charts/ringside'), packed, {
    recursive: true,
    filter: (each) => !lstatSync(each).isSymbolicLink(),
  });

  for (const chart of [inCheckout('charts/ringside'), packed]) {
    const [archive] = /\S+\.tgz/.exec(await testbed.helm(['package', chart, `--destination=${root}`]))!;
    const rendered = await testbed.helm(['template', archive, '--set=image.repository=none']);
    expect(rendered.match(/^kind: CustomResourceDefinition/gm)).toHaveLength(readdirSync(inCheckout('crds')).length);
  }
});
