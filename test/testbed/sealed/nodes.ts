import { copyFileSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { slot } from '../cluster/slot.ts';
import { type Command, exec } from '../host/exec.ts';
import { sourceDirectory } from '../host/paths.ts';
import { waitFor } from '../host/wait.ts';
import { createCgroups } from './cgroups.ts';
import { credentials } from './credentials.ts';
import { NODES, type SealedNode } from './network.ts';
import { nodeFiles } from './node-config.ts';
import { containerdDirectory, type Programs } from './programs.ts';

/** A cgroup namespace is rooted where its maker stands, so the cgroups are joined before `unshare` runs. */
const JOIN_CGROUPS = 'for cgroup in $CGROUPS; do echo $$ > "$cgroup/cgroup.procs"; done; exec "$@"';

/** Starts a node and waits until it can take images. */
export async function startNode(node: SealedNode, programs: Programs): Promise<void> {
  const home = join(slot.directory, node.name);
  mkdirSync(home);
  for (const [name, text] of Object.entries(nodeFiles(node, home))) writeFileSync(join(home, name), text);
  // bash reads a script as it goes, and the checkout's copy may be edited under a running node.
  copyFileSync(join(sourceDirectory, 'sealed/node-init.sh'), join(home, 'init.sh'));

  const cgroups = createCgroups(node.name);
  const variables = {
    PATH: `${programs.containerdDirectory}:/usr/sbin:/usr/bin:/sbin:/bin`,
    COMPONENTS: programs.components,
    KUBECONFIG: credentials.kubeconfig,
    NODE_NAME: node.name,
    NODE_ADDRESS: node.address,
    CGROUPS: cgroups.map(({ directory }) => directory).join(' '),
    CGROUP_HIERARCHIES: cgroups.map(({ hierarchy }) => hierarchy).join(' '),
  };

  slot.daemons.start(node.name, [
    'env',
    ...['--ignore-environment', `--chdir=${home}`, ...Object.entries(variables).map((pair) => pair.join('='))],
    ...['sh', '-ec', JOIN_CGROUPS, 'sh'],
    ...['ip', 'netns', 'exec', node.namespace],
    ...['unshare', '--cgroup', '--ipc', '--mount', '--uts', '--pid', '--fork', '--kill-child', '--mount-proc'],
    ...['bash', 'init.sh'],
  ]);

  await waitFor(`containerd on ${node.name}`, () => {
    slot.daemons.assertRunning();
    return existsSync(join(home, 'runtime-ready'));
  });
}

export async function onNode(name: string, command: Command): Promise<string> {
  const pid = NODES.some((node) => node.name === name) ? slot.daemons.pidOf(name) : undefined;
  if (!pid) throw new Error(`The cluster has no running node called "${name}".`);

  // The daemon is `unshare`, which is in all of the node's namespaces except that of process ids.
  const processes = `--pid=/proc/${pid}/ns/pid_for_children`;
  return exec(['nsenter', `--target=${pid}`, '--mount', '--net', '--uts', '--ipc', processes, ...command]);
}

export async function importImage(archive: string): Promise<void> {
  await ctrOnEveryNode('images', 'import', archive);
}

/** The digests of the image layers and manifests that no node would have to be sent. */
export async function blobsOnEveryNode(): Promise<Set<string>> {
  const listings = await ctrOnEveryNode('content', 'list', '--quiet');
  return listings.map((listing) => new Set(listing.split('\n'))).reduce((all, one) => all.intersection(one));
}

async function ctrOnEveryNode(...args: string[]): Promise<string[]> {
  const ctr = join(await containerdDirectory(), 'ctr');
  return Promise.all(NODES.map(({ name }) => onNode(name, [ctr, '--namespace=k8s.io', ...args])));
}
