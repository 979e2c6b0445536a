import { existsSync } from 'node:fs';
import { type Command, exec } from '../host/exec.ts';

/** These addresses exist only inside the testbed's namespaces, which have no link to any other network. */
export const CONTROL_PLANE = { namespace: 'ringside-control', address: '10.210.0.1' };
export const SERVICE_RANGE = '10.96.0.0/16';
export const API_SERVICE_ADDRESS = '10.96.0.1';

export const NODES = [1, 2, 3].map((number) => ({
  name: `node${number}`,
  namespace: `ringside-node${number}`,
  address: `10.210.0.1${number}`,
  podRange: `10.210.${number}.0/24`,
}));

export type SealedNode = (typeof NODES)[number];

const BRIDGE = 'cluster';

export function inNamespace(namespace: string, command: Command): Command {
  return ['nsenter', `--net=${pathOf(namespace)}`, ...command];
}

/** A bridge in the control plane's namespace, with a link to each node's. */
export async function createNetwork(): Promise<void> {
  for (const { namespace } of [CONTROL_PLANE, ...NODES]) await exec(['ip', 'netns', 'add', namespace]);

  await configure(CONTROL_PLANE.namespace, [
    `link add ${BRIDGE} up type bridge`,
    `address add ${CONTROL_PLANE.address}/24 dev ${BRIDGE}`,
    ...NODES.flatMap(({ name, namespace }) => [
      `link add ${name} type veth peer name eth0 netns ${namespace}`,
      `link set ${name} master ${BRIDGE} up`,
    ]),
    ...NODES.map(routeToPods),
  ]);

  for (const node of NODES) {
    await configure(node.namespace, [
      `address add ${node.address}/24 dev eth0`,
      'link set eth0 up',
      // A packet for a Service needs some route before kube-proxy's rules can rewrite it.
      `route add default via ${CONTROL_PLANE.address}`,
      ...NODES.filter((other) => other !== node).map(routeToPods),
    ]);
    await exec(inNamespace(node.namespace, ['tee', '/proc/sys/net/ipv4/ip_forward']), { input: '1' });
  }
}

export async function removeNetwork(): Promise<void> {
  for (const { namespace } of [CONTROL_PLANE, ...NODES]) {
    if (existsSync(pathOf(namespace))) await exec(['ip', 'netns', 'delete', namespace]);
  }
}

function routeToPods({ podRange, address }: SealedNode): string {
  return `route add ${podRange} via ${address}`;
}

function configure(namespace: string, commands: string[]): Promise<string> {
  return exec(['ip', '-netns', namespace, '-batch', '-'], { input: ['link set lo up', ...commands, ''].join('\n') });
}

function pathOf(namespace: string): string {
  return `/run/netns/${namespace}`;
}
