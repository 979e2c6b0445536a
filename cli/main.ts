import { commandLine } from './command-line.ts';
import { exitCodes, exitWithError, onClosedPipe } from './exit.ts';

const program = commandLine();
for (const command of [program, ...program.commands]) {
  command.exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : exitCodes.usage.code));
}

onClosedPipe('exit');
program.parseAsync().catch(exitWithError);
