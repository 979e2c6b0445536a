import { Command } from 'commander';

import { addPair, wholeNumber } from '../flags.ts';
import type { HistoryFlags } from '../history.ts';

const TOKEN_VARIABLE = 'RINGSIDE_HISTORY_TOKEN';

const EXAMPLES = `
With $${TOKEN_VARIABLE} set, every page needs that token. Any host but loopback requires it.

Examples:
  ringside run job.ts --conf spark.eventLog.enabled=true --conf spark.eventLog.dir=logs
  ringside history logs
  ringside history s3a://analytics/logs --port 8080`;

export function historyCommand(): Command {
  return new Command('history')
    .description("serve the web UI's pages from event logs")
    .argument('[dir]', 'the folder of the logs, on the disk, in S3 or in HDFS (default: spark.eventLog.dir)')
    .option('--port <port>', 'where to listen; 0 for any free port', wholeNumber(0, 65_535), 18_080)
    .option('--host <address>', 'the address to listen on; empty for all', '127.0.0.1')
    .option('--conf <key=value>', 'a setting, such as how to reach S3; can be repeated', addPair)
    .option('--properties-file <file>', 'settings that --conf wins over')
    .addHelpText('after', EXAMPLES)
    .action(async (dir: string | undefined, flags: HistoryFlags) => {
      const { runHistory } = await import('../history.ts');
      await runHistory(dir, flags, TOKEN_VARIABLE);
    });
}
