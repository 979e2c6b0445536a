import type { CoreV1EventList } from '@kubernetes/client-node';

import type { RingStatus } from '../../../operator/api/ring.ts';
import { type Testbed, waitFor } from '../../testbed/index.ts';

const PATIENCE = { timeoutMs: 500_000, intervalMs: 500 };

/** A CassandraRing in the cluster, seen only through kubectl. */
export class RingResource {
  readonly #testbed: Testbed;
  readonly namespace: string;
  readonly name: string;

  constructor(testbed: Testbed, namespace: string, name: string) {
    this.#testbed = testbed;
    this.namespace = namespace;
    this.name = name;
  }

  kubectl(...args: string[]): Promise<string> {
    return this.#testbed.kubectl([`--namespace=${this.namespace}`, ...args]);
  }

  async apply(spec: object): Promise<this> {
    const metadata = { namespace: this.namespace, name: this.name };
    await this.#testbed.apply({ apiVersion: 'ringside.dev/v1alpha1', kind: 'CassandraRing', metadata, spec });
    return this;
  }

  async patch(spec: object): Promise<void> {
    await this.kubectl('patch', 'ring', this.name, '--type=merge', `--patch=${JSON.stringify({ spec })}`);
  }

  /** Only a status that describes the present spec counts. */
  until(what: string, holds: (status: RingStatus) => unknown): Promise<RingStatus> {
    const probe = async () => {
      const { metadata, status } = await this.#testbed.get<{ metadata: { generation: number }; status?: RingStatus }>([
        `ring/${this.name}`,
        `--namespace=${this.namespace}`,
      ]);
      if (status?.observedGeneration === metadata.generation && holds(status)) return status;
      throw new Error(`Its status is ${JSON.stringify(status)}`);
    };
    return waitFor(`${this.name}: ${what}`, probe, PATIENCE);
  }

  reaches(reason: string): Promise<RingStatus> {
    return this.until(`the reason ${reason}`, (status) => status.reason === reason);
  }

  /** The names of the objects of these kinds that are labelled as this managed ring's. */
  async objects(kinds: string): Promise<string[]> {
    const names = await this.kubectl(
      'get',
      kinds,
      `--selector=ringside.dev/cassandra-ring=${this.name}`,
      '--output=name',
    );
    return names.split('\n').filter(Boolean);
  }

  /** The messages of its Events, oldest first. */
  async events(): Promise<string[]> {
    const selector = `--field-selector=involvedObject.kind=CassandraRing,involvedObject.name=${this.name}`;
    const { items } = await this.#testbed.get<CoreV1EventList>(['events', selector, `--namespace=${this.namespace}`]);
    return items.map(({ message }) => message ?? '');
  }

  /** Returns once its pods are gone too. */
  async delete(): Promise<void> {
    await this.kubectl('delete', 'ring', this.name, '--ignore-not-found', '--cascade=foreground');
    await waitFor(`the pods of ${this.name} to go`, async () => (await this.objects('pods')).length === 0);
  }
}
