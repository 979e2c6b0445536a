/** The driver's pod, and the files that tell it what to do. */
import { DRIVER_PORT } from '../../engine/protocol/control.ts';
import type { DriverLaunch } from '../../engine/protocol/launch.ts';
import { METRICS_PORT, METRICS_PORT_NAME } from '../../engine/protocol/prometheus.ts';
import { UI_PORT, UI_PORT_NAME } from '../../engine/protocol/ui.ts';
import type { Job } from '../api/job.ts';
import type { V1Container, V1Pod, V1Volume, V1VolumeMount } from '../kube/manifests.ts';
import { fromSecret, type Image, jobPod, type Resources } from './job-pod.ts';
import { driverName, OUTCOME_FINALIZER, secretName } from './names.ts';
import type { Overlay } from './overlay.ts';
import type { SecretReference } from './ring-access.ts';
import type { Attachments } from './volumes.ts';

export type Program =
  | { readonly from: 'text'; readonly file: string; readonly text: string }
  | { readonly from: 'configMap'; readonly name: string; readonly key: string }
  | { readonly from: 'image'; readonly path: string };

export interface DriverPodParts {
  readonly program: Program;
  readonly image: Image;
  readonly resources: Resources;
  readonly attachments: Attachments;
  readonly overlays: readonly Overlay[];
  readonly ringSecrets: readonly SecretReference[];
}

export interface DriverParts extends DriverPodParts {
  readonly launch: Omit<DriverLaunch, 'program' | 'outcomeFile'>;
}

export const LAUNCH_FOLDER = '/var/run/ringside/launch';
export const SCRIPT_FOLDER = '/var/run/ringside/script';
export const LAUNCH_FILE = 'launch.json';
const OUTCOME_FILE = '/dev/termination-log';

export function pathOf(program: Program): string {
  switch (program.from) {
    case 'text':
      return `${LAUNCH_FOLDER}/${program.file}`;
    case 'configMap':
      return `${SCRIPT_FOLDER}/${program.key}`;
    case 'image':
      return program.path;
  }
}

export function programFiles(program: Program): Record<string, string> {
  return program.from === 'text' ? { [program.file]: program.text } : {};
}

/** Everything that the user wrote travels in files: in arguments or variables, Kubernetes would expand `$(NAME)`. */
export function driverFiles({ program, launch }: DriverParts): Record<string, string> {
  const whole: DriverLaunch = { ...launch, program: pathOf(program), outcomeFile: OUTCOME_FILE };
  return { [LAUNCH_FILE]: JSON.stringify(whole), ...programFiles(program) };
}

/** The ConfigMap that holds the program, if one does. */
export function scriptMounts(program: Program): { volumes: V1Volume[]; mounts: V1VolumeMount[] } {
  if (program.from !== 'configMap') return { volumes: [], mounts: [] };
  return {
    volumes: [{ name: 'script', configMap: { name: program.name } }],
    mounts: [{ name: 'script', mountPath: SCRIPT_FOLDER, readOnly: true }],
  };
}

/** A driver of either runtime, which finds these keys of the Job's Secret as files in `LAUNCH_FOLDER`. */
export function launchedDriver(
  job: Job,
  parts: DriverPodParts,
  keys: readonly string[],
  container: Pick<V1Container, 'args' | 'env' | 'ports'>,
): V1Pod {
  const { image, resources, attachments, overlays, ringSecrets } = parts;
  const script = scriptMounts(parts.program);
  const items = keys.map((key) => ({ key, path: key }));
  const ringVariables = ringSecrets.map(({ variable, secret, key }) => fromSecret(variable, secret, key));

  return jobPod(job, {
    role: 'driver',
    name: driverName(job),
    image,
    resources,
    attachments,
    overlays,
    metadata: { finalizers: [OUTCOME_FINALIZER] },
    container: {
      ...container,
      env: [...ringVariables, ...(container.env ?? [])],
      volumeMounts: [{ name: 'launch', mountPath: LAUNCH_FOLDER, readOnly: true }, ...script.mounts],
      terminationMessagePath: OUTCOME_FILE,
    },
    spec: { volumes: [{ name: 'launch', secret: { secretName: secretName(job), items } }, ...script.volumes] },
  });
}

export function driverPod(job: Job, parts: DriverParts): V1Pod {
  return launchedDriver(job, parts, Object.keys(driverFiles(parts)), {
    args: ['driver', `${LAUNCH_FOLDER}/${LAUNCH_FILE}`],
    ports: [
      { name: 'driver', containerPort: DRIVER_PORT },
      { name: UI_PORT_NAME, containerPort: UI_PORT },
      { name: METRICS_PORT_NAME, containerPort: METRICS_PORT },
    ],
  });
}
