import { addAbortListener } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';

import { Settings } from '../config/settings.ts';
import { limitGuard } from '../memory/collector.ts';
import { startMetrics } from '../metrics/start.ts';
import type { ExecutorLaunch } from '../protocol/launch.ts';
import type { Peer } from '../protocol/peer.ts';
import type { PermitService } from '../protocol/permits.ts';
import { type DriverService, type RegistrationService, timeoutsOf } from '../protocol/tasks.ts';
import { dial, listen } from '../protocol/transport.ts';
import { BlockPeers, type PeerService } from '../shuffle/peers.ts';
import { Executor } from './executor.ts';
import { Workspace } from './workspace.ts';

type Driver = DriverService & RegistrationService & PermitService;

const GUARD_EVERY_MS = 50;

const STOPPED = 'The executor was told to stop.';

/** A new pod's network can take a moment to carry traffic. */
const DIAL_PAUSES_MS = [100, 300, 1000, 2000];

async function dialDriver(
  { driverHost: host, driverPort: port }: ExecutorLaunch,
  secret: string,
): Promise<Peer<Driver>> {
  for (const pause of DIAL_PAUSES_MS) {
    const driver = await dial<Driver>({ host, port }, secret).catch(() => sleep(pause));
    if (driver) return driver;
  }
  return dial({ host, port }, secret);
}

/**
 * Serves a driver until it closes the connection or falls silent, or `signal` says to stop. On `retire`, it asks the driver
 * to move its work to others first. Gives the reason.
 */
export async function runExecutor(
  launch: ExecutorLaunch,
  secret: string,
  { registered, signal, retire }: { registered: () => void; signal: AbortSignal; retire: AbortSignal },
): Promise<string> {
  const { id, node, cores, memoryBytes, host } = launch;
  const permits: PermitService = {
    acquire: (given) => driver.call('acquire', given),
    giveBack: (given) => driver.notify('giveBack', given),
    observe: (given) => driver.notify('observe', given),
    claim: (given) => driver.call('claim', given),
  };
  const workspace = new Workspace({ ...launch, permits });
  const [driver] = await Promise.all([dialDriver(launch, secret), workspace.kernel()]);

  const settings = Settings.defaults.with(await driver.call('settings', null));
  const timeouts = timeoutsOf(settings);
  const peerOf = new BlockPeers(secret, timeouts).serviceOf;
  const executor = new Executor({ id, cores, memoryBytes, settings, workspace, driver: driver.calls, peerOf });
  driver.serve(executor.service);
  setInterval(limitGuard(memoryBytes), GUARD_EVERY_MS).unref();

  const { port } = await listen({ host, port: 0 }, secret, (peer) => {
    const service = executor.peerService();
    peer.serve<PeerService>(service);
    peer.keepAlive(timeouts.heartbeatMs, timeouts.silenceMs);
    void peer.closed.then(() => service[Symbol.dispose]());
  });

  if (signal.aborted || retire.aborted) return STOPPED;
  if (!(await driver.call('register', { id, node, cores, address: { host, port } })))
    return 'The driver no longer needs this executor.';
  driver.keepAlive(timeouts.heartbeatMs, timeouts.silenceMs);
  registered();

  addAbortListener(signal, () => driver.destroy(STOPPED));
  addAbortListener(retire, () => driver.notify('retire', { id }));
  using _metrics = await startMetrics(settings, { executor: executor.vitals }, console.warn);
  const { detail } = await driver.closed;
  await executor.close();
  return detail;
}
