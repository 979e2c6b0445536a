import type { Settings } from '../config/settings.ts';
import { RingsideError } from '../errors/error.ts';
import { type CallSite, callSite, callText } from '../events/call-site.ts';
import type { Recorder } from '../events/recorder.ts';
import type { Client } from '../scheduler/events.ts';
import type { Dispatcher } from './dispatcher.ts';
import type { Execution } from './execution.ts';
import { cancellation, type JobScope, type JobScopes } from './job-scopes.ts';
import type { Log } from './log.ts';
import { type FinishedTask, StageRun, type StageWork } from './stage-run.ts';

/** As in Spark, a search for a few rows tries one task, and then four times as many each round. */
const LIMIT_SCALE_UP = 4;

const ENDINGS = new Map<string, 'succeeded' | 'cancelled'>([
  ['QUERY_ENDED', 'succeeded'],
  ['SPARK_JOB_CANCELLED', 'cancelled'],
  ['SESSION_STOPPED', 'cancelled'],
]);

/** What a job needs of its driver. */
export interface JobHost {
  readonly dispatcher: Dispatcher;
  readonly scopes: JobScopes;
  readonly events: Recorder;
  readonly log: Log;
  /** Ids are unique among all the queries and stages of a driver. */
  newId(of: 'query' | 'stage' | 'execution'): number;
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
  readonly #scope: JobScope;
  readonly #origin: { execution: Execution } | { site: CallSite | undefined };
  #hasBegun = false;
  #failure: { readonly error: unknown } | undefined;
  #ending: { readonly reason: RingsideError; readonly done: Promise<void> } | undefined;

  constructor(host: JobHost, settings: Settings, signal?: AbortSignal, execution?: Execution) {
    const { scopes, log } = host;
    this.settings = settings;
    this.signal = scopes.signalOfJob(signal);
    this.#host = host;
    this.#client = { query: host.newId('query'), pool: scopes.pool() };

    this.#origin = execution ? { execution } : { site: callSite() };

    const { group, description } = (this.#scope = scopes.current);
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

    if (!this.#hasBegun) this.#recordStart();
    const run = new StageRun(this.#host.newId('stage'), this.#client, work, this.settings);
    this.#host.dispatcher.submit(run, admitted);
    this.#runs.push(run);
    if (work.irrevocable) this.spend(run.id);
    return run;
  }

  /** Says that something has come of a stage's output that cannot be taken back. */
  spend(stage: number): void {
    this.#host.dispatcher.spend(stage);
  }

  finished(run: StageRun): Promise<FinishedTask[]> {
    return run.firstResults(Infinity);
  }

  /** Runs a task only when the result before its own has been taken. */
  async *oneByOne(work: StageWork): AsyncGenerator<FinishedTask> {
    const run = this.submit(work, 0);
    for (let task = 0; task < run.taskCount; task++) {
      this.#host.dispatcher.admit(run, task + 1);
      yield await run.take(task, () => this.spend(run.id));
    }
  }

  /** What `read` makes of the results of the first tasks: of as few as have `count` rows between them. */
  async search<Part>(
    work: StageWork,
    count: number,
    read: (task: FinishedTask) => { part: Part; count: number },
  ): Promise<Part[]> {
    const run = this.submit(work, 1);
    const seen = new Map<FinishedTask, ReturnType<typeof read>>();
    let found: ReturnType<typeof read>[] = [];
    const isEnough = () => found.reduce((total, each) => total + each.count, 0) >= count;

    for (let tasks = 0, admitted = 1; tasks < run.taskCount && !isEnough();) {
      // Each look reads all the results so far, so the steps grow.
      tasks += 1 + Math.floor(tasks / 8);
      if (tasks > admitted) this.#host.dispatcher.admit(run, (admitted *= LIMIT_SCALE_UP));
      // A rollback replaces the results of earlier rounds too.
      found = (await run.firstResults(tasks)).map((task) => {
        const result = seen.get(task) ?? read(task);
        seen.set(task, result);
        return result;
      });
    }
    return found.map(({ part }) => part);
  }

  /** For what goes wrong outside its tasks. */
  noteFailure(error: unknown): void {
    this.#failure ??= { error };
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

  #recordStart(): void {
    const [{ events }, origin, { group, description: given }] = [this.#host, this.#origin, this.#scope];
    this.#hasBegun = true;
    events.noteSettings(this.settings);

    const { id, description } =
      'execution' in origin
        ? origin.execution.begin(given)
        : { id: undefined, description: events.text(given ?? callText(origin.site, 'action')) };
    const { query: job, pool } = this.#client;
    events.record({
      kind: 'job-started',
      job,
      description,
      execution: id,
      group: group && events.text(group),
      pool: pool?.name,
    });
  }

  #recordEnd(reason: RingsideError): void {
    const { events } = this.#host;
    const error = this.#failure?.error ?? this.#runs.find((run) => run.error)?.error ?? reason;
    const failure = events.fault(error);
    const status = ENDINGS.get(failure.condition) ?? 'failed';
    events.record({ kind: 'job-ended', job: this.#client.query, status, ...(status !== 'succeeded' && { failure }) });
  }

  #end(reason: RingsideError): Promise<void> {
    this.signal.removeEventListener('abort', this.#cancel);
    if (this.#hasBegun && !this.#ending) this.#recordEnd(reason);
    this.#ending ??= {
      reason,
      done: this.#host.dispatcher.endQuery(this.#client.query, reason).then(() => this.#held.clear()),
    };
    return this.#ending.done;
  }
}
