import { addAbortListener } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';

import type { ExecutorLaunch } from '../protocol/launch.ts';
import type { Peer } from '../protocol/peer.ts';
import type { PermitService } from '../protocol/permits.ts';
import type { BlockService, DriverService, ExecutorService, Timeouts } from '../protocol/tasks.ts';
import { dial, listen } from '../protocol/transport.ts';
import { BlockPeers } from '../shuffle/peers.ts';
import { Executor } from './executor.ts';
import { Workspace } from './workspace.ts';

const STOPPED = 'The executor was told to stop.';

/** A new pod's network can take a moment to carry traffic. */
const DIAL_PAUSES_MS = [100, 300, 1000, 2000];

async function dialDriver(
  { driverHost: host, driverPort: port }: ExecutorLaunch,
  secret: string,
): Promise<Peer<DriverService & PermitService>> {
  for (const pause of DIAL_PAUSES_MS) {
    const driver = await dial<DriverService & PermitService>({ host, port }, secret).catch(() => sleep(pause));
    if (driver) return driver;
  }
  return dial({ host, port }, secret);
}

/** Serves a driver until it closes the connection or falls silent, or `signal` says to stop. Gives the reason. */
export async function runExecutor(
  launch: ExecutorLaunch,
  secret: string,
  { registered, signal }: { registered: () => void; signal: AbortSignal },
): Promise<string> {
  const { id, node, cores, host } = launch;
  const permits: PermitService = {
    acquire: (given) => driver.call('acquire', given),
    giveBack: (given) => driver.notify('giveBack', given),
    observe: (given) => driver.notify('observe', given),
    claim: (given) => driver.call('claim', given),
  };
  const workspace = new Workspace({ ...launch, permits });
  const [driver] = await Promise.all([dialDriver(launch, secret), workspace.kernel()]);

  const timeouts = Promise.withResolvers<Timeouts>();
  const executor = new Executor({
    id,
    dir: workspace.dir,
    sources: workspace.sources,
    kernel: workspace.kernel,
    deliver: (piece) => driver.call('deliver', piece),
    peers: new BlockPeers(secret, timeouts.promise).serviceFor,
  });
  driver.serve<ExecutorService>({ run: executor.run, kill: executor.kill, forget: executor.forget });

  const { port } = await listen({ host, port: 0 }, secret, (peer) => {
    peer.serve<BlockService>({ fetch: executor.store.fetch });
    void timeouts.promise.then(({ heartbeatMs, silenceMs }) => peer.keepAlive(heartbeatMs, silenceMs));
  });

  if (signal.aborted) return STOPPED;
  const accepted = await driver.call('register', { id, node, cores, address: { host, port } });
  if (!accepted) return 'The driver no longer needs this executor.';
  timeouts.resolve(accepted);
  driver.keepAlive(accepted.heartbeatMs, accepted.silenceMs);
  registered();

  addAbortListener(signal, () => driver.destroy(STOPPED));
  const { detail } = await driver.closed;
  await executor.close();
  return detail;
}
