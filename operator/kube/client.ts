import { createInterface } from 'node:readline';

import { z } from 'zod';

import type { Identity, Stored } from '../api/metadata.ts';
import { ApiError, type Connection, hasCode } from './connection.ts';
import type { Resource } from './resources.ts';

export interface Selection {
  /** Every namespace if absent. */
  readonly namespace?: string;
  readonly labelSelector?: string;
}

export interface Deletion {
  readonly gracePeriodSeconds?: number;
  readonly propagationPolicy?: 'Foreground';
  /** Rejects with 409 if the object has changed since it was read. */
  readonly ifUnchanged?: true;
}

/** Objects are left unparsed, so that the caller can skip one that is malformed and keep the others. */
export interface Listing {
  readonly items: unknown[];
  readonly resourceVersion: string;
}

const page = z.object({
  items: z.array(z.unknown()),
  metadata: z.object({ resourceVersion: z.string(), continue: z.string().optional() }),
});

const watchEvent = z.object({
  type: z.enum(['ADDED', 'MODIFIED', 'DELETED', 'BOOKMARK', 'ERROR']),
  object: z.unknown(),
});

export type WatchEvent = z.infer<typeof watchEvent>;

const failure = z.object({ code: z.number(), message: z.string().default('The watch failed.') });

const PAGE_SIZE = 500;

/** The server is asked to end each watch after this long, so one that lasts much longer has stalled. */
const WATCH_SECONDS = 60;
const STALLED_AFTER = 1.25;

/** A field that the server does not know is an error, and is not dropped. */
const STRICT = { fieldValidation: 'Strict' };

function pathOf({ apiVersion, plural }: Resource<unknown>, { namespace, name }: Partial<Identity>): string {
  const root = apiVersion.includes('/') ? 'apis' : 'api';
  const parts = [...(namespace ? ['namespaces', namespace] : []), plural, ...(name ? [name] : [])];
  return `/${root}/${apiVersion}/${parts.map(encodeURIComponent).join('/')}`;
}

async function unlessGone<Value>(request: Promise<Value>): Promise<Value | undefined> {
  try {
    return await request;
  } catch (error) {
    if (hasCode(error, 404)) return undefined;
    throw error;
  }
}

/** The verbs of the Kubernetes API, over any resource. */
export class Client {
  readonly #connection: Connection;
  readonly #watchSeconds: number;

  constructor(connection: Connection, watchSeconds = WATCH_SECONDS) {
    this.#connection = connection;
    this.#watchSeconds = watchSeconds;
  }

