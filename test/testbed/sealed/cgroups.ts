import { appendFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { slot } from '../cluster/slot.ts';
import { waitFor } from '../host/wait.ts';

const CONTROLLERS = ['blkio', 'cpu', 'cpuacct', 'cpuset', 'devices', 'freezer', 'memory', 'pids'];

/** Whoever removes the cgroups may be in other ones than their maker was, so the paths are written down. */
const recordFile = join(slot.directory, 'cgroups');

export interface Cgroup {
  /** The controllers that share one hierarchy, such as `memory` or `cpu,cpuacct`. */
  hierarchy: string;
  directory: string;
}

export function hasCgroupV1(): boolean {
  const present = ownCgroups().flatMap(({ hierarchy }) => hierarchy.split(','));
  return CONTROLLERS.every((controller) => present.includes(controller));
}

/** Makes children of this process's own cgroups, so that the limits on the caller hold for the node too. */
export function createCgroups(node: string): Cgroup[] {
  return ownCgroups().map(({ hierarchy, directory: parent }) => {
    const directory = join(parent, `ringside-${node}`);
    appendFileSync(recordFile, `${directory}\n`);
    mkdirSync(directory, { recursive: true });

    // A new cpuset has no processors and no memory, and takes no process until it has both.
    if (hierarchy === 'cpuset') {
      for (const file of ['cpuset.cpus', 'cpuset.mems']) {
        writeFileSync(join(directory, file), readFileSync(join(parent, file)));
      }
    }
    return { hierarchy, directory };
  });
}

export async function removeCgroups(): Promise<void> {
  const directories = existsSync(recordFile) ? readFileSync(recordFile, 'utf8').split('\n').filter(Boolean) : [];

  // A cgroup is busy until the last of its killed processes has gone.
  const removeAll = () => {
    directories.filter((directory) => existsSync(directory)).forEach(removeTree);
    return true;
  };
  await waitFor("the nodes' cgroups to empty", removeAll, { intervalMs: 100 });
}

function removeTree(directory: string): void {
  for (const entry of readdirSync(directory, { withFileTypes: true })) {
    if (entry.isDirectory()) removeTree(join(directory, entry.name));
  }
  rmdirSync(directory);
}

function ownCgroups(): Cgroup[] {
  return [...readFileSync('/proc/self/cgroup', 'utf8').matchAll(/^\d+:([a-z_,]+):(.*)$/gm)]
    .map(([, hierarchy = '', path = '']) => ({ hierarchy, directory: join('/sys/fs/cgroup', hierarchy, path) }))
    .filter(({ hierarchy }) => hierarchy.split(',').some((controller) => CONTROLLERS.includes(controller)));
}
