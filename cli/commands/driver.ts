import { Command } from 'commander';

import { jobSecret } from '../secret.ts';

export function driverCommand(): Command {
  return new Command('driver')
    .description("run a Job's driver, as the operator does")
    .argument('<launch>', 'a JSON file that says what to run')
    .action(async (launch: string) => {
      const { runDriver } = await import('../driver-pod.ts');
      await runDriver(launch, await jobSecret());
    });
}
