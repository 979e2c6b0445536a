/** What the command that runs a program has decided for the session that the program will start. */
import { Settings } from '../config/settings.ts';
import { Driver } from '../driver/driver.ts';
import { type Log, terminalLog } from '../driver/log.ts';
import { parseMaster } from '../driver/master.ts';
import { RingsideError } from '../errors/error.ts';
import { SessionState } from './state.ts';

export interface Launch {
  readonly settings: Settings;
  readonly log: Log;
  /** In a pod the driver is up before the program starts, and stays up until it ends, since the operator watches it. */
  readonly driver?: Driver;
  /** Told of each driver that the program starts, and of the settings that it starts with. */
  started?(driver: Driver, settings: Settings): void;
}

let launch: Launch = { settings: Settings.defaults, log: terminalLog };

export function setLaunch(given: Launch): void {
  launch = given;
}

/** A session with the program's own settings on top of the launch's. */
export async function openSession(
  entries: Readonly<Record<string, string>>,
): Promise<{ state: SessionState; close: () => Promise<void> }> {
  const { log, driver: shared } = launch;
  if (shared && 'spark.master' in entries) {
    const message =
      'In a Job the operator provides the executors. Take master() out of the program, and use --master locally.';
    throw new RingsideError('CANNOT_MODIFY_CONFIG', message);
  }

  const settings = shared ? launch.settings.changed(entries) : launch.settings.with(entries);
  log.info({ appName: settings.get('spark.app.name') }, 'Session started');
  if (shared) return { state: new SessionState(shared, settings), close: () => Promise.resolve() };

  const driver = await Driver.start(parseMaster(settings.get('spark.master')), settings, log);
  launch.started?.(driver, settings);
  return { state: new SessionState(driver, settings), close: () => driver.stop() };
}
