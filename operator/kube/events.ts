import type { Logger } from 'pino';

import { messageOf } from '../../engine/protocol/wording.ts';
import { timestampOf } from '../api/conditions.ts';
import { keyOf, type Stored } from '../api/metadata.ts';
import type { Client } from './client.ts';
import { isNamespaceGone } from './connection.ts';
import { events, type Resource } from './resources.ts';

export interface Notice {
  readonly type: 'Normal' | 'Warning';
  readonly reason: string;
  readonly message: string;
}

const COMPONENT = 'ringside-operator';
const LONGEST_MESSAGE = 1024;

/** Tells of what happened to an object, in an Event and in the log. */
export class Recorder {
  readonly #client: Client;
  readonly #log: Logger;
  #lastSerial = 0;

  constructor(client: Client, log: Logger) {
    this.#client = client;
    this.#log = log;
  }

  /** Never rejects: no work is worth repeating for the sake of an Event. */
  async record({ apiVersion, kind }: Resource<unknown>, { metadata }: Stored, notice: Notice): Promise<void> {
    const { name, namespace, uid } = metadata;
    const log = this.#log.child({ kind, key: keyOf(metadata), reason: notice.reason });
    log.info(notice.message);

    // Times are kept to the second, so it is the name that orders the Events of one second.
    this.#lastSerial = Math.max(this.#lastSerial + 1, Date.now() * 1000);
    const time = timestampOf(Date.now());
    try {
      await this.#client.create(events, namespace, {
        metadata: { name: `${name.slice(0, 200).replace(/[-.]+$/, '')}.${this.#lastSerial.toString(16)}` },
        involvedObject: { apiVersion, kind, name, namespace, uid },
        ...notice,
        message: notice.message.slice(0, LONGEST_MESSAGE),
        source: { component: COMPONENT },
        reportingComponent: COMPONENT,
        firstTimestamp: time,
        lastTimestamp: time,
        count: 1,
      });
    } catch (error) {
      if (!isNamespaceGone(error)) log.warn({ error: messageOf(error) }, 'could not record the event');
    }
  }
}
