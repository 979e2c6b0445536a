import { setTimeout as sleep } from 'node:timers/promises';

import type { Logger } from 'pino';
import { z } from 'zod';

import { messageOf } from '../../engine/protocol/wording.ts';
import { keyOf, type Stored } from '../api/metadata.ts';
import { pauseMs } from './backoff.ts';
import { Index } from './cache-index.ts';
import type { Client, Listing, WatchEvent } from './client.ts';
import { hasCode } from './connection.ts';
import type { Resource } from './resources.ts';

export interface CacheOptions<Value> {
  readonly client: Pick<Client, 'listing' | 'watch'>;
  readonly resource: Resource<Value>;
  /** Each has a watch of its own. Absent, one watch covers the cluster. */
  readonly namespaces?: readonly string[] | undefined;
  readonly labelSelector?: string;

  readonly log: Logger;
}

const envelope = z.object({
  metadata: z.object({ name: z.string().default(''), namespace: z.string().default(''), resourceVersion: z.string() }),
});

/** One list and watch. */
interface Feed {
  /** Absent for the whole cluster. */
  readonly namespace: string | undefined;
  /** Every change up to this version has been applied. */
  version: string;
  readonly synced: PromiseWithResolvers<undefined>;
}

const RECONNECT = { firstMs: 200, longestMs: 15_000 };

/** The versions of one resource are increasing integers. */
function isAfter(version: string, other: string): boolean {
  return BigInt(version) > BigInt(other);
}

function covers({ namespace }: Feed, { metadata }: Stored): boolean {
  return namespace === undefined || namespace === metadata.namespace;
}

/** The objects of one resource, kept current by a list and a watch that are restarted whatever ends them. */
export class Cache<Value extends Stored> {
  readonly #options: CacheOptions<Value>;
  readonly #objects = new Map<string, Value>();
  readonly #indexes: Index<Value>[] = [];
  readonly #listeners: ((object: Value) => void)[] = [];
  readonly #feeds: Feed[];

  constructor(options: CacheOptions<Value>) {
    this.#options = options;
    this.#feeds = (options.namespaces ?? [undefined]).map((namespace) => ({
      namespace,
      version: '0',
      synced: Promise.withResolvers(),
    }));
  }

  /** Resolves once the first lists are in. */
  get synced(): Promise<unknown> {
    return Promise.all(this.#feeds.map(({ synced }) => synced.promise));
  }

  all(): Value[] {
    return [...this.#objects.values()];
  }

  get(key: string): Value | undefined {
    return this.#objects.get(key);
  }

  /** Gives a look-up of objects by group, which stays current. An object whose group is `undefined` is in none. */
  groupedBy(groupOf: (object: Value) => string | undefined): (group: string) => Value[] {
    const index = new Index(groupOf);
    for (const [key, object] of this.#objects) index.set(key, object);
    this.#indexes.push(index);
    return (group) => index.membersOf(group);
  }

  /** `listener` gets each object that is added, changed or removed. */
  onChange(listener: (object: Value) => void): void {
    this.#listeners.push(listener);
  }

  /** Takes in the answer to a write, so that the next decision sees it even if the watch lags. */
  record(object: Value | undefined): void {
    const feed = object && this.#feeds.find((each) => covers(each, object));
    if (feed && isAfter(object.metadata.resourceVersion, feed.version)) this.#put(object);
  }

  async run(stop: AbortSignal): Promise<void> {
    await Promise.all(this.#feeds.map((feed) => this.#follow(feed, stop)));
  }

  async #follow(feed: Feed, stop: AbortSignal): Promise<void> {
    const { client, resource, labelSelector, log } = this.#options;
    const selection = { namespace: feed.namespace, labelSelector };
    let listed = false;
    let failures = 0;

    while (!stop.aborted) {
      try {
        if (!listed) this.#replace(feed, await client.listing(resource, selection));
        listed = true;
        for await (const event of client.watch(resource, selection, feed.version, stop)) {
          this.#apply(feed, event);
          failures = 0;
        }
      } catch (error) {
        if (stop.reason !== undefined) return;
        if (hasCode(error, 410, 504)) listed = false;
        else log.warn({ resource: resource.plural, error: messageOf(error) }, 'watch failed; reconnecting');
        failures++;
      }
      await sleep(pauseMs(RECONNECT, failures), undefined, { signal: stop }).catch(() => undefined);
    }
  }

  #replace(feed: Feed, { items, resourceVersion }: Listing): void {
    const known = [...this.#objects].filter(([, object]) => covers(feed, object));

    // Versions run backwards only when the cluster was restored from a backup, and then nothing known is true.
    if (isAfter(feed.version, resourceVersion)) {
      for (const [key, { metadata }] of known) this.#remove(key, metadata.resourceVersion);
    }

    const listed = new Set(items.map((item) => this.#accept(item)));
    for (const [key] of known) if (!listed.has(key)) this.#remove(key, resourceVersion);
    feed.version = resourceVersion;
    feed.synced.resolve(undefined);
  }

  #apply(feed: Feed, { type, object }: WatchEvent): void {
    const { metadata } = envelope.parse(object);
    if (type === 'DELETED') this.#remove(keyOf(metadata), metadata.resourceVersion);
    else if (type !== 'BOOKMARK') this.#accept(object);
    feed.version = metadata.resourceVersion;
  }

  #accept(object: unknown): string {
    const { resource, log } = this.#options;
    const key = keyOf(envelope.parse(object).metadata);
    const parsed = resource.schema.safeParse(object);
    if (parsed.success) this.#put(parsed.data);
    else
      log.error({ resource: resource.plural, key, error: z.prettifyError(parsed.error) }, 'skipped a malformed object');
    return key;
  }

  #put(object: Value): void {
    const key = keyOf(object.metadata);
    const old = this.#objects.get(key);
    if (old && !isAfter(object.metadata.resourceVersion, old.metadata.resourceVersion)) return;

    this.#objects.set(key, object);
    for (const index of this.#indexes) index.set(key, object);
    this.#notify(object);
  }

  /** An object that was recorded after `version` is newer than the news of its absence. */
  #remove(key: string, version: string): void {
    const old = this.#objects.get(key);
    if (!old || isAfter(old.metadata.resourceVersion, version)) return;

    this.#objects.delete(key);
    for (const index of this.#indexes) index.delete(key);
    this.#notify(old);
  }

  #notify(object: Value): void {
    for (const listener of this.#listeners) listener(object);
  }
}
