import { advise, rules } from '../advisor/advise.ts';
import { type Counter, counters } from '../events/counts.ts';
import type { ApplicationState, ReplicaState } from '../events/state.ts';
import { byLabel, type Metric } from './metric.ts';

type Row = Metric<ApplicationState>;

/** Prometheus counts in seconds, and has the unit last. */
function counterRow([counter, doc]: [string, string]): Row {
  const isTime = counter.endsWith('Ms');
  const words = counter.replace(/Ms$/, 'Seconds').replace(/Bytes(\w+)$/, '$1Bytes');
  return {
    name: `${words.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)}_total`,
    help: doc.replace('Milliseconds', 'Seconds'),
    read: ({ totals }) => totals.counts[counter as Counter] / (isTime ? 1000 : 1),
  };
}

function replicaRow(name: string, help: string, valueOf: (replica: ReplicaState) => number): Row {
  return {
    name: `replica_${name}_total`,
    help,
    labels: ['host_id', 'replica_node'],
    read: ({ replicas }) =>
      [...replicas.values()].map((replica) => ({
        labels: { host_id: replica.hostId, replica_node: replica.node ?? '' },
        value: valueOf(replica),
      })),
  };
}

function activeExecutors({ executors }: ApplicationState) {
  return [...executors.values()].filter(({ status }) => status === 'active');
}

function cachedBytes({ datasets }: ApplicationState, field: 'memoryBytes' | 'diskBytes'): number {
  return datasets.values().reduce((bytes, dataset) => bytes + dataset[field], 0);
}

const rows: Row[] = [
  { name: 'running_tasks', help: 'Tasks that are running.', read: ({ runningTasks }) => runningTasks.size },
  { name: 'backlog_tasks', help: 'Tasks that wait for a slot.', read: ({ load }) => load.at(-1)?.backlog ?? 0 },
  { name: 'executors', help: 'Executors that are registered.', read: (state) => activeExecutors(state).length },
  { name: 'max_executors', help: 'The most that it may have.', read: ({ application }) => application.maxExecutors },
  {
    name: 'cached_bytes',
    help: 'The size of cached blocks.',
    labels: ['medium'],
    read: (state) =>
      byLabel('medium', { memory: cachedBytes(state, 'memoryBytes'), disk: cachedBytes(state, 'diskBytes') }),
  },
  {
    name: 'findings',
    help: 'What the advisor finds so far.',
    labels: ['rule'],
    read(state) {
      const found = Map.groupBy(advise(state), ({ rule }) => rule);
      return rules.map(({ name }) => ({ labels: { rule: name }, value: found.get(name)?.length ?? 0 }));
    },
  },
  {
    name: 'actions_total',
    help: "Actions and queries that have ended: Spark's jobs.",
    labels: ['status'],
    read({ totals }) {
      const { running, ...ended } = totals.jobs;
      return byLabel('status', ended);
    },
  },
  {
    name: 'task_attempts_total',
    help: 'Attempts at tasks that have ended.',
    labels: ['status'],
    read({ totals }) {
      const { running, ...ended } = totals.attempts;
      return byLabel('status', ended);
    },
  },
  replicaRow('local_bytes', 'Bytes read from a Cassandra node by executors beside it.', (each) => each.localBytes),
  replicaRow('remote_bytes', 'Bytes read from it by other executors.', (each) => each.remoteBytes),
  replicaRow('written_bytes', 'Bytes written to it.', (each) => each.writtenBytes),
  replicaRow('throttled_seconds', 'Seconds that tasks were held back from it.', (each) => each.throttledMs / 1000),
  ...Object.entries(counters).map(counterRow),
];

export const driverMetrics: readonly Row[] = rows.map((row) => ({ ...row, name: `ringside_driver_${row.name}` }));
