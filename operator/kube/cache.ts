import { setTimeout as sleep } from 'node:timers/promises';

import type { Logger } from 'pino';
import { z } from 'zod';

import { messageOf } from '../../engine/protocol/wording.ts';
import { keyOf, type Stored } from '../api/metadata.ts';
import { pauseMs } from './backoff.ts';
import type { Client, Selection, WatchEvent } from './client.ts';
import { hasCode } from './connection.ts';
import type { Resource } from './resources.ts';

export interface CacheOptions<Value> {
  readonly client: Pick<Client, 'listing' | 'watch'>;
  readonly resource: Resource<Value>;
  readonly selection?: Selection;
  /** The group in which `inGroup` finds an object. */
  readonly groupOf: (object: Value) => string;
  readonly log: Logger;
}

const envelope = z.object({
  metadata: z.object({ name: z.string().default(''), namespace: z.string().default(''), resourceVersion: z.string() }),
});

const RECONNECT = { firstMs: 200, longestMs: 15_000 };

/** The versions of one resource are increasing integers. */
function isAfter(version: string, other: string): boolean {
  return BigInt(version) > BigInt(other);
}

/** The objects of one resource, kept current by a list and a watch that are restarted whatever ends them. */
export class Cache<Value extends Stored> {
  readonly #options: CacheOptions<Value>;
  readonly #objects = new Map<string, Value>();
  readonly #groups = new Map<string, Map<string, Value>>();
  readonly #listeners: ((object: Value) => void)[] = [];
  readonly #synced = Promise.withResolvers<undefined>();
  /** Every change up to this version has been applied. */
  #version = '0';

  constructor(options: CacheOptions<Value>) {
    this.#options = options;
  }

  /** Resolves once the first list is in. */
  get synced(): Promise<void> {
    return this.#synced.promise;
  }

  get(key: string): Value | undefined {
    return this.#objects.get(key);
  }

  inGroup(group: string): Value[] {
    return [...(this.#groups.get(group)?.values() ?? [])];
  }

  /** `listener` gets each object that is added, changed or removed. */
  onChange(listener: (object: Value) => void): void {
    this.#listeners.push(listener);
  }

  /** Takes in the answer to a write, so that the next decision sees it even if the watch lags. */
  record(object: Value | undefined): void {
    if (object && isAfter(object.metadata.resourceVersion, this.#version)) this.#put(object);
  }

  async run(stop: AbortSignal): Promise<void> {
    const { client, resource, selection = {}, log } = this.#options;
    let listed = false;
    let failures = 0;

    while (!stop.aborted) {
      try {
        if (!listed) await this.#list();
        listed = true;
        for await (const event of client.watch(resource, selection, this.#version, stop)) {
          this.#apply(event);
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

  async #list(): Promise<void> {
    const { client, resource, selection = {} } = this.#options;
    const { items, resourceVersion } = await client.listing(resource, selection);

    // Versions run backwards only when the cluster was restored from a backup, and then nothing known is true.
    if (isAfter(this.#version, resourceVersion)) {
      for (const [key, { metadata }] of [...this.#objects]) this.#remove(key, metadata.resourceVersion);
    }

    const listed = new Set(items.map((item) => this.#accept(item)));
    for (const key of [...this.#objects.keys()]) if (!listed.has(key)) this.#remove(key, resourceVersion);
    this.#version = resourceVersion;
    this.#synced.resolve(undefined);
  }

  #apply({ type, object }: WatchEvent): void {
    const { metadata } = envelope.parse(object);
    if (type === 'DELETED') this.#remove(keyOf(metadata), metadata.resourceVersion);
    else if (type !== 'BOOKMARK') this.#accept(object);
    this.#version = metadata.resourceVersion;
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

    if (old) this.#leaveGroup(key, old);
    const group = this.#options.groupOf(object);
    this.#objects.set(key, object);
    this.#groups.set(group, (this.#groups.get(group) ?? new Map<string, Value>()).set(key, object));
    this.#notify(object);
  }

  /** An object that was recorded after `version` is newer than the news of its absence. */
  #remove(key: string, version: string): void {
    const old = this.#objects.get(key);
    if (!old || isAfter(old.metadata.resourceVersion, version)) return;

    this.#objects.delete(key);
    this.#leaveGroup(key, old);
    this.#notify(old);
  }

  #leaveGroup(key: string, object: Value): void {
    const group = this.#options.groupOf(object);
    const members = this.#groups.get(group);
    members?.delete(key);
    if (members?.size === 0) this.#groups.delete(group);
  }

  #notify(object: Value): void {
    for (const listener of this.#listeners) listener(object);
  }
}
