import { Command } from 'commander';

import type { ExecutorLaunch } from '../../engine/protocol/launch.ts';
import { exitBySignal, onStopSignal, type StopSignal } from '../exit.ts';
import { wholeNumber } from '../flags.ts';
import { jobSecret } from '../secret.ts';
import { tether } from '../tether.ts';

export function executorCommand(): Command {
  return new Command('executor')
    .description('run an executor, as the operator and local-cluster do')
    .requiredOption('--id <id>')
    .requiredOption('--driver-host <host>')
    .requiredOption('--driver-port <port>', '', wholeNumber(1))
    .requiredOption('--host <host>')
    .requiredOption('--node <node>')
    .requiredOption('--cores <count>', '', wholeNumber(1))
    .requiredOption('--memory-bytes <bytes>', '', wholeNumber(1))
    .requiredOption('--local-dir <folder>')
    .option('--tethered', 'when standard input closes, delete the local folder and end')
    .option('--quiet', 'log nothing')
    .action(async ({ quiet, tethered, ...launch }: ExecutorLaunch & { quiet?: true; tethered?: true }) => {
      const tie = tethered && tether(launch.localDir.split(','));

      // SIGTERM is what a pod gets when its node is drained, with some time to spare.
      const [stop, retire] = [new AbortController(), new AbortController()];
      onStopSignal((signal) => (signal === 'SIGTERM' ? retire : stop).abort(signal));

      const log = quiet ? undefined : (await import('pino')).pino({ name: `executor-${launch.id}` }, process.stderr);
      const { runExecutor } = await import('../../engine/executor/main.ts');

      const registered = () => log?.info({ node: launch.node }, 'Executor registered');
      const reason = await runExecutor(launch, await jobSecret(), {
        registered,
        signal: stop.signal,
        retire: retire.signal,
      });
      log?.info({ reason }, 'Executor finished');
      // One that has retired says so too: with 0, an eviction by its kubelet would pass for a release.
      const told = AbortSignal.any([stop.signal, retire.signal]);
      if (told.aborted) exitBySignal(told.reason as StopSignal);
      await tie?.settle();
      process.exit(0);
    });
}
