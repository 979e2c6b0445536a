import { randomBytes } from 'node:crypto';
import { tmpdir } from 'node:os';

import type { Settings } from '../config/settings.ts';
import { RingsideError } from '../errors/error.ts';
import type { LogWriter } from '../events/log/writer.ts';
import { Recorder } from '../events/recorder.ts';
import { Executor } from '../executor/executor.ts';
import { Workspace } from '../executor/workspace.ts';
import type { Kernel } from '../kernel/kernel.ts';
import { processMemoryBytes } from '../memory/budget.ts';
import { startMetrics } from '../metrics/start.ts';
import { callsOf } from '../protocol/calls.ts';
import { LONGEST_TIMER_MS } from '../protocol/timers.ts';
import { warningText } from '../protocol/warnings.ts';
import type { Sources } from '../sources/registry.ts';
import { Ledger } from '../throttle/ledger.ts';
import { Appends } from './appends.ts';
import { type LiveUi, startUi } from '../ui/live.ts';
import { Datasets } from './datasets.ts';
import { Dispatcher } from './dispatcher.ts';
import { Job } from './job.ts';
import { JobScopes } from './job-scopes.ts';
import type { Log } from './log.ts';
import type { Master } from './master.ts';
import { Query, type QueryHost } from './query.ts';
import { QueryCache } from './query-cache.ts';
import { taskService } from './task-service.ts';

const LINGER_MS = 250;

export function sessionStopped(): RingsideError {
  return new RingsideError('SESSION_STOPPED', 'The session has been stopped.');
}

/** A job's driver: its dispatcher, its sources, and the executors that the master gives it. */
export class Driver implements QueryHost {
  /** All that it has done and is doing: `events.state`. */
  readonly events: Recorder;
  readonly dispatcher: Dispatcher;
  readonly datasets: Datasets;
  readonly caches: QueryCache;
  readonly scopes: JobScopes;
  readonly log: Log;
  readonly appends: Appends;
  /** In a cluster, it follows the Job's spec. */
  maxExecutors: number;
  readonly executorCores: number;
  readonly executorMemoryBytes: number;

  readonly #ledger = new Ledger();
  readonly #workspace: Workspace;
  readonly #closers: (() => Promise<void>)[] = [];
  readonly #ids = { query: 0, stage: 0, execution: 0 };
  #eventLog: LogWriter | undefined;
  #metrics: Disposable | undefined;
  #ui: LiveUi | undefined;
  #stopping: Promise<void> | undefined;
  #operations = 0;
  #timer: NodeJS.Timeout | undefined;
  #keepsConnections = true;

