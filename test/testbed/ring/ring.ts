import type { V1Pod, V1PodList, V1Secret } from '@kubernetes/client-node';
import { DATACENTER } from '../cassandra/settings.ts';
import { get, kubectl } from '../cluster/clients.ts';
import { connectToPods, type Credentials, type RingConnection, type RingPod } from './connection.ts';
import { CREDENTIALS_SECRET, POD_SELECTOR, RING_NAME } from './manifest.ts';

interface Names {
  service: string;
  secret: string;
  podSelector: string;
}

const TESTBED_NAMES: Names = { service: RING_NAME, secret: CREDENTIALS_SECRET, podSelector: POD_SELECTOR };

/** A Cassandra ring in the cluster: by default, the one that the testbed has started in this namespace. */
export class Ring {
  readonly namespace: string;
  readonly service: string;
  /** Has the keys `username` and `password`. */
  readonly secret: string;
  readonly datacenter = DATACENTER;
  readonly #podSelector: string;

  constructor(namespace: string, { service, secret, podSelector } = TESTBED_NAMES) {
    this.namespace = namespace;
    this.service = service;
    this.secret = secret;
    this.#podSelector = podSelector;
  }

  /** The pods that are ready, in order of name. */
  async pods(): Promise<RingPod[]> {
    const { items } = await get<V1PodList>([
      'pods',
      `--namespace=${this.namespace}`,
      `--selector=${this.#podSelector}`,
    ]);
    return items.filter(isReady).map(({ metadata, spec, status }) => ({
      name: metadata?.name ?? '',
      node: spec?.nodeName ?? '',
      address: status?.podIP ?? '',
    }));
  }

  async credentials(): Promise<Credentials> {
    const { data } = await get<V1Secret>(['secret', this.secret, `--namespace=${this.namespace}`]);
    const read = (key: string) => Buffer.from(data?.[key] ?? '', 'base64').toString();
    return { username: read('username'), password: read('password') };
  }

  /** Connects to the pods that are ready now. After a pod has been replaced, connect again. */
  async connect(): Promise<RingConnection> {
    return connectToPods(this.namespace, await this.pods(), await this.credentials());
  }

  /** Runs nodetool in every ready pod, and gives the outputs in the order of `pods`. */
  async nodetool(...args: string[]): Promise<string[]> {
    const run = ({ name }: RingPod) =>
      kubectl(['exec', `--namespace=${this.namespace}`, name, '--', 'nodetool', ...args]);
    return Promise.all((await this.pods()).map(run));
  }

  /** Deletes the ring's namespace, with its data and all else in it. */
  async remove(): Promise<void> {
    await kubectl(['delete', 'namespace', this.namespace, '--ignore-not-found']);
  }
}

function isReady({ metadata, status }: V1Pod): boolean {
  const ready = status?.conditions?.some(({ type, status }) => type === 'Ready' && status === 'True');
  return ready === true && !metadata?.deletionTimestamp;
}
