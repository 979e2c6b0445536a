/** The claims and host paths that a Job may not mount. */
import { posix } from 'node:path';

import type { JobSpec } from '../../api/job-spec.ts';
import type { Verdict } from '../../api/job-status.ts';
import type { Ring } from '../../api/ring.ts';
import type { V1PodSpec } from '../../kube/manifests.ts';
import { overlap } from '../../pods/volumes.ts';

interface Mounted {
  readonly place: string;
  readonly hostPath?: string | undefined;
  readonly claim?: string | undefined;
}

/** The templates must have passed `checkOverlays`. */
function mountedBy(spec: JobSpec): Mounted[] {
  const inTemplates = (['driver', 'executors'] as const).flatMap((role) => {
    const { volumes = [] } = (spec[role]?.podTemplate?.spec ?? {}) as Partial<V1PodSpec>;
    return volumes.map(({ hostPath, persistentVolumeClaim }, index) => ({
      place: `spec.${role}.podTemplate.spec.volumes[${index}]`,
      hostPath: hostPath?.path,
      claim: persistentVolumeClaim?.claimName,
    }));
  });
  const inVolumes = (spec.volumes ?? []).map(({ persistentVolumeClaim }, index) => ({
    place: `spec.volumes[${index}]`,
    claim: persistentVolumeClaim?.claimName,
  }));
  return [{ place: 'spec.shuffle.hostPath', hostPath: spec.shuffle?.hostPath }, ...inVolumes, ...inTemplates];
}

export function hostPathRefusal(spec: JobSpec, allowed: readonly string[]): Verdict | undefined {
  const refused = mountedBy(spec).find(({ hostPath }) => hostPath !== undefined && !allowed.includes(hostPath));
  if (!refused) return undefined;
  const choices = allowed.length > 0 ? `The operator allows: ${allowed.join(', ')}.` : 'The operator allows none.';
  return {
    reason: 'HostPathNotAllowed',
    message: `Host path "${refused.hostPath}" is not allowed (${refused.place}). ${choices} The list is the chart's allowedHostPaths.`,
  };
}

/** A Job that filled or wore out Cassandra's disk would take the database down. */
export function sharedVolumeRefusal(spec: JobSpec, namespace: string, rings: readonly Ring[]): Verdict | undefined {
  const members = rings.flatMap((ring) =>
    (ring.status?.members ?? []).map((member) => ({ ...member, ring: ring.metadata })),
  );

  for (const { place, hostPath, claim } of mountedBy(spec)) {
    const user = members.find(
      ({ claims = [], hostPaths = [], ring }) =>
        (claim !== undefined && ring.namespace === namespace && claims.includes(claim)) ||
        (hostPath !== undefined && hostPaths.some((path) => overlap(posix.resolve(path), hostPath))),
    );
    if (!user) continue;
    const message = `"${claim ?? hostPath}" (${place}) is used by Cassandra, in the ring "${user.ring.name}". Give the Job a volume of its own.`;
    return { reason: 'SharesCassandraVolume', message };
  }
  return undefined;
}
