import { existsSync, readFileSync } from 'node:fs';
import { findOnPath, succeeds } from '../host/exec.ts';
import { hasCgroupV1 } from './cgroups.ts';

/** What this machine lacks for the sealed cluster and the testbed cannot install. */
export async function sealedObstacles(): Promise<string[]> {
  if (process.platform !== 'linux') return ['Linux'];

  const release = existsSync('/etc/os-release') ? readFileSync('/etc/os-release', 'utf8') : '';
  const isRoot = process.getuid?.() === 0;
  const needs = {
    root: isRoot,
    'the right to make namespaces': !isRoot || (await succeeds(['unshare', '--net', '--mount', '--cgroup', 'true'])),
    'Debian 12': /^VERSION_CODENAME=bookworm$/m.test(release),
    'cgroup v1 (it does not run on cgroup v2)': hasCgroupV1(),
    'Go on the PATH': findOnPath('go') !== undefined,
    'npm on the PATH': findOnPath('npm') !== undefined,
  };
  return Object.entries(needs).flatMap(([need, met]) => (met ? [] : [need]));
}
