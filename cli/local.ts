/** `run` and `sql`: the engine on this machine. */
import { text as readAll } from 'node:stream/consumers';

import type { Settings } from '../engine/config/settings.ts';
import type { Driver } from '../engine/driver/driver.ts';
import { terminalLog } from '../engine/driver/log.ts';
import { openSession, setLaunch } from '../engine/session/launch.ts';
import { exitBySignal, onStopSignal } from './exit.ts';
import { readText } from './files.ts';
import { programKind, refuseArguments, runScript } from './program.ts';
import { showProgress } from './progress/stages.ts';
import { type Output, runSql } from './results.ts';

/** With no text, statements come from standard input: from a shell if it is a terminal. */
export async function runLocalSql(
  text: string | undefined,
  settings: Settings,
  format: Output['format'],
): Promise<void> {
  onStopSignal(exitBySignal);
  setLaunch({ settings, log: terminalLog, started: showProgress });
  const { state, close } = await openSession({});
  try {
    if (text === undefined && process.stdin.isTTY) await (await import('./shells/sql.ts')).runSqlShell(state, format);
    else await runSql(state, text ?? (await readAll(process.stdin)), { format, rows: Infinity });
  } finally {
    await close();
  }
}

export async function runLocalProgram(path: string, args: readonly string[], settings: Settings): Promise<void> {
  if (programKind(path) === 'sql') {
    refuseArguments(args);
    return runLocalSql(readText(path), settings, 'table');
  }

  const drivers: Driver[] = [];
  const evaluated = Promise.withResolvers<undefined>();
  const started = (driver: Driver, itsSettings: Settings) => {
    drivers.push(driver);
    showProgress(driver, itsSettings);
    void evaluated.promise.then(() => driver.stopKeepingConnections());
  };

  onStopSignal(exitBySignal);
  setLaunch({ settings, log: terminalLog, started });
  try {
    await runScript(path, args, () => evaluated.resolve(undefined));
  } finally {
    await Promise.all(drivers.map((driver) => driver.stop()));
  }
}
