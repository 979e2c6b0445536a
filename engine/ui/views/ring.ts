/** The Cassandra nodes that an application knows of, with the executors that shared their machines. */
import { sum } from 'd3-array';

import type { ExecutorState } from '../../events/state.ts';
import { statusOf, type Subject } from './subject.ts';

const naturally = new Intl.Collator('en', { numeric: true });

export function ringView(subject: Subject) {
  const { replicas: all, executors, budget, application, totals } = subject.state;
  const byNode = Map.groupBy(executors.values(), ({ node }) => node);
  const executorRow = ({ id, node, status }: ExecutorState) => ({ id, node, status: statusOf(subject, status) });

  const replicas = [...all.values()]
    .map(({ remoteReaders, ...replica }) => ({
      ...replica,
      name: replica.node ?? replica.address ?? replica.hostId,
      executors: (replica.node === undefined ? [] : (byNode.get(replica.node) ?? [])).map(executorRow),
      remoteReaders: [...remoteReaders].map(([node, bytes]) => ({ node, bytes })),
    }))
    .sort((a, b) => naturally.compare(a.name, b.name));

  const ringNodes = new Set(replicas.map(({ node }) => node));
  return {
    /** Only the operator can tell which machine a Cassandra node is on. */
    knowsNodes: application.master === 'kubernetes' && replicas.some(({ node }) => node !== undefined),
    localBytes: sum(replicas, ({ localBytes }) => localBytes),
    remoteBytes: sum(replicas, ({ remoteBytes }) => remoteBytes),
    writtenBytes: sum(replicas, ({ writtenBytes }) => writtenBytes),
    throttledMs: sum(replicas, ({ throttledMs }) => throttledMs),
    requestsRetried: totals.counts.requestsRetried,
    budget,
    replicas,
    executorsElsewhere: [...executors.values()].filter(({ node }) => !ringNodes.has(node)).map(executorRow),
  };
}

export type RingView = ReturnType<typeof ringView>;
export type Replica = RingView['replicas'][number];