  async get<Value>(resource: Resource<Value>, identity: Identity): Promise<Value | undefined> {
    const found = await unlessGone(this.#connection.json({ method: 'GET', path: pathOf(resource, identity) }));
    return resource.schema.optional().parse(found);
  }

  async list<Value>(resource: Resource<Value>, selection: Selection = {}): Promise<Value[]> {
    return z.array(resource.schema).parse((await this.listing(resource, selection)).items);
  }

  async listing(resource: Resource<unknown>, selection: Selection): Promise<Listing> {
    const items: unknown[] = [];
    for (let next: string | undefined; ;) {
      const query = { labelSelector: selection.labelSelector, limit: String(PAGE_SIZE), continue: next };
      const answer = page.parse(
        await this.#connection.json({ method: 'GET', path: pathOf(resource, selection), query }),
      );
      items.push(...answer.items);
      next = answer.metadata.continue;
      if (!next) return { items, resourceVersion: answer.metadata.resourceVersion };
    }
  }

  /** The changes after `resourceVersion`, until the server ends the watch. Throws an `ApiError` of 410 if it is too old. */
  async *watch(
    resource: Resource<unknown>,
    selection: Selection,
    resourceVersion: string,
    stop: AbortSignal,
  ): AsyncGenerator<WatchEvent> {
    const query = {
      watch: 'true',
      allowWatchBookmarks: 'true',
      timeoutSeconds: String(this.#watchSeconds),
      labelSelector: selection.labelSelector,
      resourceVersion,
    };
    const stalled = new AbortController();
    const timer = setTimeout(() => stalled.abort(), this.#watchSeconds * STALLED_AFTER * 1000);
    try {
      const signal = AbortSignal.any([stop, stalled.signal]);
      const response = await this.#connection.open({ method: 'GET', path: pathOf(resource, selection), query }, signal);
      // The reader repeats the error with which an abandoned response ends, when the loop is no longer listening.
      const lines = createInterface({ input: response }).on('error', () => undefined);
      for await (const line of lines) {
        const event = watchEvent.parse(JSON.parse(line));
        if (event.type === 'ERROR') {
          const { code, message } = failure.parse(event.object);
          throw new ApiError(code, message);
        }
        yield event;
      }
    } finally {
      clearTimeout(timer);
      stalled.abort();
    }
  }

  async create<Value>(resource: Resource<Value>, namespace: string, object: object): Promise<Value> {
    const body = { apiVersion: resource.apiVersion, kind: resource.kind, ...object };
    const path = pathOf(resource, { namespace });
    return resource.schema.parse(await this.#connection.json({ method: 'POST', path, query: STRICT, body }));
  }

  /** Rejects with 409 if the object has changed since it was read. */
  async replace<Value extends Stored>(resource: Resource<Value>, { metadata }: Value, fields: object): Promise<Value> {
    const { name, namespace, resourceVersion } = metadata;
    const { apiVersion, kind } = resource;
    const body = { apiVersion, kind, metadata: { name, namespace, resourceVersion }, ...fields };
    return resource.schema.parse(
      await this.#connection.json({ method: 'PUT', path: pathOf(resource, metadata), body }),
    );
  }

  /** A strategic merge patch, which only built-in kinds take. The object's UID guards against a namesake. */
  async patch<Value extends Stored>(
    resource: Resource<Value>,
    { metadata }: Value,
    patch: { metadata?: object; spec?: object },
  ): Promise<Value | undefined> {
    const request = this.#connection.json({
      method: 'PATCH',
      path: pathOf(resource, metadata),
      body: { ...patch, metadata: { ...patch.metadata, uid: metadata.uid } },
      contentType: 'application/strategic-merge-patch+json',
    });
    return resource.schema.optional().parse(await unlessGone(request));
  }

  /** Works for any kind. Rejects with 409 if the object has changed since it was read. */
  async setFinalizers<Value extends Stored>(
    resource: Resource<Value>,
    { metadata }: Value,
    finalizers: string[],
  ): Promise<Value> {
    const body = { metadata: { finalizers, resourceVersion: metadata.resourceVersion } };
    const request = { path: pathOf(resource, metadata), body, contentType: 'application/merge-patch+json' };
    return resource.schema.parse(await this.#connection.json({ method: 'PATCH', ...request }));
  }

  /** Rejects with 409 if the object has changed since it was read. */
  async replaceStatus<Value extends Stored>(resource: Resource<Value>, object: Value, status: object): Promise<Value> {
    const { name, namespace, resourceVersion } = object.metadata;
    const { apiVersion, kind } = resource;
    const body = { apiVersion, kind, metadata: { name, namespace, resourceVersion }, status };
    const path = `${pathOf(resource, object.metadata)}/status`;
    return resource.schema.parse(await this.#connection.json({ method: 'PUT', path, body }));
  }

  /** Gives the object as it is while it ends, if the server still has it. */
  async delete<Value extends Stored>(
    resource: Resource<Value>,
    { metadata }: Value,
    { ifUnchanged, ...options }: Deletion = {},
  ): Promise<Value | undefined> {
    const { uid, resourceVersion } = metadata;
    const body = { ...options, preconditions: { uid, ...(ifUnchanged && { resourceVersion }) } };
    const answer = await unlessGone(
      this.#connection.json({ method: 'DELETE', path: pathOf(resource, metadata), body }),
    );
    return resource.schema.safeParse(answer).data;
  }
}
