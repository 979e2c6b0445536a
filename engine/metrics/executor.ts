import type { Vitals } from '../executor/executor.ts';
import { byLabel, type Metric } from './metric.ts';

const rows: Metric<Vitals>[] = [
  { name: 'slots', help: 'How many tasks it can run at once.', read: ({ cores }) => cores },
  { name: 'running_tasks', help: 'Tasks that are running.', read: ({ runningTasks }) => runningTasks },
  {
    name: 'task_attempts_total',
    help: 'Attempts at tasks that have ended.',
    labels: ['outcome'],
    read: ({ outcomes }) => byLabel('outcome', outcomes),
  },
  { name: 'memory_limit_bytes', help: 'What the whole process may use.', read: ({ memoryBytes }) => memoryBytes },
  { name: 'pool_bytes', help: 'What execution and the cache have together.', read: ({ pool }) => pool.totalBytes },
  { name: 'pool_cached_bytes', help: 'What the cache holds of that.', read: ({ pool }) => pool.storageBytes },
  { name: 'pool_free_bytes', help: 'What nothing has reserved of that.', read: ({ pool }) => pool.freeBytes },
];

export const executorMetrics: readonly Metric<Vitals>[] = rows.map((row) => ({
  ...row,
  name: `ringside_executor_${row.name}`,
}));
