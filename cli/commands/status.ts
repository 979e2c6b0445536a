import { Command, Option } from 'commander';

import type { StatusFlags } from '../cluster/status.ts';
import { CommandError, onClosedPipe } from '../exit.ts';
import { type ClusterFlags, withClusterFlags } from '../flags.ts';

const EXAMPLES = `
Examples:
  ringside status
  ringside status site-totals
  ringside status site-totals --wait --output json`;

export function statusCommand(): Command {
  const command = new Command('status')
    .description('list Jobs, or show how one is doing')
    .argument('[name]', 'the Job')
    .addOption(new Option('-A, --all-namespaces', 'list the Jobs of every namespace').conflicts('wait'))
    .addOption(new Option('-o, --output <format>', 'print the status as data').choices(['json', 'yaml']))
    .option('--wait', 'wait for the Job to end, and exit with its outcome');

  return withClusterFlags(command)
    .addHelpText('after', EXAMPLES)
    .action(async (name: string | undefined, flags: ClusterFlags & StatusFlags) => {
      if (name === undefined && flags.wait) throw new CommandError('usage', 'USAGE', '--wait needs the name of a Job.');
      if (name !== undefined && flags.allNamespaces)
        throw new CommandError('usage', 'USAGE', 'A Job is named within one namespace: use -n, and not -A.');
      if (flags.wait) onClosedPipe('carry on');

      const { withCluster } = await import('../cluster/cluster.ts');
      const { listJobs, showJob } = await import('../cluster/status.ts');
      await withCluster(flags, (cluster) =>
        name === undefined ? listJobs(cluster, flags) : showJob(cluster, name, flags),
      );
    });
}
