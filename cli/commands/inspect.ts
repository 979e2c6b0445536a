import { Command } from 'commander';

import { type EngineFlags, formatOption, settingsOf, withEngineFlags } from '../flags.ts';
import type { Output } from '../results.ts';

export function inspectCommand(): Command {
  return withEngineFlags(new Command('inspect'))
    .description('show the row groups of Parquet files, with the size and the statistics of each column')
    .argument('<path>', 'a file, a folder or a pattern, in any store')
    .addOption(formatOption())
    .addHelpText(
      'after',
      '\nExamples:\n  ringside inspect out/readings\n  ringside inspect s3://lake/readings --format json',
    )
    .action(async (path: string, flags: EngineFlags & Pick<Output, 'format'>) => {
      const settings = settingsOf(flags);
      const { runLocalSql } = await import('../local.ts');
      await runLocalSql(`SELECT * FROM parquet_metadata.\`${path.replaceAll('`', '``')}\``, settings, flags.format);
    });
}
