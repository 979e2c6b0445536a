import { randomBytes } from 'node:crypto';

import type { Settings } from '../config/settings.ts';
import { messageOf, RingsideError } from '../errors/error.ts';
import { now } from './clock.ts';
import type { ApplicationEvent, EventOf, Fault } from './events.ts';
import { fold } from './fold.ts';
import { Secrets } from './secrets.ts';
import { type ApplicationState, initialState } from './state.ts';

type Untimed<Event> = Event extends unknown ? Omit<Event, 'at'> : never;
type Started = EventOf<'application-started'>;

export type Listener = (event: ApplicationEvent) => void;
export type Sizing = Pick<Started, 'master' | 'maxExecutors' | 'executorCores' | 'executorMemoryBytes'>;

const LONGEST_TEXT = 1000;
/** What is cut off is searched too, as far as a secret that begins before the cut is likely to reach. */
const SEARCHED_BEYOND = 10_000;

/** Such as `app-20260131120000-5f3a9c`, so that ids sort by age. */
function newId(at: number): string {
  return `app-${new Date(at).toISOString().replace(/\D/g, '').slice(0, 14)}-${randomBytes(3).toString('hex')}`;
}

/** Where a driver's events go: into its live state, and then to whoever listens. */
export class Recorder {
  readonly started: Started;
  readonly state: ApplicationState;

  readonly #listeners = new Set<Listener>();
  readonly #secrets = new Secrets();
  #settings: Settings;

  constructor(sizing: Sizing, settings: Settings) {
    const at = now();
    this.#settings = settings;
    this.started = {
      ...{ kind: 'application-started', at, id: newId(at), name: settings.get('spark.app.name'), ...sizing },
      settings: this.#secrets.shown(settings),
      retention: {
        jobs: settings.get('spark.ui.retainedJobs'),
        stages: settings.get('spark.ui.retainedStages'),
        tasks: settings.get('spark.ui.retainedTasks'),
        executions: settings.get('spark.sql.ui.retainedExecutions'),
        deadExecutors: settings.get('spark.ui.retainedDeadExecutors'),
      },
    };
    this.state = initialState(this.started);
  }

  /** The listener is called after the state has changed, within the scheduler's turn: it must be quick, and not throw. */
  subscribe(listener: Listener): Disposable {
    this.#listeners.add(listener);
    return { [Symbol.dispose]: () => this.#listeners.delete(listener) };
  }

  /** The event becomes the recorder's. Nothing is recorded after the application's end. */
  record(untimed: Untimed<ApplicationEvent>): void {
    if (this.state.application.endedAt !== undefined) return;
    const event: ApplicationEvent = Object.assign(untimed, { at: now() });
    fold(this.state, event);
    for (const listener of this.#listeners) listener(event);
  }

  /** Records the settings if they are not those that it last saw. */
  noteSettings(given: Settings): void {
    if (given === this.#settings) return;
    this.#settings = given;
    const settings = this.#secrets.shown(given);
    if (JSON.stringify(settings) !== JSON.stringify(this.state.application.settings))
      this.record({ kind: 'settings-changed', settings });
  }

  /** Users' text, fit for an event: without secrets, and of bounded length. */
  text(given: string, longest = LONGEST_TEXT): string {
    const text = this.#secrets.without(given.slice(0, longest + SEARCHED_BEYOND));
    if (text.length <= longest && given.length <= longest + SEARCHED_BEYOND) return text;
    // A slice would keep the whole of the text alive.
    return Buffer.from(`${text.slice(0, longest)}…`).toString();
  }

  fault(error: unknown): Fault {
    const condition = error instanceof RingsideError ? error.condition : 'PROGRAM_ERROR';
    return { condition, message: this.text(messageOf(error)) };
  }
}
