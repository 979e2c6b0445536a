import { Command, Option } from 'commander';

import { onClosedPipe } from '../exit.ts';
import { addPair, type ClusterFlags, withClusterFlags } from '../flags.ts';
import type { ManifestFlags } from '../submit/manifests.ts';
import { print } from '../terminal.ts';

interface Flags extends ClusterFlags, ManifestFlags {
  readonly dryRun?: boolean;
  readonly detach?: boolean;
}

const EXAMPLES = `
It needs no image: the job travels with the files and packages that it imports.
Ctrl-C stops following, and leaves the Job running.

Examples:
  ringside submit job.ts --ring metrics -- 2025-01-31
  ringside submit totals.sql --set executors.max=6 --set shuffle.storageClass=local-ssd
  ringside submit job.ts --name nightly --spec big.yaml --dry-run`;

export function submitCommand(): Command {
  const command = new Command('submit')
    .description('run a job on a cluster, follow its log, and exit with its outcome')
    .argument('<job>', 'a .ts, .js, .mjs or .sql file; or one .py file, for Apache Spark')
    .argument('[args...]', "the job's own arguments, after --")
    .option('--name <name>', "the Job's name (default: the file's, with a random ending)")
    .option('--ring <name>', 'the CassandraRing to run beside')
    .option('--conf <key=value>', 'a setting; can be repeated', addPair)
    .option('--set <field=value>', "a field of the Job's spec, in YAML; can be repeated", addPair)
    .option('--spec <file>', 'fields of the spec in YAML, which the flags above win over')
    .addOption(new Option('--dry-run', 'print the manifest, and contact no cluster').conflicts('detach'))
    .option('-d, --detach', "print the Job's name, and do not follow it");

  return withClusterFlags(command)
    .addHelpText('after', EXAMPLES)
    .action(async (path: string, args: string[], flags: Flags) => {
      const { manifestsOf } = await import('../submit/manifests.ts');
      const manifests = await manifestsOf(path, args, flags);

      if (flags.dryRun) {
        const { stringify } = await import('yaml');
        const objects = [manifests.configMap, manifests.job].filter((object) => object !== undefined);
        // Kubernetes reads YAML 1.1, in which a bare `no` is a boolean.
        return print(objects.map((object) => stringify(object, { version: '1.1', lineWidth: 0 })).join('---\n'));
      }

      onClosedPipe('carry on');
      const { withCluster } = await import('../cluster/cluster.ts');
      const { submit } = await import('../submit/submit.ts');
      await withCluster(flags, (cluster) => submit(cluster, manifests, flags));
    });
}
