/** A daemon that gives each scheduled claim a new folder on its node, and removes the folder after the claim. */
import {
  CoreV1Api,
  KubeConfig,
  type KubernetesListObject,
  type KubernetesObject,
  makeInformer,
  type V1PersistentVolume,
  type V1PersistentVolumeClaim,
} from '@kubernetes/client-node';
import { recordedBackend } from './backends.ts';
import { kubeconfigFile } from './slot.ts';
import { placeOf, PROVISIONED_BY, PROVISIONER, volumeFor, volumeNameFor } from './volumes.ts';

const RETRY_MS = 2000;

const backend = recordedBackend();
if (!backend) throw new Error('There is no cluster to provision volumes for.');
const { onNode } = backend;

const config = new KubeConfig();
config.loadFromFile(kubeconfigFile);
const api = config.makeApiClient(CoreV1Api);

async function provision(claim: V1PersistentVolumeClaim): Promise<void> {
  const annotations = claim.metadata?.annotations ?? {};
  const node = annotations['volume.kubernetes.io/selected-node'];
  if (annotations['volume.kubernetes.io/storage-provisioner'] !== PROVISIONER || !node) return;
  if (claim.spec?.volumeName || volumes.get(volumeNameFor(claim))) return;

  const body = volumeFor(claim, node);
  // The folder is root's, as on a fresh disk, so a pod that forgets its fsGroup fails here as it would in production.
  await onNode(node, ['mkdir', '--parents', '--mode=755', placeOf(body).path]);
  await api.createPersistentVolume({ body });
}

async function reclaim(volume: V1PersistentVolume): Promise<void> {
  const { name, annotations, deletionTimestamp } = volume.metadata ?? {};
  if (!name || deletionTimestamp || annotations?.[PROVISIONED_BY] !== PROVISIONER) return;
  if (volume.status?.phase !== 'Released' || volume.spec?.persistentVolumeReclaimPolicy !== 'Delete') return;

  const { node, path } = placeOf(volume);
  await onNode(node, ['rm', '-rf', path]);
  await api.deletePersistentVolume({ name });
}

/** Calls `handle` when an object changes, and for every object now and then, which retries whatever failed. */
function follow<T extends KubernetesObject>(
  path: string,
  list: () => Promise<KubernetesListObject<T>>,
  handle: (object: T) => Promise<void>,
) {
  const informer = makeInformer(config, path, list);
  const report = (error: unknown) => console.error(`${path}: ${String(error)}`);
  const start = () => void informer.start().catch(restart);
  const restart = (error: unknown) => {
    report(error);
    setTimeout(start, RETRY_MS);
  };

  const inFlight = new Set<string | undefined>();
  const visit = (object: T) => {
    const uid = object.metadata?.uid;
    if (inFlight.has(uid)) return;

    inFlight.add(uid);
    void handle(object)
      .catch(report)
      .finally(() => inFlight.delete(uid));
  };

  informer.on('add', visit);
  informer.on('update', visit);
  informer.on('error', restart);
  setInterval(() => informer.list().forEach(visit), RETRY_MS);
  start();
  return informer;
}

const volumes = follow('/api/v1/persistentvolumes', () => api.listPersistentVolume(), reclaim);
follow('/api/v1/persistentvolumeclaims', () => api.listPersistentVolumeClaimForAllNamespaces(), provision);
