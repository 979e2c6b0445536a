import { Command } from 'commander';

import { type EngineFlags, settingsOf, withEngineFlags } from '../flags.ts';

const EXAMPLES = `
Examples:
  ringside shell
  ringside shell --conf spark.cassandra.connection.host=127.0.0.1
  echo 'sc.parallelize([1, 2, 3]).map((n) => n * n).collect()' | ringside shell`;

export function shellCommand(): Command {
  return withEngineFlags(new Command('shell'))
    .description("start Node's REPL, with spark and sc ready")
    .addHelpText('after', EXAMPLES)
    .action(async (flags: EngineFlags) => {
      const settings = settingsOf(flags);
      const { runNodeShell } = await import('../shells/node.ts');
      await runNodeShell(settings);
    });
}
