/** Reads event logs, from the disk, S3 or HDFS. The settings are those that reach the store. */
import { z } from 'zod';

import type { Settings } from '../../config/settings.ts';
import { errorTable, messageOf } from '../../errors/error.ts';
import { nameOf, resolveUrl, type Store, type StoredFile, storeOf } from '../../stores/index.ts';
import { type ApplicationEvent, applicationEvent } from '../events.ts';
import { fold } from '../fold.ts';
import { type Application, type ApplicationState, initialState } from '../state.ts';
import { LOG_FORMAT, LOG_VERSION, partNumber } from './format.ts';
import { linesOf } from './lines.ts';

export interface ReadLog {
  readonly state: ApplicationState;
  /** What was damaged or missing, as sentences. A log that is merely cut short has none: its application has no end. */
  readonly problems: readonly string[];
}

export type LogEntry = {
  /** The name of its folder. */
  readonly id: string;
  /** What `readLog` takes. */
  readonly url: string;
  /** Changes whenever the log does. */
  readonly version: string;
  readonly bytes: number;
  readonly modifiedMs: number;
} & ({ readonly application: Application } | { readonly error: string });

const TAIL_BYTES = 16 * 2 ** 10;

const header = z.object({ format: z.literal(LOG_FORMAT), version: z.number() });
const knownKinds = new Set<unknown>(applicationEvent.options.map(({ shape }) => shape.kind.value));

const logError = errorTable({
  EVENT_LOG_NOT_FOUND: ({ url }: { url: string }) =>
    `There is no event log at ${url}. A job writes one with spark.eventLog.enabled=true, into spark.eventLog.dir.`,
  EVENT_LOG_UNREADABLE: ({ url, reason }: { url: string; reason: string }) => `Cannot read ${url}: ${reason}.`,
});

function parseJson(text: string | undefined): unknown {
  try {
    return text === undefined ? undefined : JSON.parse(text);
  } catch {
    return undefined;
  }
}

function checkHeader(text: string | undefined, url: string): void {
  // An editor may have put a byte order mark before it.
  const { data } = header.safeParse(parseJson(text?.trim()));
  if (data?.version === LOG_VERSION) return;
  const reason = data
    ? `it has version ${data.version} of the event log, and this release reads version ${LOG_VERSION}`
    : "it is not an event log of Ringside's";
  throw logError('EVENT_LOG_UNREADABLE', { url, reason });
}

/** An event of a later release is `foreign`. */
function eventIn(text: string | undefined): ApplicationEvent | 'foreign' | 'damaged' {
  const value = parseJson(text) as { kind?: unknown } | null | undefined;
  if (typeof value?.kind === 'string' && !knownKinds.has(value.kind)) return 'foreign';
  return applicationEvent.safeParse(value).data ?? 'damaged';
}

async function* eventsIn(store: Store, part: StoredFile, problems: string[]): AsyncGenerator<ApplicationEvent[]> {
  const skipped = { damaged: { count: 0, first: 0 }, foreign: { count: 0, first: 0 } };
  let number = 0;
  for await (const lines of linesOf(store.read(part.url))) {
    const events: ApplicationEvent[] = [];
    for (const { text, isWhole } of lines) {
      if (++number === 1 && isWhole) checkHeader(text, part.url);
      if (number === 1 || text?.trim() === '') continue;

      const event = eventIn(text);
      if (typeof event === 'object') events.push(event);
      else if (isWhole && skipped[event].count++ === 0) skipped[event].first = number;
    }
    yield events;
  }

  for (const [what, { count, first }] of [
    ['Damaged lines', skipped.damaged],
    ['Unknown events', skipped.foreign],
  ] as const) {
    if (count > 0) problems.push(`${what} of ${nameOf(part.url)} were left out: ${count}, from line ${first}.`);
  }
}

async function partsOf(store: Store, folder: string): Promise<StoredFile[]> {
  const numbered = (await store.list(folder)).flatMap((entry) => {
    const number = partNumber(nameOf(entry.url));
    return entry.kind === 'file' && number !== undefined ? [{ entry, number }] : [];
  });
  return numbered.sort((a, b) => a.number - b.number).map(({ entry }) => entry);
}

function begun(event: ApplicationEvent | undefined, url: string): ApplicationState {
  if (event?.kind === 'application-started') return initialState(event);
  throw logError('EVENT_LOG_UNREADABLE', { url, reason: 'it does not begin with the start of an application' });
}

/** `path` is an application's folder, or the first of its parts. */
export async function readLog(path: string, settings: Settings): Promise<ReadLog> {
  const url = resolveUrl(path);
  const store = await storeOf(url, settings);
  const found = await store.stat(url);
  const parts = found?.kind === 'file' ? [found] : await partsOf(store, url);
  if (parts.length === 0) throw logError('EVENT_LOG_NOT_FOUND', { url });

  const problems: string[] = [];
  const missing = (partNumber(nameOf(parts.at(-1)?.url ?? url)) ?? 0) - parts.length;
  if (missing > 0) problems.push(`Parts of the log are missing: ${missing}.`);

  let state: ApplicationState | undefined;
  for (const part of parts) {
    for await (const events of eventsIn(store, part, problems)) {
      for (const event of events) {
        if (state) fold(state, event);
        else state = begun(event, url);
      }
    }
  }
  return { state: state ?? begun(undefined, url), problems };
}

/** From the first event and the last. */
async function summaryOf(store: Store, first: StoredFile, last: StoredFile): Promise<Application> {
  let start: ApplicationEvent | undefined;
  for await ([start] of eventsIn(store, first, [])) if (start) break;
  const state = begun(start, first.url);

  const range = [Math.max(0, last.bytes - TAIL_BYTES), last.bytes] as const;
  const lines = last.bytes > 0 ? await Array.fromAsync(linesOf(store.read(last.url, { range }))) : [];
  const end = eventIn(lines.flat().at(-1)?.text);
  if (typeof end === 'object' && end.kind === 'application-ended') fold(state, end);
  return state.application;
}

/**
 * The logs in a folder, newest first. Only the two ends of each are read, and not even those if it is as in `known`. One that
 * cannot be read is listed with the reason.
 */
export async function listLogs(path: string, settings: Settings, known: readonly LogEntry[] = []): Promise<LogEntry[]> {
  const dir = resolveUrl(path);
  const store = await storeOf(dir, settings);
  const earlier = new Map(known.map((entry) => [entry.url, entry]));

  const entries: LogEntry[] = [];
  for (const { kind, url } of await store.list(dir)) {
    const parts = kind === 'folder' ? await partsOf(store, url).catch(() => []) : [];
    const [first, last] = [parts[0], parts.at(-1)];
    if (!first || !last) continue;

    const bytes = parts.reduce((total, part) => total + part.bytes, 0);
    const facts = { id: nameOf(url), url, version: `${bytes} ${last.version}`, bytes, modifiedMs: last.modifiedMs };
    const same = earlier.get(url);
    if (same?.version === facts.version && 'application' in same) entries.push(same);
    else {
      const summary = await summaryOf(store, first, last).then(
        (application) => ({ application }),
        (error: unknown) => ({ error: messageOf(error) }),
      );
      entries.push({ ...facts, ...summary });
    }
  }
  const age = (entry: LogEntry) => ('application' in entry ? entry.application.startedAt : entry.modifiedMs);
  return entries.sort((a, b) => age(b) - age(a));
}
