import { max } from 'd3-array';

import { badge, card, type Figure, figures, heading, legend, meter, note, nothing } from '../parts/blocks.ts';
import { bytes, count, counted, duration, percent } from '../parts/format.ts';
import { type Content, html } from '../parts/html.ts';
import { ringPicture } from '../parts/ring.ts';
import { amount, table } from '../parts/table.ts';
import { statusTone } from '../parts/work.ts';
import type { Replica, RingView } from '../views/ring.ts';

const EXECUTORS_NAMED = 8;

const readBytes = ({ localBytes, remoteBytes }: Pick<Replica, 'localBytes' | 'remoteBytes'>) =>
  localBytes + remoteBytes;

function executorBadges(executors: Replica['executors']): Content {
  const older = executors.length - EXECUTORS_NAMED;
  const badges = executors
    .slice(-EXECUTORS_NAMED)
    .map(({ id, status }) => [badge(status === 'active' ? id : `${id} ${status}`, statusTone(status)), ' ']);
  return [badges, older > 0 && `and ${count(older)} before`];
}

function budgetFigure({ budget = {} }: RingView): Figure | false {
  const { requestsInFlight, bytesPerSecond, latencyTargetMs } = budget;
  const [value, ...others] = [
    bytesPerSecond !== undefined && `${bytes(bytesPerSecond)}/s`,
    requestsInFlight !== undefined && `${Number(requestsInFlight.toFixed(2))} in flight`,
    latencyTargetMs !== undefined && `${duration(latencyTargetMs)} latency`,
  ].filter((limit) => limit !== false);
  return value !== undefined && { label: 'Budget for each node', value, detail: others.join(', ') };
}

function replicaTable({ replicas, knowsNodes }: RingView): Content {
  const most = max(replicas, readBytes) ?? 0;
  const reads = (replica: Replica) =>
    meter(
      [
        ['local', replica.localBytes],
        ['remote', replica.remoteBytes],
      ],
      most,
      bytes(readBytes(replica)),
    );

  return table('Cassandra nodes', replicas, [
    knowsNodes && { title: 'Node', cell: ({ node }) => node },
    { title: 'Address', cell: ({ address }) => address },
    { title: 'Host ID', cell: ({ hostId }) => html`<code title="${hostId}">${hostId.slice(0, 8)}</code>` },
    knowsNodes && { title: 'Executors', kind: 'wide', cell: ({ executors }) => executorBadges(executors) },
    { title: 'Read', cell: reads },
    amount('Local', ({ localBytes }) => localBytes, bytes),
    amount('Remote', ({ remoteBytes }) => remoteBytes, bytes),
    amount('Written', ({ writtenBytes }) => writtenBytes, bytes),
    amount('Throttled', ({ throttledMs }) => throttledMs, duration),
  ]);
}

export function ringPage(ring: RingView): Content {
  const { replicas, localBytes, remoteBytes, throttledMs, knowsNodes, executorsElsewhere } = ring;
  const title = heading('Ring', 'Where executors ran, and what they asked of each Cassandra node');
  if (replicas.length === 0)
    return [title, card('Cassandra nodes', nothing('This application has not used Cassandra.'))];

  const read = readBytes(ring);
  const statuses = new Set(replicas.flatMap(({ executors }) => executors.map(({ status }) => status)));
  const names = legend([
    ['local', "Read on the replica's node"],
    ['remote', 'Read over the network'],
    statuses.has('active') && ['accent', 'Executor'],
    statuses.has('released') && ['quiet', 'Released'],
    statuses.has('lost') && ['bad', 'Lost'],
    throttledMs >= 1 && ['throttled', 'Throttled'],
  ]);
  const unplaced = note(
    'Only a Job with a CassandraRing knows which machine a node is on. Elsewhere, every read counts as remote.',
  );
  const offRing = knowsNodes && executorsElsewhere.length > 0;

  return [
    title,
    figures([
      {
        label: 'Local reads',
        value: read > 0 ? percent(localBytes / read) : '–',
        detail: `${bytes(localBytes)} of ${bytes(read)}`,
        tone: 'local',
      },
      {
        label: 'Remote reads',
        value: bytes(remoteBytes),
        detail: 'over the network',
        tone: remoteBytes > 0 ? 'remote' : undefined,
      },
      {
        label: 'Written',
        value: bytes(ring.writtenBytes),
        detail: `${counted(ring.requestsRetried, 'request')} retried`,
      },
      {
        label: 'Throttled',
        value: duration(throttledMs),
        detail: 'summed over tasks',
        tone: throttledMs >= 1 ? 'throttled' : undefined,
      },
      budgetFigure(ring),
    ]),
    card(counted(replicas.length, 'Cassandra node'), [ringPicture(ring), !knowsNodes && unplaced], names),
    card(
      'By node',
      replicaTable(ring),
      offRing && html`<span class="note">On no node of the ring: ${executorBadges(executorsElsewhere)}</span>`,
    ),
  ];
}
