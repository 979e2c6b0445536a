/** A Spark driver's pod, in which spark-submit runs in client mode, and the files that it reads. */
import type { Job } from '../../api/job.ts';
import type { V1Pod } from '../../kube/manifests.ts';
import { type DriverPodParts, LAUNCH_FILE, LAUNCH_FOLDER, launchedDriver, pathOf, programFiles } from '../driver.ts';
import { fromField, SECRET_KEY } from '../job-pod.ts';
import { accountName } from './access.ts';
import { propertiesText } from './properties.ts';

export interface SparkDriverParts extends DriverPodParts {
  readonly args: readonly string[];
  readonly mainClass: string | undefined;
  readonly settings: Readonly<Record<string, string>>;
  readonly executorTemplate: V1Pod;
}

/** images/spark/scala/Launch.scala reads this version alone. */
const LAUNCH_VERSION = 1;

const PROPERTIES_FILE = 'spark.properties';
const TEMPLATE_FILE = 'executor.json';

const inLaunchFolder = (file: string) => `${LAUNCH_FOLDER}/${file}`;

/** Each kind of program is started by a part of the image that reports how it failed. */
function submitArguments(program: string): string[] {
  if (program.endsWith('.py')) return ['/opt/spark/ringside/run.py'];
  if (program.endsWith('.sql')) return ['--class', 'dev.ringside.spark.RunSql', 'spark-internal'];
  // Spark takes this for a URL. Escaped as one, it also has no `$(NAME)` for Kubernetes to expand.
  return ['--class', 'dev.ringside.spark.RunJar', `file://${program.split('/').map(encodeURIComponent).join('/')}`];
}

export function sparkDriver(job: Job, parts: SparkDriverParts): { pod: V1Pod; files: Record<string, string> } {
  const { args, mainClass, executorTemplate } = parts;
  const program = pathOf(parts.program);
  const settings = {
    ...parts.settings,
    // Given any other way, Spark would write the key into each executor's pod.
    'spark.authenticate.secret.file': inLaunchFolder(SECRET_KEY),
    'spark.kubernetes.executor.podTemplateFile': inLaunchFolder(TEMPLATE_FILE),
  };
  const files = {
    ...programFiles(parts.program),
    [LAUNCH_FILE]: JSON.stringify({ version: LAUNCH_VERSION, program, args, mainClass }),
    [PROPERTIES_FILE]: propertiesText(settings),
    [TEMPLATE_FILE]: JSON.stringify({ apiVersion: 'v1', kind: 'Pod', ...executorTemplate }),
  };

  const account = { serviceAccountName: accountName(job), automountServiceAccountToken: true };
  const overlays = [...parts.overlays, { place: 'spec.runtime', template: { spec: account } }];
  const pod = launchedDriver(job, { ...parts, overlays }, [...Object.keys(files), SECRET_KEY], {
    args: [
      'driver',
      ...['--properties-file', inLaunchFolder(PROPERTIES_FILE)],
      ...submitArguments(program),
      inLaunchFolder(LAUNCH_FILE),
    ],
    env: [fromField('RINGSIDE_POD_IP', 'status.podIP')],
  });
  return { pod, files };
}
