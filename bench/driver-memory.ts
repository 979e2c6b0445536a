/** Whether a driver that lives long holds more and more. Each case is a process of its own. */
import { exec } from '../test/testbed/host/exec.ts';
import type { Look, Orders } from './driver-memory-job.ts';
import { scratchDir } from './scratch.ts';

const looks = [200, 400, 600, 800, 1000];

/** By default the web UI remembers 1,000 jobs, which would hide a leak for as long as this runs. */
const settings = {
  'spark.ui.retainedJobs': 100,
  'spark.ui.retainedStages': 100,
  'spark.sql.ui.retainedExecutions': 100,
};

const cases: Record<string, Orders> = {
  'local[2]': { master: 'local[2]', settings, looks },
  'two executors': { master: 'local-cluster[2,1,1024]', settings, looks },
};

const mebibytes = (bytes: number, digits = 0) => Number((bytes / 2 ** 20).toFixed(digits));

for (const [name, orders] of Object.entries(cases)) {
  const job = new URL('driver-memory-job.ts', import.meta.url).pathname;
  const output = await exec([process.execPath, job, JSON.stringify(orders)], { cwd: scratchDir() });

  const rows = JSON.parse(output).map((look: Look, index: number) => [
    `${orders.looks[index]} queries`,
    {
      'heap and buffers, MiB': mebibytes(look.heapBytes, 1),
      'resident, MiB': mebibytes(look.residentBytes),
      ...(orders.master !== 'local[2]' && { 'executors, MiB': mebibytes(look.executorBytes) }),
      'scratch files': look.scratchFiles,
      'open files': look.openFiles,
    },
  ]);
  console.log(name);
  console.table(Object.fromEntries(rows));
}
