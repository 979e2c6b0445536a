import { createRequire } from 'node:module';

import { Command } from 'commander';

import { driverCommand } from './commands/driver.ts';
import { executorCommand } from './commands/executor.ts';
import { inspectCommand } from './commands/inspect.ts';
import { operatorCommand } from './commands/operator.ts';
import { probeCommand } from './commands/probe.ts';
import { runCommand } from './commands/run.ts';
import { sqlCommand } from './commands/sql.ts';
import { exitOnClosedPipe, exitWithError } from './exit.ts';

const { version } = createRequire(import.meta.url)('@ringside/core/package.json') as { version: string };

// Commands load the engine only when they run, so that --help is quick.
const program = new Command('ringside')
  .description('Spark-style jobs in SQL and TypeScript, run beside the Cassandra replicas that hold their data')
  .version(version)
  .addCommand(runCommand())
  .addCommand(sqlCommand())
  .addCommand(inspectCommand())
  .addCommand(operatorCommand())
  .addCommand(probeCommand(), { hidden: true })
  .addCommand(driverCommand(), { hidden: true })
  .addCommand(executorCommand(), { hidden: true });

exitOnClosedPipe();
program.parseAsync().catch(exitWithError);
