import { attach } from '../../testbed/index.ts';
import { adopt, PLAIN_NAMESPACE } from './places.ts';
import { installOrUpgrade, restartOperator, restrictedNamespace } from './release.ts';

export default async function setup(): Promise<void> {
  const testbed = await attach();
  const installed = await testbed.kubectl([
    'get',
    'deployment',
    '--all-namespaces',
    '--selector=app.kubernetes.io/name=ringside',
    '--output=name',
  ]);

  await installOrUpgrade(testbed);
  // The image is rebuilt under the same tag, so an operator that was running has the code of an earlier run.
  if (installed) await restartOperator(testbed);

  // A run that was interrupted may have left nodes cordoned.
  await testbed.kubectl(['uncordon', ...testbed.nodes]);
  await testbed.apply(restrictedNamespace(PLAIN_NAMESPACE));
  await adopt(testbed, testbed.ring);
}
