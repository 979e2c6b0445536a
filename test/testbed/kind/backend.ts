import { readlinkSync } from 'node:fs';
import { dirname } from 'node:path';
import { stringify } from 'yaml';
import { type Backend, PRODUCT_IMAGE, SPARK_IMAGE, sparkImageContext } from '../cluster/backend.ts';
import { kubectl } from '../cluster/clients.ts';
import { binDirectory, kubeconfigFile } from '../cluster/slot.ts';
import { goPrograms } from '../go/programs.ts';
import { exec, findOnPath, succeeds } from '../host/exec.ts';
import { npmRegistry } from '../host/npm.ts';
import { checkout } from '../host/paths.ts';
import { waitFor } from '../host/wait.ts';

const CLUSTER = 'ringside-testbed';
const PROGRAMS = ['kind', 'kubectl', 'helm'] as const;

/** kind names each node and its container alike. The control plane is tainted, so the workers are the three nodes. */
const WORKERS = ['worker', 'worker2', 'worker3'].map((suffix) => `${CLUSTER}-${suffix}`);
const CONTROL_PLANE = `${CLUSTER}-control-plane`;

const CONFIG = stringify({
  apiVersion: 'kind.x-k8s.io/v1alpha4',
  kind: 'Cluster',
  nodes: [{ role: 'control-plane' }, ...WORKERS.map(() => ({ role: 'worker' }))],
});

/** What this machine lacks for kind. */
export async function kindObstacles(): Promise<string[]> {
  const obstacles = (await succeeds(['docker', 'version'])) ? [] : ['a Docker engine that answers `docker version`'];

  const missing = PROGRAMS.filter((name) => !findOnPath(name));
  if (missing.length > 0 && !findOnPath('go')) obstacles.push(`${missing.join(', ')} on the PATH, or Go to build them`);
  return obstacles;
}

export const kindBackend: Backend = {
  name: 'kind',
  nodes: WORKERS,
  cassandraImage: 'cassandra:5.0',

  async prepare() {
    await program('kind');
    return { kubectl: await program('kubectl'), helm: await program('helm') };
  },

  async create() {
    await kind(['create', 'cluster', '--config=-', `--kubeconfig=${kubeconfigFile}`, '--wait=5m'], CONFIG);
  },

  async isRunning() {
    const inspect = ['docker', 'inspect', '--format={{.State.Running}}', CONTROL_PLANE, ...WORKERS] as const;
    const states = await exec(inspect).catch(() => 'false');
    return !states.includes('false');
  },

  async destroy() {
    await kind(['delete', 'cluster', `--kubeconfig=${kubeconfigFile}`]);
  },

  async loadProductImage() {
    const registry = `--build-arg=NPM_CONFIG_REGISTRY=${await npmRegistry()}`;
    await exec(['docker', 'build', registry, `--tag=${PRODUCT_IMAGE}`, checkout]);
    await kind(['load', 'docker-image', PRODUCT_IMAGE, `--nodes=${WORKERS.join(',')}`]);
  },

  async restartApiServer() {
    const crictl = (...args: string[]) => exec(['docker', 'exec', CONTROL_PLANE, 'crictl', ...args]);
    await crictl('stop', '--timeout=0', (await crictl('ps', '--quiet', '--name=kube-apiserver')).trim());
    await waitFor('the API server', () => kubectl(['get', '--raw=/readyz', '--request-timeout=5s']));
  },

  async loadSparkImage() {
    await exec(['docker', 'build', `--tag=${SPARK_IMAGE}`, sparkImageContext]);
    await kind(['load', 'docker-image', SPARK_IMAGE, `--nodes=${WORKERS.join(',')}`]);
  },

  onNode: (node, command) => exec(['docker', 'exec', node, ...command]),
};

async function kind(args: string[], input?: string): Promise<string> {
  return exec([await program('kind'), ...args, `--name=${CLUSTER}`], { input });
}

async function program(name: (typeof PROGRAMS)[number]): Promise<string> {
  const installed = findOnPath(name);
  if (!installed) return goPrograms[name]();

  // A shell that sourced an earlier cluster's environment finds that cluster's links, which are about to be removed.
  return dirname(installed) === binDirectory ? readlinkSync(installed) : installed;
}
