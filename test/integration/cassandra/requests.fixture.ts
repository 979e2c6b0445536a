import { afterEach, beforeEach, jest } from '@jest/globals';
import { Client, type QueryOptions, type types } from 'cassandra-driver';

import { RAW_PAGE_ALIAS, rawPageOf } from '../../../engine/sources/cassandra/scan/raw-pages.ts';

export interface Sent {
  readonly cql: string;
  readonly values: Buffer[];
  readonly options: QueryOptions;
  /** Set once Cassandra has answered. */
  rows?: number;
}

type Execute = (cql: string, values: Buffer[], options: QueryOptions) => Promise<types.ResultSet>;

/** Watches the requests for rows that this process sends to the ring, and lets a test come between. */
export class WatchedRequests {
  sent: Sent[] = [];
  intercept: (request: Sent, send: () => Promise<types.ResultSet>) => Promise<types.ResultSet> = (_request, send) =>
    send();

  constructor() {
    const passOn = this.intercept;
    const execute = Client.prototype.execute as Execute;
    const watch = (request: Sent, send: () => Promise<types.ResultSet>) => {
      this.sent.push(request);
      return this.intercept(request, async () => {
        const result = await send();
        request.rows = rawPageOf(result).rowCount;
        return result;
      });
    };

    beforeEach(() => {
      [this.sent, this.intercept] = [[], passOn];
      jest.spyOn(Client.prototype, 'execute').mockImplementation(function (this: Client, cql, values, options) {
        const send = () => execute.call(this, cql, values, options);
        return cql.includes(RAW_PAGE_ALIAS) ? watch({ cql, values, options }, send) : send();
      } as Execute as never);
    });
    afterEach(() => void jest.restoreAllMocks());
  }

  /** How many rows Cassandra has given. */
  get rows(): number {
    return this.sent.reduce((sum, { rows = 0 }) => sum + rows, 0);
  }
}
