import { callSite, callText } from '../events/call-site.ts';
import type { Recorder } from '../events/recorder.ts';
import type { JobScopes } from './job-scopes.ts';

interface Host {
  readonly events: Recorder;
  readonly scopes: JobScopes;
  newId(of: 'execution'): number;
}

const LONGEST_SQL = 10_000;
const LONGEST_DESCRIPTION = 200;

/** One run of a query, as the events show it. It is recorded only once it has a stage, so EXPLAIN leaves nothing. */
export class Execution {
  readonly #host: Host;
  readonly #events: Recorder;
  readonly #site = callSite();
  readonly #since = performance.now();
  readonly #sql: string | undefined;
  #recorded: { readonly id: number; readonly description: string } | undefined;

  constructor(host: Host, sql: string | undefined) {
    this.#host = host;
    this.#events = host.events;
    this.#sql = sql ?? host.scopes.statement;
  }

  begin(given: string | undefined): { readonly id: number; readonly description: string } {
    if (this.#recorded) return this.#recorded;
    const events = this.#events;
    const sql = this.#sql && events.text(this.#sql, LONGEST_SQL);
    const description = events.text(
      given ?? sql?.replace(/\s+/g, ' ') ?? callText(this.#site, 'query'),
      LONGEST_DESCRIPTION,
    );

    const [id, planningMs] = [this.#host.newId('execution'), Math.round(performance.now() - this.#since)];
    events.record({ kind: 'execution-started', execution: id, description, sql, planningMs });
    return (this.#recorded = { id, description });
  }
}
