import type { V1PersistentVolume, V1PersistentVolumeClaim, V1StorageClass } from '@kubernetes/client-node';
import type { Backend } from './backend.ts';

export const LOCAL_SSD = 'local-ssd';
export const PROVISIONER = 'testbed.ringside.dev/local';
export const PROVISIONED_BY = 'pv.kubernetes.io/provisioned-by';

/** On both back ends, each node has a /var/local of its own. */
const VOLUME_ROOT = '/var/local/volumes';
const HOSTNAME = 'kubernetes.io/hostname';

export interface VolumePlace {
  node: string;
  path: string;
}

/** kind comes with a default class called `standard`, and the sealed cluster gets one to match. */
export function storageClasses(backend: Backend): V1StorageClass[] {
  const standard = storageClass('standard', { 'storageclass.kubernetes.io/is-default-class': 'true' });
  return [storageClass(LOCAL_SSD, {}), ...(backend.name === 'sealed' ? [standard] : [])];
}

export function volumeNameFor(claim: V1PersistentVolumeClaim): string {
  return `pvc-${claim.metadata?.uid}`;
}

/** A `local` volume on this node, bound in advance to the claim. */
export function volumeFor(claim: V1PersistentVolumeClaim, node: string): V1PersistentVolume {
  const name = volumeNameFor(claim);
  return {
    metadata: { name, annotations: { [PROVISIONED_BY]: PROVISIONER } },
    spec: {
      storageClassName: claim.spec?.storageClassName,
      accessModes: claim.spec?.accessModes,
      capacity: claim.spec?.resources?.requests,
      claimRef: { namespace: claim.metadata?.namespace, name: claim.metadata?.name, uid: claim.metadata?.uid },
      persistentVolumeReclaimPolicy: 'Delete',
      local: { path: `${VOLUME_ROOT}/${name}` },
      nodeAffinity: {
        required: { nodeSelectorTerms: [{ matchExpressions: [{ key: HOSTNAME, operator: 'In', values: [node] }] }] },
      },
    },
  };
}

export function placeOf({ metadata, spec }: V1PersistentVolume): VolumePlace {
  const node = spec?.nodeAffinity?.required?.nodeSelectorTerms[0]?.matchExpressions?.[0]?.values?.[0];
  const path = spec?.local?.path;
  if (!node || !path) throw new Error(`PersistentVolume ${metadata?.name} is not a local volume.`);
  return { node, path };
}

function storageClass(name: string, annotations: Record<string, string>): V1StorageClass {
  return {
    apiVersion: 'storage.k8s.io/v1',
    kind: 'StorageClass',
    metadata: { name, annotations },
    provisioner: PROVISIONER,
    volumeBindingMode: 'WaitForFirstConsumer',
    reclaimPolicy: 'Delete',
  };
}
