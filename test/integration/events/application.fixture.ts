import { advise, type Finding } from '../../../engine/advisor/advise.ts';
import { Session } from '../../../engine/api/index.ts';
import { Settings } from '../../../engine/config/settings.ts';
import type { Driver } from '../../../engine/driver/driver.ts';
import type { ApplicationEvent } from '../../../engine/events/events.ts';
import { fold } from '../../../engine/events/fold.ts';
import { type ApplicationState, initialState } from '../../../engine/events/state.ts';
import { setLaunch } from '../../../engine/session/launch.ts';
import { until } from '../rdd/session.fixture.ts';

export type Conf = Readonly<Record<string, string>>;
export type Program = (spark: Session, driver: Driver) => Promise<unknown>;

/** Runs a program from the start of its driver to its end, once all of its executors are there. */
export async function application(conf: Conf, program: Program, prepare?: (driver: Driver) => void) {
  const events: ApplicationEvent[] = [];
  let driver!: Driver;
  setLaunch({
    settings: Settings.defaults.with({ 'spark.master': 'local[2]', ...conf }),
    log: { info: () => undefined, warn: () => undefined },
    started(given) {
      driver = given;
      driver.events.subscribe((event) => events.push(event));
      prepare?.(driver);
    },
  });

  const spark = await Session.builder().getOrCreate();
  try {
    await until(() => driver.dispatcher.executors.size === driver.maxExecutors);
    await program(spark, driver);
  } finally {
    await spark.stop();
  }
  const { state, started } = driver.events;
  return { state, started, events, findings: advise(state) };
}

export async function findingsOf(conf: Conf, program: Program): Promise<Finding[]> {
  return (await application(conf, program)).findings;
}

/** The state that the same events would leave if everything took this many times as long. */
export function slowed({ started, events }: Awaited<ReturnType<typeof application>>, times: number): ApplicationState {
  const state = initialState(started);
  for (const event of events) fold(state, { ...event, at: started.at + (event.at - started.at) * times });
  return state;
}

export const rulesOf = (findings: readonly Finding[]) => findings.map(({ rule }) => rule);

export const sql = (text: string) => async (spark: Session) => (await spark.sql(text)).collect();
