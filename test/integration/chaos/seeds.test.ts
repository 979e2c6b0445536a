/** A sample of `make chaos`. */
import { expect, test } from '@jest/globals';

import { faults } from '../../chaos/faults.ts';
import { confinementObstacle } from '../../chaos/host.ts';
import { planOf, runTrial } from '../../chaos/trial.ts';
import { isFullRun } from '../../sampling.ts';

const PATIENCE_MS = 600_000;

/** They share two workloads, since each of those costs a run with no fault. */
const SAMPLE = {
  'kill an executor in a fetch': 'sql-cached-round-robin',
  'corrupt a cached block': 'sql-cached-round-robin',
  'kill an executor in a drain': 'rdd-save',
  'freeze an executor': 'rdd-save',
  'cut between executors': 'rdd-save',
  'fill the shuffle disk': 'rdd-save',
  'kill the driver': 'rdd-save',
};

const all = Array.from({ length: 2000 }, (_unused, seed) => planOf(seed));
const plans = isFullRun
  ? all.slice(0, 32)
  : Object.entries(SAMPLE).map(([fault, workload]) =>
      all.find((plan) => plan.fault === fault && plan.workload === workload)!,
    );

const obstacle = process.env.CI ? undefined : confinementObstacle();
if (obstacle) console.warn(`The seeds that cut the network or fill a disk are skipped. They need ${obstacle}.`);

for (const plan of plans) {
  const run = obstacle && faults[plan.fault]!.confined ? test.skip : test;
  run(
    `seed ${plan.seed}: ${plan.fault}, ${plan.workload}`,
    async () => {
      expect(await runTrial(plan)).toMatchObject({ violations: [] });
    },
    PATIENCE_MS,
  );
}
