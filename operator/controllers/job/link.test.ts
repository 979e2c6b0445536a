import { EventEmitter, once } from 'node:events';

import { afterEach, expect, it } from '@jest/globals';
import { pino } from 'pino';

import type { DriverControl, DriverReport, OperatorControl, Placement } from '../../../engine/protocol/control.ts';
import type { Peer } from '../../../engine/protocol/peer.ts';
import { listen } from '../../../engine/protocol/transport.ts';
import { NO_METRICS } from './job.fixture.ts';
import { DriverLink } from './link.ts';

const report: DriverReport = { backlog: [], runningTasks: 3, executors: [], metrics: NO_METRICS };
const placement = (...incomingNodes: string[]): Placement => ({ replicaNodes: {}, incomingNodes });

let close: () => Promise<void>;
afterEach(() => close());

/** A link to a driver that answers each `watch` with the next of these reports, and lets only executor 1 go. */
async function linked(...reports: unknown[]) {
  const events = new EventEmitter();
  const watches: { peer: Peer<OperatorControl>; given: Placement }[] = [];
  const listener = await listen<OperatorControl>({ host: '127.0.0.1', port: 0 }, 'secret', (peer) =>
    peer.serve<DriverControl>({
      watch(given) {
        watches.push({ peer, given });
        peer.notify('report', reports.shift() as DriverReport);
      },
      place: (given) => void events.emit('place', given),
      release: ({ executorId }) => executorId === '1',
    }),
  );
  const link = new DriverLink({
    address: { host: '127.0.0.1', port: listener.port },
    readSecret: () => Promise.resolve('secret'),
    placement: placement(),
    onChange: () => void events.emit(link.state.state),
    log: pino({ level: 'silent' }),
  });
  close = () => (link.close(), listener.close());
  await once(events, 'connected');
  return { link, events, watches };
}

it("passes on the driver's answer to a release", async () => {
  const { link } = await linked(report);
  expect([await link.release(1), await link.release(2)]).toEqual([true, false]);
});

it('releases nothing while it is cut off, then dials again with the latest placement', async () => {
  const { link, events, watches } = await linked(report, report);
  link.place(placement('n1'));
  expect(await once(events, 'place')).toEqual([placement('n1')]);

  watches[0]!.peer.destroy('cut');
  await once(events, 'connecting');
  expect(await link.release(1)).toBe(false);

  link.place(placement('n2'));
  await once(events, 'connected');
  expect(watches[1]!.given).toEqual(placement('n2'));
});

it.each([
  ['malformed', { runningTasks: -1 }],
  ['oversized', { append: 'x'.repeat(5 * 2 ** 20) }],
])('drops a connection on which a report is %s', async (_how, fault) => {
  const { link, watches } = await linked({ ...report, ...fault }, report);
  expect(watches).toHaveLength(2);
  expect(link.state).toMatchObject({ report });
});
