import type { V1PersistentVolume, V1PersistentVolumeClaim } from '@kubernetes/client-node';
import type { Backend } from './cluster/backend.ts';
import { apply, clusterEnvironment, get, helm, kubectl } from './cluster/clients.ts';
import { requireRunningBackend } from './cluster/lifecycle.ts';
import { kubeconfigFile } from './cluster/slot.ts';
import { placeOf } from './cluster/volumes.ts';
import type { Command } from './host/exec.ts';
import { type Dataset, loadReadings } from './readings.ts';
import { Ring } from './ring/ring.ts';
import { startRing } from './ring/start.ts';

export interface VolumeFile {
  /** Relative to the volume's root. */
  path: string;
  bytes: number;
}

/** The running cluster, as tests and the demo use it on either back end. It holds nothing that needs closing. */
export class Testbed {
  readonly backend: Backend['name'];
  readonly nodes: readonly string[];
  readonly cassandraImage: string;
  readonly kubeconfig = kubeconfigFile;
  /** To add to the environment of a process that runs `kubectl` or `helm` itself. */
  readonly environment = clusterEnvironment();
  /** The three-node ring that holds the demo's readings. */
  readonly ring = new Ring('cassandra');

  readonly kubectl = kubectl;
  readonly helm = helm;
  readonly get = get;
  readonly apply = apply;
  readonly onNode: (node: string, command: Command) => Promise<string>;
  readonly restartApiServer: () => Promise<void>;
  readonly besidePods: Backend['besidePods'];

  constructor(backend: Backend) {
    this.backend = backend.name;
    this.nodes = backend.nodes;
    this.cassandraImage = backend.cassandraImage;
    this.onNode = backend.onNode;
    this.restartApiServer = backend.restartApiServer;
    this.besidePods = backend.besidePods;
  }

  /** Starts a ring with one pod on each of these nodes. `Ring.remove` deletes it with its namespace. */
  async startRing({ namespace, nodes = this.nodes }: { namespace: string; nodes?: readonly string[] }): Promise<Ring> {
    if (nodes.length === 0 || new Set(nodes).size < nodes.length || nodes.some((node) => !this.nodes.includes(node))) {
      throw new Error(`A ring needs distinct nodes out of ${this.nodes.join(', ')}, not [${nodes.join(', ')}].`);
    }
    return startRing({ namespace, nodes, image: this.cassandraImage });
  }

  async loadReadings(ring: Ring, dataset: Dataset): Promise<void> {
    const { client, close } = await ring.connect();
    await loadReadings(client, ring, dataset).finally(close);
  }

  /** The files on a claim's `local-ssd` volume, as its node sees them. */
  async volumeFiles(namespace: string, claimName: string): Promise<VolumeFile[]> {
    const claim = await get<V1PersistentVolumeClaim>(['pvc', claimName, `--namespace=${namespace}`]);
    if (!claim.spec?.volumeName) throw new Error(`The claim ${namespace}/${claimName} is not bound yet.`);

    const { node, path } = placeOf(await get<V1PersistentVolume>(['pv', claim.spec.volumeName]));
    const listing = await this.onNode(node, [
      'find',
      path,
      '-ignore_readdir_race',
      '-type',
      'f',
      '-printf',
      '%s %P\\n',
    ]);
    return [...listing.matchAll(/^(\d+) (.*)$/gm)].map(([, bytes, path = '']) => ({ path, bytes: Number(bytes) }));
  }
}

/** Fails, saying how to start one, unless this checkout's cluster is running. */
export async function attach(): Promise<Testbed> {
  return new Testbed(await requireRunningBackend());
}
