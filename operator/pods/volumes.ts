/** The volumes of `spec.volumes`, which are at the same paths in every pod of a Job. */
import type { JobSpec } from '../api/job-spec.ts';
import type { Volume } from '../api/volumes.ts';
import type { V1Volume, V1VolumeMount } from '../kube/manifests.ts';

export type Attachments = Pick<JobSpec, 'volumes' | 'envFrom'>;

/** A volume over or within one of these would hide the program, or the pod's own files. */
const RESERVED_FOLDERS = [
  '/opt/ringside',
  '/var/run/ringside',
  '/run/ringside',
  '/var/lib/ringside',
  '/tmp',
  '/dev',
  '/proc',
  '/sys',
];

export function overlap(a: string, b: string): boolean {
  return `${a}/`.startsWith(`${b}/`) || `${b}/`.startsWith(`${a}/`);
}

export function checkMountPaths(volumes: readonly Volume[] = []): void {
  for (const [index, { mountPath }] of volumes.entries()) {
    const taken = [...RESERVED_FOLDERS, ...volumes.slice(0, index).map((earlier) => earlier.mountPath)];
    const clash = taken.find((folder) => overlap(folder, mountPath));
    if (clash) throw new Error(`spec.volumes[${index}].mountPath overlaps ${clash}. Choose another, such as /data.`);
  }
}

function isWritable({ persistentVolumeClaim, readOnly }: Volume): boolean {
  return persistentVolumeClaim !== undefined && !readOnly;
}

/** Tells the engine where a write outlives the pods. */
export function sharedPathSettings(volumes: readonly Volume[] = []): Record<string, string> {
  const paths = volumes.filter(isWritable).map(({ mountPath }) => mountPath);
  return paths.length > 0 ? { 'spark.ringside.sharedPaths': paths.join(':') } : {};
}

/** Mounts of one claim share a volume: a pod that has the claim twice never starts. */
export function podVolumes(given: readonly Volume[] = []): { volumes: V1Volume[]; mounts: V1VolumeMount[] } {
  const bySource = new Map<string, V1Volume>();
  const mounts = given.map((each) => {
    const { mountPath, subPath, persistentVolumeClaim, configMap, secret } = each;
    const source = { persistentVolumeClaim, configMap, secret };
    const volume = bySource.get(JSON.stringify(source)) ?? { name: `volume-${bySource.size}`, ...source };
    bySource.set(JSON.stringify(source), volume);
    return { name: volume.name, mountPath, subPath, readOnly: !isWritable(each) };
  });

  // The kubelet changes the group of the files on a claim that is not read-only.
  const written = new Set(mounts.filter(({ readOnly }) => !readOnly).map(({ name }) => name));
  const volumes = [...bySource.values()].map(({ persistentVolumeClaim: claim, ...volume }) => ({
    ...volume,
    persistentVolumeClaim: claim && { ...claim, readOnly: !written.has(volume.name) },
  }));
  return { volumes, mounts };
}
