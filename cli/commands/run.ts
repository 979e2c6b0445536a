import { Command } from 'commander';

import { type EngineFlags, settingsOf, withEngineFlags } from '../flags.ts';

const EXAMPLES = `
Examples:
  ringside run totals.ts
  ringside run totals.ts --master 'local-cluster[2,1,1024]' -- 2024-01-31`;

export function runCommand(): Command {
  return withEngineFlags(new Command('run'))
    .description('run a job on this machine')
    .argument('<job>', 'a .ts, .js, .mjs or .sql file')
    .argument('[args...]', "the job's own arguments, after --; it finds them in process.argv from index 2")
    .addHelpText('after', EXAMPLES)
    .action(async (job: string, args: string[], flags: EngineFlags) => {
      const settings = settingsOf(flags);
      const { runLocalProgram } = await import('../local.ts');
      await runLocalProgram(job, args, settings);
    });
}
