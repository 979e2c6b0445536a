/** `run` and `sql`: the engine on this machine. */
import { text as readAll } from 'node:stream/consumers';

import { adviceText, advise } from '../engine/advisor/advise.ts';
import type { Settings } from '../engine/config/settings.ts';
import type { Driver } from '../engine/driver/driver.ts';
import { terminalLog } from '../engine/driver/log.ts';
import { openSession, setLaunch } from '../engine/session/launch.ts';
import { exitBySignal, onStopSignal } from './exit.ts';
import { readText } from './files.ts';
import { programKind, refuseArguments, runScript } from './program.ts';
import { showProgress } from './progress/stages.ts';
import { type Output, runSql } from './results.ts';

/** Nothing, for a job that went well. */
function printAdvice({ events }: Driver): void {
  const text = adviceText(advise(events.state));
  if (text !== '') process.stderr.write(text);
}

/** With no text, statements come from standard input: from a shell if it is a terminal. */
export async function runLocalSql(
  text: string | undefined,
  settings: Settings,
  format: Output['format'],
  ended: (driver: Driver) => void = () => undefined,
): Promise<void> {
  onStopSignal(exitBySignal);
  setLaunch({ settings, log: terminalLog, started: showProgress });
  const { state, close } = await openSession({});
  const { driver } = state;
  try {
    if (text === undefined && process.stdin.isTTY) await (await import('./shells/sql.ts')).runSqlShell(state, format);
    else await runSql(state, text ?? (await readAll(process.stdin)), { format, rows: Infinity });
  } catch (error) {
    await driver.stop(error);
    throw error;
  } finally {
    await close();
    ended(driver);
  }
}

export async function runLocalProgram(path: string, args: readonly string[], settings: Settings): Promise<void> {
  if (programKind(path) === 'sql') {
    refuseArguments(args);
    return runLocalSql(readText(path), settings, 'table', printAdvice);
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
  let failure: unknown;
  try {
    await runScript(path, args, () => evaluated.resolve(undefined));
  } catch (error) {
    failure = error;
    throw error;
  } finally {
    await Promise.all(drivers.map((driver) => driver.stop(failure)));
    drivers.forEach(printAdvice);
  }
}
