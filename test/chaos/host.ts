/** Cuts and full disks. Both are made inside namespaces of the trial's own, which have only a loopback interface. */
import { execFileSync, spawnSync } from 'node:child_process';
import { appendFileSync, readlinkSync, rmSync } from 'node:fs';
import { join } from 'node:path';

const UNSHARE = ['unshare', '--user', '--map-root-user', '--net', '--mount'];
const PATH = `${process.env.PATH}:/usr/sbin:/sbin`;
const DISK_MEBIBYTES = 32;

function run(program: string, args: string[], input?: string): string {
  return execFileSync(program, args, { input, encoding: 'utf8', env: { PATH } });
}

/** The command, with a network of its own, and a small disk at `localDir`. */
export function confined(command: string[], localDir: string): string[] {
  const setUp = `PATH=$PATH:/usr/sbin:/sbin; ip link set lo up; mount -t tmpfs -o size=${DISK_MEBIBYTES}m tmpfs "$0"`;
  return [...UNSHARE, 'sh', '-ec', `${setUp}; exec "$@"`, localDir, ...command];
}

/** What this machine lacks for that, if anything. */
export function confinementObstacle(): string | undefined {
  const [program, ...args] = confined(['sh', '-ec', 'nft list ruleset; ss'], '/tmp');
  const { status, stderr, error } = spawnSync(program!, args, { encoding: 'utf8' });
  return status === 0
    ? undefined
    : `Linux with user namespaces, iproute2 and nftables (${error?.message ?? stderr.trim()})`;
}

/** The port at which an executor serves its peers, and the one from which it speaks to its driver. */
export function portsOf(pid: number): { peers: number; driver: number } {
  const sockets = [...run('ss', ['-Htanp']).matchAll(/^(\S+) .*?:(\d+) +\S+:(\S+) .*pid=(\d+)/gm)].map(
    ([, state, local, remote, owner]) => ({
      state,
      local: Number(local),
      remote: Number(remote),
      owner: Number(owner),
    }),
  );
  const listening = (owner: number) => sockets.filter((each) => each.owner === owner && each.state === 'LISTEN');
  const drivers = listening(process.pid).map(({ local }) => local);
  const toDriver = sockets.find(({ owner, remote }) => owner === pid && drivers.includes(remote));
  return { peers: listening(pid)[0]!.local, driver: toDriver!.local };
}

/** Stops all packets to and from these ports. `heal` gives how many there were. */
export function cut(ports: number[], how: 'drop' | 'reject with tcp reset'): { heal(): number } {
  const own = readlinkSync('/proc/self/ns/net');
  if (own === (process.env.RINGSIDE_CHAOS_OUTER_NETWORK ?? own))
    throw new Error("A cut is never made in the machine's own network.");

  // The resets themselves must pass.
  const rules = ['sport', 'dport'].map((end) => `tcp flags & rst == 0 tcp ${end} { ${ports.join()} } counter ${how};`);
  run('nft', ['-f', '-'], `table ip cut { chain input { type filter hook input priority 0; ${rules.join(' ')} }; }`);
  return {
    heal() {
      const counters = run('nft', ['list', 'table', 'cut']).matchAll(/packets (\d+)/g);
      run('nft', ['delete', 'table', 'cut']);
      return counters.reduce((total, [, packets]) => total + Number(packets), 0);
    },
  };
}

/** Takes all the room that is left, and whatever comes free, until it is disposed of. */
export function fill(localDir: string): Disposable {
  const path = join(localDir, 'filler');
  const topUp = () => {
    try {
      for (let written = 0; written <= DISK_MEBIBYTES; written++) appendFileSync(path, Buffer.alloc(2 ** 20));
    } catch (error) {
      if (error.code === 'ENOSPC') return;
      throw error;
    }
    throw new Error(`${localDir} is not the trial's small disk.`);
  };
  topUp();
  const timer = setInterval(topUp, 5);
  return {
    [Symbol.dispose]() {
      clearInterval(timer);
      rmSync(path, { force: true });
    },
  };
}
