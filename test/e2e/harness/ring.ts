import type { RingStatus } from '../../../operator/api/ring.ts';
import { waitFor } from '../../testbed/index.ts';
import { Resource } from './resource.ts';

const PATIENCE = { timeoutMs: 500_000, intervalMs: 500 };

/** A CassandraRing in the cluster. */
export class RingResource extends Resource<RingStatus> {
  protected readonly shortName = 'ring';

  async apply(spec: object): Promise<this> {
    const metadata = { namespace: this.namespace, name: this.name };
    await this.testbed.apply({ apiVersion: 'ringside.dev/v1alpha1', kind: 'CassandraRing', metadata, spec });
    return this;
  }

  /** Only a status that describes the present spec counts. */
  until(what: string, holds: (status: RingStatus) => unknown): Promise<RingStatus> {
    const probe = async () => {
      const { metadata, status } = await this.object();
      if (status?.observedGeneration === metadata.generation && holds(status)) return status;
      throw new Error(`Its status is ${JSON.stringify(status)}`);
    };
    return waitFor(`${this.name}: ${what}`, probe, PATIENCE);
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
  events(): Promise<string[]> {
    return this.eventsWith(`involvedObject.kind=CassandraRing,involvedObject.name=${this.name}`);
  }

  /** Returns once its pods are gone too. */
  async delete(): Promise<void> {
    await this.kubectl('delete', 'ring', this.name, '--ignore-not-found', '--cascade=foreground');
    await waitFor(`the pods of ${this.name} to go`, async () => (await this.objects('pods')).length === 0);
  }
}
