/** What the driver's and the executors' pods share. */
import { environment } from '../../engine/protocol/launch.ts';
import type { Job } from '../api/job.ts';
import type { V1Container, V1EnvVar, V1ObjectMeta, V1Pod, V1PodSpec } from '../kube/manifests.ts';
import { labels, ownedBy, type Role, secretName } from './names.ts';
import { type Overlay, withOverlays } from './overlay.ts';
import { RINGSIDE_USER, unprivileged } from './security.ts';
import { type Attachments, podVolumes } from './volumes.ts';

export interface Image {
  readonly name: string;
  readonly pullPolicy: string | undefined;
  readonly pullSecrets: readonly { name: string }[];
}

export interface Resources {
  readonly millicores: number;
  readonly memoryBytes: number;
}

/** The key of the Job's Secret that its processes and the operator know each other by. */
export const SECRET_KEY = 'secret';

export function fromSecret(variable: string, name: string, key: string): V1EnvVar {
  return { name: variable, valueFrom: { secretKeyRef: { name, key } } };
}

export function fromField(name: string, fieldPath: string): V1EnvVar {
  return { name, valueFrom: { fieldRef: { fieldPath } } };
}

/** In mebibytes where that is exact, as `kubectl describe` shows a quantity in the form that it was given in. */
function quantityOf(bytes: number): string {
  return bytes % 2 ** 20 === 0 ? `${bytes / 2 ** 20}Mi` : String(bytes);
}

interface Parts {
  readonly role: Role;
  readonly name: string;
  readonly image: Image;
  readonly resources: Resources;
  readonly attachments: Attachments;
  readonly overlays: readonly Overlay[];
  readonly metadata: V1ObjectMeta;
  readonly container: Omit<V1Container, 'name'>;
  readonly spec: Omit<V1PodSpec, 'containers'>;
}

/** Unless its overlays say otherwise, it passes the `restricted` Pod Security level and holds no API token. Its container is named for its role. */
export function jobPod(job: Job, parts: Parts): V1Pod {
  const { role, name, image, resources, attachments, metadata, container, spec } = parts;
  const attached = podVolumes(attachments.volumes);
  const memory = quantityOf(resources.memoryBytes);
  const pod: V1Pod = {
    metadata: ownedBy(job, name, { ...metadata, labels: { [labels.role]: role, ...metadata.labels } }),
    spec: {
      terminationGracePeriodSeconds: 10,
      ...spec,
      restartPolicy: 'Never',
      automountServiceAccountToken: false,
      enableServiceLinks: false,
      imagePullSecrets: [...image.pullSecrets],
      securityContext: unprivileged(RINGSIDE_USER),
      volumes: [{ name: 'tmp', emptyDir: { sizeLimit: '1Gi' } }, ...(spec.volumes ?? []), ...attached.volumes],
      containers: [
        {
          ...container,
          name: role,
          image: image.name,
          imagePullPolicy: image.pullPolicy,
          env: [fromSecret(environment.secret, secretName(job), SECRET_KEY), ...(container.env ?? [])],
          volumeMounts: [{ name: 'tmp', mountPath: '/tmp' }, ...(container.volumeMounts ?? []), ...attached.mounts],
          envFrom: attachments.envFrom,
          resources: {
            requests: { cpu: `${resources.millicores}m`, memory, ...container.resources?.requests },
            limits: { memory },
          },
          terminationMessagePolicy: 'FallbackToLogsOnError',
          securityContext: {
            allowPrivilegeEscalation: false,
            readOnlyRootFilesystem: true,
            capabilities: { drop: ['ALL'] },
          },
        },
      ],
    },
  };
  return withOverlays(pod, parts.overlays);
}
