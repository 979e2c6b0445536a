/** A driver's own UI. */
import type { Settings } from '../config/settings.ts';
import type { Log } from '../driver/log.ts';
import type { Master } from '../driver/master.ts';
import { messageOf } from '../errors/error.ts';
import type { ApplicationState } from '../events/state.ts';
import { UI_PORT, uiToken } from '../protocol/ui.ts';
import type { Access } from './access.ts';
import { listenLazily, type UiAddress } from './listener.ts';

export interface LiveUi {
  /** As seen from the driver's own machine, or its own pod. It never holds the token. */
  readonly url: string;
  close(): Promise<void>;
}

const LOOPBACK = '127.0.0.1';

function doorOf(master: Master, settings: Settings): { address: UiAddress; access: Access } {
  if (master.kind === 'kubernetes') {
    const howToGetIt = 'The command "ringside ui JOB" gives an address that has it.';
    return {
      address: { host: '', port: UI_PORT, retries: 0 },
      access: { kind: 'token', token: uiToken(master.secret), howToGetIt },
    };
  }
  const [port, retries] = [settings.get('spark.ui.port'), settings.get('spark.port.maxRetries')];
  return { address: { host: LOOPBACK, port, retries }, access: { kind: 'loopback' } };
}

/** A UI that cannot start costs a warning, and never the job. */
export async function startUi(
  state: ApplicationState,
  master: Master,
  settings: Settings,
  log: Log,
): Promise<LiveUi | undefined> {
  if (!settings.get('spark.ui.enabled')) return undefined;
  const { address, access } = doorOf(master, settings);
  if (master.kind === 'kubernetes' && settings.get('spark.ui.port') !== UI_PORT) {
    log.warn({}, `Setting "spark.ui.port" has no effect in a Job: the driver's pod serves the UI on port ${UI_PORT}.`);
  }

  const load = async () => {
    const [{ httpServerOf }, { liveSite }] = await Promise.all([import('./site.ts'), import('./live-site.ts')]);
    return httpServerOf(liveSite(state, access));
  };
  const failed = (error: unknown) => log.warn({}, `The web UI failed: ${messageOf(error)}`);

  try {
    const listener = await listenLazily(address, load, failed).catch((error: unknown) => {
      if (master.kind === 'kubernetes' || settings.isSet('spark.ui.port')) throw error;
      // Nobody chose those ports, so any other is as good.
      return listenLazily({ ...address, port: 0 }, load, failed);
    });
    return { url: `http://${LOOPBACK}:${listener.port}`, close: () => listener.close() };
  } catch (error) {
    log.warn({}, `${messageOf(error)} The job runs without it. Set spark.ui.port, or spark.ui.enabled=false.`);
    return undefined;
  }
}
