/** A driver's port, which its executors and the operator dial. */
import { briefAdvice } from '../advisor/brief.ts';
import type { Settings } from '../config/settings.ts';
import type { ApplicationState } from '../events/state.ts';
import type { BriefFinding } from '../protocol/advice.ts';
import { CONTROL_KEEP_ALIVE_MS, type DriverControl, type OperatorControl, placement } from '../protocol/control.ts';
import type { Peer } from '../protocol/peer.ts';
import type { PermitService } from '../protocol/permits.ts';
import { type DriverService, type ExecutorService, type RegistrationService, timeoutsOf } from '../protocol/tasks.ts';
import { type Address, listen, type Listener } from '../protocol/transport.ts';
import type { Ledger } from '../throttle/ledger.ts';
import type { Appends } from './appends.ts';
import type { Datasets } from './datasets.ts';
import type { Dispatcher } from './dispatcher.ts';
import { Releases } from './releases.ts';
import { taskService } from './task-service.ts';

const REPORT_EVERY_MS = 100;
/** The rules read every task. */
const ADVISE_EVERY_MS = 5000;
const OPERATOR_SILENCE_MS = 30_000;

type Caller = Peer<ExecutorService & OperatorControl>;

export interface DriverParts {
  readonly dispatcher: Dispatcher;
  readonly datasets: Datasets;
  readonly state: ApplicationState;
  readonly settings: Settings;
  readonly ledger: Ledger;
  readonly appends: Appends;
  readonly setMaxExecutors: (count: number) => void;
}

function registrationCalls(
  peer: Caller,
  { dispatcher, settings }: DriverParts,
  releases: Releases,
  spent: Set<string>,
): RegistrationService {
  return {
    retire: ({ id }) => void releases.retire(id),
    settings: () => settings.entries(),
    register(registration) {
      if (spent.has(registration.id)) return false;
      spent.add(registration.id);

      const { heartbeatMs, silenceMs } = timeoutsOf(settings);
      peer.keepAlive(heartbeatMs, silenceMs);
      void peer.closed.then(({ detail }) => dispatcher.loseExecutor(registration.id, detail));
      const { run, forget, adoptBlock, adoptOutput } = peer.calls;
      const service: ExecutorService = {
        run,
        forget,
        adoptBlock,
        adoptOutput,
        kill: (attempt) => peer.notify('kill', attempt),
      };
      dispatcher.addExecutor({ ...registration, service, close: () => peer.close() });
      return true;
    },
  };
}

function permitCalls(peer: Caller, ledger: Ledger): PermitService {
  const { close, ...calls } = ledger.account();
  void peer.closed.then(close);
  return calls;
}

/** Tells the operator of each change. An idle time only grows, and the operator counts that for itself. */
class Reporter {
  readonly #dispatcher: Dispatcher;
  readonly #appends: Appends;
  readonly #releases: Releases;
  #operator: Caller | undefined;
  #timer: NodeJS.Timeout | undefined;
  #lastSent = '';
  #advised: { revision: number; advice?: BriefFinding[] | undefined } = { revision: 0 };
  #adviser: NodeJS.Timeout | undefined;
  readonly #state: ApplicationState;

  constructor({ dispatcher, appends, state }: DriverParts, releases: Releases) {
    this.#state = state;
    this.#dispatcher = dispatcher;
    this.#appends = appends;
    appends.onChange = () => this.#send();
    this.#releases = releases;
    dispatcher.onChange = () => {
      if (this.#operator) this.#timer ??= setTimeout(() => this.#send(), REPORT_EVERY_MS).unref();
    };
  }

  reportTo(operator: Caller): void {
    if (this.#operator !== operator) this.#operator?.close();
    this.#operator = operator;
    this.#lastSent = '';
    this.#adviser ??= setInterval(() => this.#advise(), ADVISE_EVERY_MS).unref();
    operator.keepAlive(CONTROL_KEEP_ALIVE_MS, OPERATOR_SILENCE_MS);

    // With no operator, no executor is known to be on its way, and tasks must not wait for one.
    void operator.closed.then(() => this.#operator === operator && this.#dispatcher.stopExpectingExecutors());
    this.#send();
  }

  #advise(): void {
    const { revision, application } = this.#state;
    if (application.endedAt !== undefined) return clearInterval(this.#adviser);
    if (revision === this.#advised.revision) return;
    this.#advised = { revision, advice: briefAdvice(this.#state) };
    this.#send();
  }

  #send(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;

    const report = { ...this.#releases.report(), append: this.#appends.first, advice: this.#advised.advice };
    const state = JSON.stringify(report, (key, value: unknown) => (key === 'idleMs' ? undefined : value));
    if (state !== this.#lastSent) this.#operator?.notify('report', report);
    this.#lastSent = state;
  }
}

export function serveDriver(address: Address, secret: string, parts: DriverParts): Promise<Listener> {
  const { dispatcher, datasets, ledger, appends } = parts;
  const releases = new Releases(dispatcher, datasets);
  const reporter = new Reporter(parts, releases);
  /** An executor's id is good for one registration. */
  const spent = new Set<string>();
  const place = (given: unknown) => {
    const parsed = placement.parse(given);
    if (parsed.share) ledger.setShare(parsed.share);
    if (parsed.maxExecutors !== undefined) parts.setMaxExecutors(parsed.maxExecutors);
    if (parsed.mayAppend) appends.allow();
    dispatcher.place(parsed);
  };

  return listen<ExecutorService & OperatorControl>(address, secret, (peer) =>
    peer.serve<RegistrationService & DriverService & PermitService & DriverControl>({
      ...registrationCalls(peer, parts, releases, spent),
      ...taskService(dispatcher, datasets),
      ...permitCalls(peer, ledger),
      watch(given) {
        place(given);
        reporter.reportTo(peer);
      },
      place,
      async release({ executorId }) {
        const released = await releases.release(executorId);
        if (released) spent.add(executorId);
        return released;
      },
    }),
  );
}
