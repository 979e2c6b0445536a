import { Command, Option } from 'commander';

import { readText } from '../files.ts';
import { type EngineFlags, formatOption, settingsOf, withEngineFlags } from '../flags.ts';
import type { Output } from '../results.ts';

interface Flags extends EngineFlags {
  readonly execute?: string;
  readonly file?: string;
  readonly format: Output['format'];
}

const EXAMPLES = `
With neither -e nor -f, it reads standard input; on a terminal, that is a shell.

Examples:
  ringside sql -e 'SELECT count(*) FROM parquet.\`out/readings\`'
  ringside sql -f report.sql --format csv --conf spark.cassandra.connection.host=127.0.0.1`;

export function sqlCommand(): Command {
  return withEngineFlags(new Command('sql'))
    .description('run SQL on this machine')
    .addOption(new Option('-e, --execute <sql>', 'the statements, divided by semicolons').conflicts('file'))
    .option('-f, --file <file>', 'a file of statements')
    .addOption(formatOption())
    .addHelpText('after', EXAMPLES)
    .action(async (flags: Flags) => {
      const settings = settingsOf(flags);
      const { runLocalSql } = await import('../local.ts');
      await runLocalSql(flags.file === undefined ? flags.execute : readText(flags.file), settings, flags.format);
    });
}
