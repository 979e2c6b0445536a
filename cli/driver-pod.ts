/** The process of a driver pod. */
import { writeFileSync } from 'node:fs';

import { pino } from 'pino';

import { briefAdvice } from '../engine/advisor/brief.ts';
import type { Settings } from '../engine/config/settings.ts';
import { Driver } from '../engine/driver/driver.ts';
import { messageOf, RingsideError } from '../engine/errors/error.ts';
import { isOfInfrastructure } from '../engine/protocol/failure.ts';
import {
  type DriverLaunch,
  driverLaunch,
  type DriverOutcome,
  environment,
  outcomeText,
} from '../engine/protocol/launch.ts';
import { NO_METRICS } from '../engine/protocol/metrics.ts';
import { openSession, setLaunch } from '../engine/session/launch.ts';
import { describeError, exitBySignal, onStopSignal } from './exit.ts';
import { defaultSettings, readText } from './files.ts';
import { programKind, runScript } from './program.ts';
import { runSql } from './results.ts';

/** Even in six-byte escapes, a message of this length leaves room for the metrics in a termination message. */
const LONGEST_MESSAGE = 500;
const ROWS_IN_LOG = 20;

function settingsOf({ conf }: DriverLaunch): Settings {
  const { env } = process;
  const privateKey = env[environment.cassandraPrivateKey];
  const fromSecrets = Object.entries({
    'spark.cassandra.auth.username': env[environment.cassandraUsername],
    'spark.cassandra.auth.password': env[environment.cassandraPassword],
    'spark.cassandra.connection.ssl.trustStore.pem': env[environment.cassandraAuthorities],
    'spark.cassandra.connection.ssl.keyStore.pem':
      privateKey && `${env[environment.cassandraCertificate]}\n${privateKey}`,
  }).filter((entry): entry is [string, string] => entry[1] !== undefined);
  return defaultSettings().with({ ...Object.fromEntries(fromSecrets), ...conf, 'spark.master': 'kubernetes' });
}

function errorOf(error: unknown): DriverOutcome['error'] {
  const condition = error instanceof RingsideError ? error.condition : 'PROGRAM_ERROR';
  return {
    condition: condition.slice(0, 100),
    message: messageOf(error).slice(0, LONGEST_MESSAGE),
    ofInfrastructure: isOfInfrastructure(error),
  };
}

async function runProgram({ program, args }: DriverLaunch, driver: Driver): Promise<void> {
  if (programKind(program) === 'script') return runScript(program, args, () => driver.stopKeepingConnections());
  const { state } = await openSession({});
  await runSql(state, readText(program), { format: 'table', rows: ROWS_IN_LOG });
}

export async function runDriver(launchFile: string, secret: string): Promise<never> {
  const launch = driverLaunch.parse(JSON.parse(readText(launchFile)));
  const log = pino({ name: 'driver' }, process.stderr);
  let driver: Driver | undefined;
  let error: DriverOutcome['error'];
  let cause: unknown;

  // A program may call process.exit itself, so the outcome is written on the way out, whichever way that is.
  onStopSignal(exitBySignal);
  process.on('exit', () => {
    const advice = driver && briefAdvice(driver.events.state);
    const outcome: DriverOutcome = { metrics: driver?.dispatcher.metrics ?? NO_METRICS, advice, error };
    log.info(outcome, 'Driver finished');
    writeFileSync(launch.outcomeFile, outcomeText(outcome));
  });

  try {
    const settings = settingsOf(launch);
    const { maxExecutors: executors, executorCores: cores, executorMemoryBytes: memoryBytes } = launch;
    const master = { kind: 'kubernetes', executors, cores, memoryBytes, secret } as const;
    driver = await Driver.start(master, settings, log);
    setLaunch({ settings, log, driver });
    await runProgram(launch, driver);
  } catch (thrown) {
    [error, cause] = [errorOf(thrown), thrown];
    process.stderr.write(`${describeError(thrown)}\n`);
  }
  await driver?.stop(cause);
  process.exit(error ? 1 : undefined);
}
