import { Command } from 'commander';

import { type ClusterFlags, wholeNumber, withClusterFlags } from '../flags.ts';

const EXAMPLES = `
It prints an address on 127.0.0.1 with the Job's token in it, and lasts until the Job ends.

Examples:
  ringside ui site-totals
  ringside ui site-totals --port 4040 -n cassandra`;

export function uiCommand(): Command {
  const command = new Command('ui')
    .description("forward a port to a running Job's web UI")
    .argument('<name>', 'the Job')
    .option('--port <port>', 'the port on this machine; 0 for any free one', wholeNumber(0, 65_535), 0);

  return withClusterFlags(command)
    .addHelpText('after', EXAMPLES)
    .action(async (name: string, flags: ClusterFlags & { port: number }) => {
      const { withCluster } = await import('../cluster/cluster.ts');
      const { forwardUi } = await import('../cluster/ui.ts');
      await withCluster(flags, (cluster) => forwardUi(cluster, name, flags.port));
    });
}
