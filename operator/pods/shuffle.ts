/** An executor's disk: the volume, its mount and the engine's directory, which are only ever set together. */
import type { Job } from '../api/job.ts';
import type { JobSpec } from '../api/job-spec.ts';
import type { V1Volume, V1VolumeMount } from '../kube/manifests.ts';
import { jobLabels } from './names.ts';

export interface ShuffleDisk {
  readonly volume: V1Volume;
  readonly mount: V1VolumeMount;
  readonly requests: Record<string, string>;
  readonly description: string;
}

const name = 'shuffle';
const mountPath = '/var/lib/ringside/shuffle';
const DEFAULT_SIZE = '10Gi';

export function shuffleDisk(job: Job, shuffle: JobSpec['shuffle'] = {}): ShuffleDisk {
  const { storageClass, hostPath, size = DEFAULT_SIZE } = shuffle;
  const { namespace } = job.metadata;

  if (storageClass !== undefined) {
    const spec = {
      storageClassName: storageClass,
      accessModes: ['ReadWriteOnce'],
      resources: { requests: { storage: size } },
    };
    return {
      volume: { name, ephemeral: { volumeClaimTemplate: { metadata: { labels: jobLabels(job) }, spec } } },
      mount: { name, mountPath },
      requests: {},
      description: `${size} of StorageClass ${storageClass} at ${mountPath}`,
    };
  }

  if (hostPath !== undefined) {
    return {
      // `Directory` must exist already: made by the kubelet, it would hide a disk that is not mounted.
      volume: { name, hostPath: { path: hostPath, type: 'Directory' } },
      // A namespace sees no other's files.
      mount: { name, mountPath, subPath: namespace },
      requests: {},
      description: `hostPath ${hostPath}/${namespace} at ${mountPath}`,
    };
  }

  return {
    volume: { name, emptyDir: { sizeLimit: size } },
    mount: { name, mountPath },
    // The default is only a cap: reserved for every executor, it would keep small jobs off small nodes.
    requests: shuffle.size === undefined ? {} : { 'ephemeral-storage': size },
    description: `emptyDir of at most ${size} at ${mountPath}`,
  };
}
