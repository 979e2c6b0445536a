/** The driver's pod, and the files that tell it what to do. */
import { DRIVER_PORT } from '../../engine/protocol/control.ts';
import type { DriverLaunch } from '../../engine/protocol/launch.ts';
import { UI_PORT, UI_PORT_NAME } from '../../engine/protocol/ui.ts';
import type { Job } from '../api/job.ts';
import type { V1Pod } from '../kube/manifests.ts';
import { fromSecret, type Image, jobPod, type Resources } from './job-pod.ts';
import { driverName, OUTCOME_FINALIZER, secretName } from './names.ts';
import type { Overlay } from './overlay.ts';
import type { SecretReference } from './ring-access.ts';
import type { Attachments } from './volumes.ts';

export type Program =
  | { readonly from: 'text'; readonly file: string; readonly text: string }
  | { readonly from: 'configMap'; readonly name: string; readonly key: string }
  | { readonly from: 'image'; readonly path: string };

export interface DriverParts {
  readonly program: Program;
  readonly launch: Omit<DriverLaunch, 'program' | 'outcomeFile'>;
  readonly image: Image;
  readonly resources: Resources;
  readonly attachments: Attachments;
  readonly overlays: readonly Overlay[];
  readonly ringSecrets: readonly SecretReference[];
}

const LAUNCH_FOLDER = '/var/run/ringside/launch';
const SCRIPT_FOLDER = '/var/run/ringside/script';
const LAUNCH_FILE = 'launch.json';
const OUTCOME_FILE = '/dev/termination-log';

function pathOf(program: Program): string {
  switch (program.from) {
    case 'text':
      return `${LAUNCH_FOLDER}/${program.file}`;
    case 'configMap':
      return `${SCRIPT_FOLDER}/${program.key}`;
    case 'image':
      return program.path;
  }
}

/** Everything that the user wrote travels in files: in arguments or variables, Kubernetes would expand `$(NAME)`. */
export function driverFiles({ program, launch }: DriverParts): Record<string, string> {
  const whole: DriverLaunch = { ...launch, program: pathOf(program), outcomeFile: OUTCOME_FILE };
  return { [LAUNCH_FILE]: JSON.stringify(whole), ...(program.from === 'text' && { [program.file]: program.text }) };
}

export function driverPod(job: Job, parts: DriverParts): V1Pod {
  const { program, image, resources, ringSecrets } = parts;
  const items = Object.keys(driverFiles(parts)).map((key) => ({ key, path: key }));
  const mounted = [
    { mountPath: LAUNCH_FOLDER, volume: { name: 'launch', secret: { secretName: secretName(job), items } } },
    ...(program.from === 'configMap'
      ? [{ mountPath: SCRIPT_FOLDER, volume: { name: 'script', configMap: { name: program.name } } }]
      : []),
  ];

  return jobPod(job, {
    role: 'driver',
    name: driverName(job),
    image,
    resources,
    attachments: parts.attachments,
    overlays: parts.overlays,
    metadata: { finalizers: [OUTCOME_FINALIZER] },
    container: {
      args: ['driver', `${LAUNCH_FOLDER}/${LAUNCH_FILE}`],
      env: ringSecrets.map(({ variable, secret, key }) => fromSecret(variable, secret, key)),
      ports: [
        { name: 'driver', containerPort: DRIVER_PORT },
        { name: UI_PORT_NAME, containerPort: UI_PORT },
      ],
      volumeMounts: mounted.map(({ mountPath, volume }) => ({ name: volume.name, mountPath, readOnly: true })),
      terminationMessagePath: OUTCOME_FILE,
    },
    spec: { volumes: mounted.map(({ volume }) => volume) },
  });
}
