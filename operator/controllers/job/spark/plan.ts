/** What is checked of a Spark Job before anything is made for it. */
import type { JobSpec } from '../../../api/job-spec.ts';
import type { V1PodSpec } from '../../../kube/manifests.ts';
import { pathOf, type Program } from '../../../pods/driver.ts';
import type { Role } from '../../../pods/names.ts';
import type { Overlay } from '../../../pods/overlay.ts';
import { overlap } from '../../../pods/volumes.ts';
import type { Sizing } from '../sizing.ts';
import { sparkConf } from './conf.ts';
import { memorySettings } from './memory.ts';

const SPARK_HOME = '/opt/spark';

function specOf({ template }: Overlay): Partial<V1PodSpec> {
  return template.spec ?? {};
}

/** Throws if a pod is asked to have what Spark, or the operator for it, would then replace. */
function checkPods({ volumes = [] }: JobSpec, overlays: Readonly<Record<Role, readonly Overlay[]>>): void {
  const hiding = volumes.findIndex(({ mountPath }) => overlap(mountPath, SPARK_HOME));
  if (hiding >= 0) throw new Error(`spec.volumes[${hiding}].mountPath overlaps ${SPARK_HOME}. Choose another.`);

  for (const overlay of overlays.driver) {
    const { serviceAccountName, serviceAccount, automountServiceAccountToken } = specOf(overlay);
    if ((serviceAccountName ?? serviceAccount ?? automountServiceAccountToken) === undefined) continue;
    throw new Error(
      `${overlay.place} sets the driver's service account, but a Spark driver runs under one made for its Job. Executors can have yours: use spec.executors.serviceAccountName.`,
    );
  }

  for (const overlay of overlays.executor) {
    const { hostname, containers } = specOf(overlay);
    const { lifecycle, imagePullPolicy, resources } = containers?.find(({ name }) => name === 'executor') ?? {};
    const asked = { hostname, lifecycle, imagePullPolicy, 'resources.requests.cpu': resources?.requests?.cpu };
    const [field] = Object.entries(asked).find(([, value]) => value !== undefined) ?? [];
    if (field) throw new Error(`${overlay.place} sets ${field}, which Spark decides.`);
  }
}

/** The settings that follow from the spec alone. Throws an error that names what Spark cannot honour. */
export function checkedForSpark(
  spec: JobSpec,
  parts: Sizing & { program: Program; overlays: Readonly<Record<Role, readonly Overlay[]>> },
): Record<string, string> {
  checkPods(spec, parts.overlays);

  const conf = sparkConf(spec);
  const language = pathOf(parts.program).endsWith('.py') ? 'python' : 'jvm';
  return {
    ...conf,
    ...memorySettings('driver', parts.driver.memoryBytes, language, conf),
    ...memorySettings('executor', parts.executor.memoryBytes, language, conf),
  };
}