  private constructor(master: Master, settings: Settings, log: Log) {
    this.log = log;
    this.appends = new Appends(log);
    if (master.kind !== 'kubernetes') this.appends.allow();
    this.maxExecutors = master.executors;
    this.executorCores = master.cores;
    this.executorMemoryBytes = master.kind === 'local' ? processMemoryBytes() : master.memoryBytes;
    const { maxExecutors, executorCores, executorMemoryBytes } = this;
    this.events = new Recorder({ master: master.kind, maxExecutors, executorCores, executorMemoryBytes }, settings);
    this.dispatcher = new Dispatcher(settings, this.events, log);
    this.datasets = new Datasets(this.dispatcher, settings, this.events, log);
    this.caches = new QueryCache(this.datasets, async (plan, cachedWith) => {
      await using query = this.query(cachedWith);
      return await query.keep(plan, { usesCaches: false });
    });
    this.scopes = new JobScopes(settings, log);
    this.#workspace = new Workspace({
      localDir: settings.get('spark.local.dir') ?? tmpdir(),
      cores: master.cores,
      memoryBytes: processMemoryBytes(),
      permits: this.#ledger.account(),
    });
  }

  static async start(master: Master, settings: Settings, log: Log): Promise<Driver> {
    const driver = new Driver(master, settings, log);
    if (settings.get('spark.eventLog.enabled')) await driver.#openEventLog(settings);
    const executor = master.kind === 'local' ? driver.#embedExecutor(settings).vitals : undefined;
    if (master.kind !== 'local') await driver.busy(() => driver.#listen(master, settings));

    const subjects = { driver: driver.events.state, executor };
    driver.#metrics = await startMetrics(settings, subjects, (message) => log.warn({}, message));
    driver.#ui = await startUi(driver.events.state, master, settings, log);
    return driver;
  }

  /** Where its web UI is, unless it has none. */
  get uiUrl(): string | undefined {
    return this.#ui?.url;
  }

  get sources(): Sources {
    return this.#workspace.sources;
  }

  kernel(): Promise<Kernel> {
    return this.#workspace.kernel();
  }

  newId(of: 'query' | 'stage' | 'execution'): number {
    return this.#ids[of]++;
  }

  job(settings: Settings, signal?: AbortSignal): Job {
    return new Job(this, settings, signal);
  }

  query(settings: Settings, signal?: AbortSignal, sql?: string): Query {
    return new Query(this, settings, signal, sql);
  }

  /** As `holding`, for work that a stopped driver must refuse. */
  busy<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.#stopping) return Promise.reject(sessionStopped());
    // Stopping closes the kernel and the sources under whatever is using them.
    return this.holding(work).catch((error: unknown) => {
      throw this.#stopping ? sessionStopped() : error;
    });
  }

  /** Keeps the process alive while it works. Nothing else does, but for the connections of sources. */
  async holding<Result>(work: () => Promise<Result>): Promise<Result> {
    this.#operations++;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => undefined, LONGEST_TIMER_MS);
    try {
      return await work();
    } finally {
      this.#reportWarnings();
      if (--this.#operations === 0) this.#rest();
    }
  }

  #reportWarnings(): void {
    for (const warning of [...this.#workspace.warnings.take(), ...this.dispatcher.warnings.take()]) {
      this.log.warn({ count: warning.count }, warningText(warning));
    }
  }

  /** From now on connections are closed when nothing uses them, so that a program that never stops its session still ends. */
  stopKeepingConnections(): void {
    this.#keepsConnections = false;
    if (this.#operations === 0) this.#rest();
  }

  /** `error` is what ended the program, if it failed. */
  stop(error?: unknown): Promise<void> {
    return (this.#stopping ??= this.holding(async () => {
      this.dispatcher.close(sessionStopped());
      this.datasets.close();
      this.events.record({
        kind: 'application-ended',
        ...(error !== undefined && { failure: this.events.fault(error) }),
      });
      process.off('exit', this.#endEventLog);
      await this.#eventLog?.close();
      this.#metrics?.[Symbol.dispose]();
      await this.#ui?.close();
      for (const close of this.#closers) await close();
      await this.#workspace.close();
    }));
  }

  async #openEventLog(settings: Settings): Promise<void> {
    const { LogWriter } = await import('../events/log/writer.ts');
    try {
      this.#eventLog = await LogWriter.open(this.events, settings, (message) => this.log.warn({}, message));
    } catch (error) {
      await this.stop();
      throw error;
    }
    process.on('exit', this.#endEventLog);
  }

  /** For a process that exits without stopping its driver. Only a disk can still be written to. */
  readonly #endEventLog = (code: number): void => {
    const failure = { condition: 'PROGRAM_EXITED', message: `The program exited with code ${code}.` };
    this.events.record({ kind: 'application-ended', ...(code !== 0 && { failure }) });
    this.#eventLog?.flush();
  };

  #rest(): void {
    clearTimeout(this.#timer);
    if (!this.#keepsConnections && !this.#stopping)
      this.#timer = setTimeout(() => void this.sources.close(), LINGER_MS).unref();
  }

  #embedExecutor(settings: Settings): Executor {
    const [id, cores, driver] = ['driver', this.executorCores, callsOf(taskService(this.dispatcher, this.datasets))];
    const executor = new Executor({
      id,
      cores,
      memoryBytes: this.executorMemoryBytes,
      settings,
      workspace: this.#workspace,
      driver,
    });
    this.dispatcher.addExecutor({ id, node: 'localhost', cores, service: executor.service, close: () => undefined });
    this.#closers.push(() => executor.close());
    return executor;
  }

  async #listen(master: Exclude<Master, { kind: 'local' }>, settings: Settings): Promise<void> {
    const [{ serveDriver }, { DRIVER_PORT }] = await Promise.all([
      import('./server.ts'),
      import('../protocol/control.ts'),
    ]);
    const secret = master.kind === 'kubernetes' ? master.secret : randomBytes(32).toString('hex');
    const address = master.kind === 'kubernetes' ? { host: '', port: DRIVER_PORT } : { host: '127.0.0.1', port: 0 };
    const listener = await serveDriver(address, secret, {
      dispatcher: this.dispatcher,
      datasets: this.datasets,
      state: this.events.state,
      settings,
      ledger: this.#ledger,
      appends: this.appends,
      setMaxExecutors: (count) => (this.maxExecutors = count),
    });

    if (master.kind === 'local-cluster') {
      const { LocalCluster } = await import('./local-cluster.ts');
      const giveUp = (reason: RingsideError) => this.dispatcher.close(reason);
      const cluster = new LocalCluster({
        master,
        driverPort: listener.port,
        secret,
        dir: this.#workspace.dirs.all.join(),
        giveUp,
      });
      const graceMs = Math.min(settings.get('spark.network.timeout'), LONGEST_TIMER_MS);
      this.events.subscribe((event) => event.kind === 'executor-removed' && cluster.killAfter(event.executor, graceMs));
      this.#closers.push(() => cluster.close());
    }
    this.#closers.push(() => listener.close());
  }
}
