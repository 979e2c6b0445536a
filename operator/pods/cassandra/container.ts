/** What the pods of a CassandraRing share: they pass the `restricted` Pod Security level, and hold no API token. */
import { createHash } from 'node:crypto';

import type { V1Container, V1PodSpec } from '../../kube/manifests.ts';
import { unprivileged } from '../security.ts';

export function confined(user: number, container: V1Container): V1PodSpec {
  return {
    automountServiceAccountToken: false,
    enableServiceLinks: false,
    securityContext: unprivileged(user),
    containers: [
      {
        ...container,
        terminationMessagePolicy: 'FallbackToLogsOnError',
        securityContext: { allowPrivilegeEscalation: false, capabilities: { drop: ['ALL'] } },
      },
    ],
  };
}

/** Text for an argument or a variable, in which Kubernetes would expand `$(NAME)`. */
export function literal(text: string): string {
  return text.replaceAll('$', () => '$$');
}

export function hashOf(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 16);
}
