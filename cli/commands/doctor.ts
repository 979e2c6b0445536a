import { Command, Option } from 'commander';

import type { DoctorFlags } from '../doctor/doctor.ts';
import { onClosedPipe } from '../exit.ts';
import { withClusterFlags } from '../flags.ts';

const EXAMPLES = `
It checks the cluster, the CRDs, the namespace, the operator, your permissions, rings and StorageClasses, and changes nothing.

Examples:
  ringside doctor -n cassandra
  ringside doctor --ring metrics --storage-class local-ssd`;

export function doctorCommand(): Command {
  const command = new Command('doctor')
    .description('check that a cluster can run Jobs, and say how to fix what cannot')
    .option('--ring <name>', 'a CassandraRing that must be ready (default: all that there are)')
    .option('--storage-class <name>', 'a StorageClass that must exist')
    .addOption(new Option('-o, --output <format>', 'print the findings as data').choices(['json']));

  return withClusterFlags(command)
    .addHelpText('after', EXAMPLES)
    .action(async (flags: DoctorFlags) => {
      onClosedPipe('carry on');
      const { runDoctor } = await import('../doctor/doctor.ts');
      await runDoctor(flags);
    });
}
