/** The scheduler and the allocator at sizes that no test machine has. The smaller size shows whether their cost grows faster. */
import { collectGarbage } from '../../engine/memory/collector.ts';
import { Cluster, type Size } from './cluster.ts';

const SIZES: Size[] = [
  { executors: 100, nodes: 30, tasks: 100_000 },
  { executors: 1000, nodes: 300, tasks: 1_000_000 },
];

function heldBytes(): number {
  collectGarbage();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

function simulate(size: Size): Record<string, string | number> {
  const cluster = new Cluster(size);
  const before = heldBytes();
  let held = 0;
  cluster.run(() => (held = heldBytes() - before));

  const { counts, meters, doneAt } = cluster;
  const percent = (part: number, whole: number) => `${((100 * part) / whole).toFixed(3)}%`;
  const each = ({ totalMs, calls, longestMs }) => `${(totalMs / calls).toFixed(2)} ms, at most ${longestMs.toFixed(0)}`;
  return {
    'nodes of the ring': size.nodes,
    'most executors at once': counts.peakExecutors,
    'executors lost': counts.lost,
    launches: counts.launches,
    'launches a second': Math.round(counts.launches / (meters.events.totalMs / 1000)),
    'longest event': `${meters.events.longestMs.toFixed(0)} ms`,
    'a report': each(meters.reports),
    'an allocation': each(meters.allocations),
    'memory held': `${(held / 2 ** 20).toFixed(0)} MiB, ${(held / size.tasks).toFixed(0)} bytes a task`,
    'scans beside a replica': percent(counts.localScans, counts.scans),
    'slots in use': percent(counts.busyMs, counts.slotMs),
    'simulated time': `${(doneAt[1] / 1000).toFixed(0)} s`,
  };
}

export function simulation(): void {
  const table: Record<string, Record<string, string | number>> = {};
  for (const size of SIZES) {
    for (const [name, value] of Object.entries(simulate(size))) (table[name] ??= {})[`${size.tasks} tasks`] = value;
  }
  console.log('A SIMULATION: the scheduler and the allocator are real; executors, tasks and their clock are not.');
  console.table(table);
}
