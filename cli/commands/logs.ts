import { Command } from 'commander';

import type { LogFlags } from '../cluster/logs.ts';
import { type ClusterFlags, wholeNumber, withClusterFlags } from '../flags.ts';

const EXAMPLES = `
Examples:
  ringside logs site-totals
  ringside logs site-totals --follow --tail 20
  ringside logs site-totals --executor 2`;

export function logsCommand(): Command {
  const command = new Command('logs')
    .description("print the log of a Job's driver, which has the program's output")
    .argument('<name>', 'the Job')
    .option('-f, --follow', 'go on until the Job ends, through its later attempts')
    .option('--tail <lines>', 'start with only the last lines', wholeNumber(0))
    .option('--executor <id>', 'the log of this executor instead', wholeNumber(0))
    .option('--attempt <number>', 'the log of this attempt (default: the latest)', wholeNumber(1));

  return withClusterFlags(command)
    .addHelpText('after', EXAMPLES)
    .action(async (name: string, flags: ClusterFlags & LogFlags) => {
      const { withCluster } = await import('../cluster/cluster.ts');
      const { showLogs } = await import('../cluster/logs.ts');
      await withCluster(flags, (cluster) => showLogs(cluster, name, flags));
    });
}
