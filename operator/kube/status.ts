import { isDeepStrictEqual } from 'node:util';

import type { Stored } from '../api/metadata.ts';
import type { Cache } from './cache.ts';
import type { Client } from './client.ts';
import type { Recorder } from './events.ts';
import type { Resource } from './resources.ts';

export interface Status {
  readonly phase: string;
  readonly reason: string;
  readonly message: string;
}

/** Compares as the API server would, to which a field that is `undefined` is absent. */
export function sameStatus(one: object | undefined, other: object | undefined): boolean {
  const stored = (status: object | undefined): unknown => JSON.parse(JSON.stringify(status ?? {}));
  return isDeepStrictEqual(stored(one), stored(other));
}

export interface StatusWriterOptions<Value extends Stored> {
  readonly client: Client;
  readonly recorder: Recorder;
  readonly resource: Resource<Value>;
  readonly cache: Cache<Value>;
  /** The reasons that mean that all is well. Any other is announced as a warning. */
  readonly normalReasons: readonly string[];
}

export type StatusWriter<Value> = (object: Value, status: Status) => Promise<void>;

/** The one way in which a status is written: whole, only if it differs, and with an Event when its message does. */
export function statusWriter<Value extends Stored & { status?: Status }>(
  options: StatusWriterOptions<Value>,
): StatusWriter<Value> {
  const { client, recorder, resource, cache, normalReasons } = options;

  return async (object, status) => {
    if (sameStatus(object.status, status)) return;
    cache.record(await client.replaceStatus(resource, object, status));

    const { reason, message } = status;
    if (reason === object.status?.reason && message === object.status.message) return;
    await recorder.record(resource, object, {
      type: normalReasons.includes(reason) ? 'Normal' : 'Warning',
      reason,
      message,
    });
  };
}
