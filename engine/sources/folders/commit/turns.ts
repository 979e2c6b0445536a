/** Writes to one folder commit one at a time. Each makes its record and then looks for others', so no two can miss each other. */
import { setTimeout as sleep } from 'node:timers/promises';

import { type Commit, type Journal, VERSION } from './journal.ts';
import { carryOut, settle } from './settling.ts';

const BEATS_PER_TIMEOUT = 4;
const LONGEST_POLL_MS = 200;

/** A write's first record, which it rewrites to show that it is alive. */
export class Turn {
  readonly #journal: Journal;
  readonly #id: string;
  readonly #timeoutMs: number;
  /** When each other write last showed a sign of life, by this process's clock alone. */
  readonly #heard = new Map<string, { version: string | undefined; at: number }>();
  #beats = 0;
  #beating: { stop: AbortController; done: Promise<void> } | undefined;

  constructor(journal: Journal, id: string, timeoutMs: number) {
    this.#journal = journal;
    this.#id = id;
    this.#timeoutMs = timeoutMs;
  }

  /** Of two that are waiting, the later steps back. */
  async take(): Promise<void> {
    await this.#announce();
    for (let others = await this.#others(); others.length > 0 || !this.#beating; others = await this.#others()) {
      const isBehind = others.some(({ id }) => id < this.#id);
      if (isBehind && this.#beating) {
        await this.fallSilent();
        await this.#journal.store.deleteFiles([this.#journal.recordUrl(this.#id, 'begun')]);
      } else if (!isBehind && !this.#beating) {
        await this.#announce();
      } else {
        await sleep(Math.min(LONGEST_POLL_MS, this.#timeoutMs / BEATS_PER_TIMEOUT));
      }
    }
  }

  /** To be called before an outcome is decided: once that is carried out, a late beat would bring the record back. */
  async fallSilent(): Promise<void> {
    this.#beating?.stop.abort();
    await this.#beating?.done;
    this.#beating = undefined;
  }

  #beat(): Promise<void> {
    const record = JSON.stringify({ version: VERSION, beat: this.#beats++ });
    return this.#journal.store.write(this.#journal.recordUrl(this.#id, 'begun'), record);
  }

  /** A beat that fails is no error: at worst another write undoes this one, which it then learns. */
  async #announce(): Promise<void> {
    await this.#beat();
    const stop = new AbortController();
    const keepBeating = async () => {
      while (await sleep(this.#timeoutMs / BEATS_PER_TIMEOUT, true, stop).catch(() => false)) {
        await this.#beat().catch(() => undefined);
      }
    };
    this.#beating = { stop, done: keepBeating() };
  }

  #isSilent({ id, begun }: Commit): boolean {
    const last = this.#heard.get(id);
    if (last && last.version === begun) return performance.now() - last.at > this.#timeoutMs;
    this.#heard.set(id, { version: begun, at: performance.now() });
    return false;
  }

  /** The other writes that are alive and undecided. The rest are settled on the way. */
  async #others(): Promise<Commit[]> {
    const alive = [];
    for (const commit of await this.#journal.commits()) {
      if (commit.id === this.#id) continue;
      if (commit.decided) await carryOut(this.#journal, commit.id, await this.#journal.outcome(commit.id));
      else if (this.#isSilent(commit)) await settle(this.#journal, commit.id);
      else alive.push(commit);
    }
    return alive;
  }
}
