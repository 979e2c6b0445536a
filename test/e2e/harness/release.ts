/** The one Helm release that every scenario shares. */
import { PRODUCT_IMAGE, SPARK_IMAGE, type Testbed } from '../../testbed/index.ts';

export const OPERATOR_NAMESPACE = 'ringside';

/** The first is made writable on every node. The second is left to root, so that executors fail on it. */
export const HOST_PATH = '/var/local/shuffle';
export const READ_ONLY_HOST_PATH = '/var/local/shuffle-of-root';

const inOperatorNamespace = `--namespace=${OPERATOR_NAMESPACE}`;

/** A namespace in which the API server refuses any pod that is not `restricted`. */
export function restrictedNamespace(name: string): object {
  return {
    apiVersion: 'v1',
    kind: 'Namespace',
    metadata: { name, labels: { 'pod-security.kubernetes.io/enforce': 'restricted' } },
  };
}

export async function installOrUpgrade(
  testbed: Testbed,
  flags: readonly string[] = [],
  chart = 'charts/ringside',
): Promise<void> {
  const [repository, tag] = PRODUCT_IMAGE.split(':');
  const [sparkRepository, sparkTag] = SPARK_IMAGE.split(':');
  await testbed.apply(restrictedNamespace(OPERATOR_NAMESPACE));
  await testbed.helm([
    'upgrade',
    '--install',
    'ringside',
    chart,
    inOperatorNamespace,
    `--set=image.repository=${repository},image.tag=${tag}`,
    `--set=spark.image.repository=${sparkRepository},spark.image.tag=${sparkTag}`,
    `--set=allowedHostPaths={${HOST_PATH},${READ_ONLY_HOST_PATH}}`,
    ...flags,
    '--wait',
  ]);
}

export async function uninstall(testbed: Testbed): Promise<void> {
  await testbed.helm([
    'uninstall',
    'ringside',
    inOperatorNamespace,
    '--ignore-not-found',
    '--wait',
    '--cascade=foreground',
  ]);
}

export async function restartOperator(testbed: Testbed): Promise<void> {
  await testbed.kubectl(['rollout', 'restart', 'deployment/ringside-operator', inOperatorNamespace]);
  await testbed.kubectl(['rollout', 'status', 'deployment/ringside-operator', inOperatorNamespace, '--timeout=180s']);
}

export function operatorLog(testbed: Testbed): Promise<string> {
  return testbed.kubectl(['logs', 'deployment/ringside-operator', inOperatorNamespace]);
}
