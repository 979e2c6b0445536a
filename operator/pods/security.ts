import type { V1PodSpec } from '../kube/manifests.ts';

/** The user of Ringside's images. */
export const RINGSIDE_USER = 10_001;

/** What the `restricted` Pod Security level asks of a pod. A change replaces every pod of every managed ring. */
export function unprivileged(user: number): V1PodSpec['securityContext'] {
  return {
    runAsNonRoot: true,
    runAsUser: user,
    runAsGroup: user,
    fsGroup: user,
    // Otherwise the start of every pod would walk all the files of a claim.
    fsGroupChangePolicy: 'OnRootMismatch',
    seccompProfile: { type: 'RuntimeDefault' },
  };
}
