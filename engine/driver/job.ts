import type { Settings } from '../config/settings.ts';
import { RingsideError } from '../errors/error.ts';
import type { Client } from '../scheduler/events.ts';
import type { Dispatcher } from './dispatcher.ts';
import { cancellation, type JobScopes } from './job-scopes.ts';
import type { Log } from './log.ts';
import { type FinishedTask, StageRun, type StageWork } from './stage-run.ts';

/** As in Spark, a search for a few rows tries one task, and then four times as many each round. */
export const LIMIT_SCALE_UP = 4;

/** What a job needs of its driver. */
export interface JobHost {
  readonly dispatcher: Dispatcher;
  readonly scopes: JobScopes;
  readonly log: Log;
  /** Ids are unique among all the queries and stages of a driver. */
  newId(of: 'query' | 'stage'): number;
}

/** The stages of one action. Disposing it kills what still runs and deletes its shuffle files. */
export class Job implements AsyncDisposable {
  readonly settings: Settings;
  /** Fires when the job is cancelled. */
  readonly signal: AbortSignal;

  readonly #host: JobHost;
  readonly #client: Client;
  readonly #held = new Set<object>();
  readonly #runs: StageRun[] = [];
  #ending: { readonly reason: RingsideError; readonly done: Promise<void> } | undefined;

  constructor(host: JobHost, settings: Settings, signal?: AbortSignal) {
    const { scopes, log } = host;
    this.settings = settings;
    this.signal = AbortSignal.any([...scopes.signals(), ...(signal ? [signal] : [])]);
    this.#host = host;
    this.#client = { query: host.newId('query'), pool: scopes.pool() };

    const { group, description } = scopes.current;
    if (group ?? description) log.info({ job: this.#client.query, group, description }, 'Job started');
  }

  /** Whether any of its tasks has added to an accumulator, so that running it again would count twice. */
  get hasAccumulated(): boolean {
    return this.#runs.some((run) => run.hasAccumulated);
  }

  /** Keeps something reachable, and so keeps its shuffles and blocks, until the job ends. */
  hold(dataset: object): void {
    this.#held.add(dataset);
  }

  submit(work: StageWork, admitted = Infinity): StageRun {
    if (this.signal.aborted) throw cancellation(this.signal);
    if (this.#ending) throw this.#ending.reason;
    this.signal.addEventListener('abort', this.#cancel);

    const run = new StageRun(this.#host.newId('stage'), this.#client, work, this.settings);
    this.#host.dispatcher.submit(run, admitted);
    this.#runs.push(run);
    return run;
  }

  admit(run: StageRun, count: number): void {
    this.#host.dispatcher.admit(run, count);
  }

  async finished(run: StageRun): Promise<FinishedTask[]> {
    const tasks: FinishedTask[] = [];
    for (let task = 0; task < run.taskCount; task++) tasks.push(await run.finished(task));
    return tasks;
  }

  /** Lets the stages so far outlive the job, and gives them. */
  retain(): number[] {
    if (this.#ending) throw this.#ending.reason;
    return this.#host.dispatcher.retainQuery(this.#client.query);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.#end(new RingsideError('QUERY_ENDED', 'The query has ended.'));
  }

  readonly #cancel = (): void => void this.#end(cancellation(this.signal));

  #end(reason: RingsideError): Promise<void> {
    this.signal.removeEventListener('abort', this.#cancel);
    this.#ending ??= {
      reason,
      done: this.#host.dispatcher.endQuery(this.#client.query, reason).then(() => this.#held.clear()),
    };
    return this.#ending.done;
  }
}
