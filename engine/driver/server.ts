/** A driver's port, which its executors and the operator dial. */
import type { Settings } from '../config/settings.ts';
import { CONTROL_KEEP_ALIVE_MS, type DriverControl, type OperatorControl, placement } from '../protocol/control.ts';
import type { Peer } from '../protocol/peer.ts';
import type { PermitService } from '../protocol/permits.ts';
import type { DriverService, ExecutorService } from '../protocol/tasks.ts';
import { type Address, listen, type Listener } from '../protocol/transport.ts';
import type { Ledger } from '../throttle/ledger.ts';
import type { Dispatcher } from './dispatcher.ts';

const REPORT_EVERY_MS = 100;
const OPERATOR_SILENCE_MS = 30_000;

type Caller = Peer<ExecutorService & OperatorControl>;

function executorCalls(peer: Caller, dispatcher: Dispatcher, settings: Settings, spent: Set<string>): DriverService {
  return {
    register(registration) {
      if (spent.has(registration.id)) return null;
      spent.add(registration.id);

      const timeouts = {
        heartbeatMs: settings.get('spark.executor.heartbeatInterval'),
        silenceMs: settings.get('spark.network.timeout'),
      };
      peer.keepAlive(timeouts.heartbeatMs, timeouts.silenceMs);
      void peer.closed.then(({ detail }) => dispatcher.loseExecutor(registration.id, detail));
      dispatcher.addExecutor({
        ...registration,
        service: {
          run: (task) => peer.call('run', task),
          kill: (attempt) => peer.notify('kill', attempt),
          forget: (stages) => peer.call('forget', stages),
        },
        close: () => peer.close(),
      });
      return timeouts;
    },
    deliver: (piece) => dispatcher.deliver(piece),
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
  #operator: Caller | undefined;
  #timer: NodeJS.Timeout | undefined;
  #lastSent = '';

  constructor(dispatcher: Dispatcher) {
    this.#dispatcher = dispatcher;
    dispatcher.onChange = () => {
      if (this.#operator) this.#timer ??= setTimeout(() => this.#send(), REPORT_EVERY_MS).unref();
    };
  }

  reportTo(operator: Caller): void {
    if (this.#operator !== operator) this.#operator?.close();
    this.#operator = operator;
    this.#lastSent = '';
    operator.keepAlive(CONTROL_KEEP_ALIVE_MS, OPERATOR_SILENCE_MS);

    // With no operator, no executor is known to be on its way, and tasks must not wait for one.
    void operator.closed.then(() => this.#operator === operator && this.#dispatcher.stopExpectingExecutors());
    this.#send();
  }

  #send(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;

    const report = this.#dispatcher.report();
    const state = JSON.stringify(report, (key, value: unknown) => (key === 'idleMs' ? undefined : value));
    if (state !== this.#lastSent) this.#operator?.notify('report', report);
    this.#lastSent = state;
  }
}

export function serveDriver(
  address: Address,
  secret: string,
  dispatcher: Dispatcher,
  settings: Settings,
  ledger: Ledger,
): Promise<Listener> {
  const reporter = new Reporter(dispatcher);
  /** An executor's id is good for one registration. */
  const spent = new Set<string>();
  const place = (given: unknown) => {
    const parsed = placement.parse(given);
    ledger.setShare(parsed.share);
    dispatcher.place(parsed);
  };

  return listen<ExecutorService & OperatorControl>(address, secret, (peer) =>
    peer.serve<DriverService & PermitService & DriverControl>({
      ...executorCalls(peer, dispatcher, settings, spent),
      ...permitCalls(peer, ledger),
      watch(given) {
        place(given);
        reporter.reportTo(peer);
      },
      place,
      release({ executorId }) {
        const released = dispatcher.release(executorId);
        if (released) spent.add(executorId);
        return released;
      },
    }),
  );
}
