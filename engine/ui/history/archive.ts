/** A folder of event logs, read when they are asked for and kept for a while. */
import type { Settings } from '../../config/settings.ts';
import { messageOf } from '../../errors/error.ts';
import { listLogs, type LogEntry, type ReadLog, readLog } from '../../events/log/reader.ts';
import { found, Refusal } from '../refusal.ts';
import type { Subject } from '../views/subject.ts';

/** A log with no end that was written to this lately is taken to be a running application's. */
const RUNNING_MS = 60_000;
const LOGS_KEPT = 4;
const SHORTEST_REST_MS = 1000;

/** Open pages ask every second. What took long to read is kept this many times as long, however it changes. */
const REST_PER_WORK = 5;

/** One reading of something, shared by all who ask while it is under way or fresh. */
class Reading<Value> {
  readonly value: Promise<Value>;
  #freshUntil = Infinity;

  constructor(read: () => Promise<Value>) {
    const started = performance.now();
    this.value = read().finally(() => {
      const now = performance.now();
      this.#freshUntil = now + Math.max(SHORTEST_REST_MS, (now - started) * REST_PER_WORK);
    });
  }

  get isFresh(): boolean {
    return performance.now() < this.#freshUntil;
  }
}

export function hasFallenSilent(entry: LogEntry): boolean {
  return (
    'application' in entry && entry.application.endedAt === undefined && Date.now() - entry.modifiedMs > RUNNING_MS
  );
}

export class Archive {
  readonly #dir: string;
  readonly #settings: Settings;
  /** The one used last is last. One that could not be read has no version. */
  readonly #logs = new Map<string, { version: string | undefined; reading: Reading<ReadLog> }>();
  #listing: Reading<LogEntry[]> | undefined;
  #known: LogEntry[] = [];

  constructor(dir: string, settings: Settings) {
    this.#dir = dir;
    this.#settings = settings;
  }

  /** Newest first. */
  entries(): Promise<LogEntry[]> {
    if (!this.#listing?.isFresh) {
      this.#listing = new Reading(async () => (this.#known = await listLogs(this.#dir, this.#settings, this.#known)));
    }
    return this.#listing.value;
  }

  /** Only an id of the listing is ever opened, so no request names a path. */
  async subject(id: string): Promise<Subject> {
    const entry = found(
      (await this.entries()).find((each) => each.id === id),
      `application "${id}"`,
    );
    const { state, problems } = await this.#read(entry);
    return { state, problems, now: state.updatedAt, isSilent: hasFallenSilent(entry) };
  }

  async #read({ id, url, version }: LogEntry): Promise<ReadLog> {
    const kept = this.#logs.get(id);
    const isGood = kept && (kept.version === version || kept.reading.isFresh);
    const log = isGood ? kept : { version, reading: new Reading(() => readLog(url, this.#settings)) };

    this.#logs.delete(id);
    this.#logs.set(id, log);
    for (const oldest of [...this.#logs.keys()].slice(0, -LOGS_KEPT)) this.#logs.delete(oldest);

    try {
      return await log.reading.value;
    } catch (error) {
      Object.assign(log, { version: undefined });
      throw new Refusal(422, messageOf(error));
    }
  }
}
