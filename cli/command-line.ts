/** The commands and their flags. Each loads what it needs only when it runs, so that --help is quick. */
import { Command } from 'commander';

import { doctorCommand } from './commands/doctor.ts';
import { driverCommand } from './commands/driver.ts';
import { executorCommand } from './commands/executor.ts';
import { historyCommand } from './commands/history.ts';
import { initCommand } from './commands/init.ts';
import { inspectCommand } from './commands/inspect.ts';
import { logsCommand } from './commands/logs.ts';
import { operatorCommand } from './commands/operator.ts';
import { probeCommand } from './commands/probe.ts';
import { runCommand } from './commands/run.ts';
import { shellCommand } from './commands/shell.ts';
import { sqlCommand } from './commands/sql.ts';
import { statusCommand } from './commands/status.ts';
import { submitCommand } from './commands/submit.ts';
import { uiCommand } from './commands/ui.ts';
import { exitCodes } from './exit.ts';
import { ownManifest } from './own-package.ts';

const AFTERWORD = `
Examples:
  ringside init totals                   start a project
  ringside run job.ts                    run it here
  ringside submit job.ts --ring metrics  run it beside Cassandra
  ringside help submit                   a command's flags and examples

Exit status:
${Object.values(exitCodes)
  .map(({ code, doc }) => `  ${code}  ${doc}`)
  .join('\n')}`;

export function commandLine(): Command {
  const groups = {
    'On this machine:': [initCommand(), runCommand(), sqlCommand(), shellCommand(), inspectCommand(), historyCommand()],
    'On a cluster:': [submitCommand(), statusCommand(), logsCommand(), uiCommand(), doctorCommand(), operatorCommand()],
  };

  const program = new Command('ringside')
    .description('Spark-style jobs in SQL and TypeScript, run beside the Cassandra replicas that hold their data')
    .version(ownManifest.version)
    .addHelpText('after', AFTERWORD)
    .addCommand(probeCommand(), { hidden: true })
    .addCommand(driverCommand(), { hidden: true })
    .addCommand(executorCommand(), { hidden: true });
  for (const [heading, commands] of Object.entries(groups)) {
    for (const command of commands) program.addCommand(command.helpGroup(heading));
  }
  return program.commandsGroup('Help:').helpCommand(true);
}
