/** The pod that reads a ring outside the cluster. */
import type { Ring } from '../../api/ring.ts';
import type { V1Pod } from '../../kube/manifests.ts';
import { fromSecret } from '../job-pod.ts';
import { ringTarget, secretReferences } from '../ring-access.ts';
import { RINGSIDE_USER } from '../security.ts';
import { confined, literal } from './container.ts';
import { ownedByRing, ringAnnotations } from './names.ts';

/** What the operator's administrator has decided. */
export interface RingDefaults {
  readonly image: string;
  readonly imagePullPolicy?: string | undefined;
  readonly clusterDomain: string;
}

export function probeName({ metadata }: Ring): string {
  return `ring-probe-${metadata.uid}`;
}

export function probePod(ring: Ring, basis: string, defaults: RingDefaults): V1Pod {
  const target = JSON.stringify(ringTarget(ring, defaults.clusterDomain));
  const spec = confined(RINGSIDE_USER, {
    name: 'probe',
    image: defaults.image,
    imagePullPolicy: defaults.imagePullPolicy,
    args: ['probe', literal(target), '/dev/termination-log'],
    env: secretReferences(ring.spec).map(({ variable, secret, key }) => fromSecret(variable, secret, key)),
    resources: { requests: { cpu: '10m', memory: '256Mi' }, limits: { memory: '256Mi' } },
  });
  return {
    metadata: ownedByRing(ring, probeName(ring), {
      labels: { 'app.kubernetes.io/component': 'ring-probe' },
      annotations: { [ringAnnotations.basis]: basis },
    }),
    spec: { ...spec, restartPolicy: 'Never', activeDeadlineSeconds: 300, terminationGracePeriodSeconds: 1 },
  };
}
