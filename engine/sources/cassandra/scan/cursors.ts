import type { TaskContext } from '../../source.ts';
import type { Connection } from '../connection.ts';
import { consistencyCodes } from '../consistency.ts';
import { isReadFailure, isTimeout } from '../driver-errors.ts';
import { cassandraError } from '../errors.ts';
import { shownName } from '../names.ts';
import { TaskRequests } from '../requests.ts';
import { retrying } from '../retry.ts';
import type { Route } from '../topology/coordinator.ts';
import { PageSize } from './page-size.ts';
import type { Cursor, Paged } from './paging.ts';
import { type RawPage, rawPageOf } from './raw-pages.ts';
import type { CassandraScan, Statement } from './statement.ts';

/** Some of a table's rows that have the same replicas: a token range, or a few keys. */
export interface Portion {
  readonly route: Route;
  /** Whether the statement gives one row however many it reads, so that the size of a page means nothing. */
  readonly isCount?: boolean;
  /** For a message: "tokens (1, 2]", say. */
  name(): string;
  statement(): Statement;
  /** Takes a page, and gives its rows. `hasMore` says whether the statement has further pages. */
  accept?(page: RawPage, hasMore: boolean): { rows: RawPage; isLast: boolean };
  /** Cassandra gave up on the statement. Makes the next one less work, if it can. */
  ease?(): void;
}

export interface Page extends Paged {
  readonly rows: RawPage;
}

/** What all the pages that a task has asked for may hold together. */
const BYTES_IN_FLIGHT = 16 * 2 ** 20;
const TOMBSTONES = 'Pages for which Cassandra had to pass over many tombstones';
/** cassandra-driver works out a routing key unless it is given one, and requests here name their node. */
const NO_ROUTING = Buffer.alloc(1);

/**
 * Makes the cursors of one task, of which `width` are open at once. A page that fails is asked for again from the same
 * paging state, of the next replica, and with fewer rows if it may have been too much.
 */
export function cursorMaker(scan: CassandraScan, connection: Connection, task: TaskContext, width: number) {
  const { settings, signal, metrics, warnings } = task;
  const requests = new TaskRequests(connection, task, 'input');
  const level = settings.get('spark.cassandra.input.consistency.level');
  const mostRows = settings.get('spark.cassandra.input.fetch.sizeInRows');
  const size = new PageSize({ rows: mostRows, bytes: BYTES_IN_FLIGHT / Math.max(4, width) });
  // A turn is counted in rows, so that the order of the rows does not depend on the size of the pages.
  const turnRows = scan.isContiguous ? Infinity : mostRows;
  const retries = settings.get('spark.cassandra.query.retry.count');
  const deadlineMs = settings.get('spark.cassandra.input.retry.deadline');
  const options = {
    // Beside a page of a scan, parsing its statement costs Cassandra little.
    prepare: scan.key !== undefined,
    routingKey: NO_ROUTING,
    consistency: consistencyCodes[level],
    readTimeout: settings.get('spark.cassandra.read.timeoutMS'),
  };

  return (portion: Portion): Cursor<Page> => {
    const { route } = portion;
    let pageState: string | undefined;
    let leftInTurn = turnRows;
    // It counts on from page to page, so that the next goes to the replica that last answered.
    let failures = 0;

    async function attempt(): Promise<Page> {
      const { cql, values } = portion.statement();
      const { isCount } = portion;
      const fetchSize = isCount ? mostRows : Math.min(size.rows, leftInTurn);
      const result = await requests
        .send({
          route,
          failures,
          run: (target) => connection.client.execute(cql, values, { ...options, ...target, fetchSize, pageState }),
          bytes: (answer) => rawPageOf(answer).bytes.length,
        })
        .catch((error: unknown) => {
          failures++;
          if (!isTimeout(error) && !isReadFailure(error)) throw error;
          size.shrinkBelow(fetchSize);
          portion.ease?.();
          // Cassandra's limits on tombstones and bytes hold for each page, so a smaller one may pass.
          if (isTimeout(error) || (fetchSize === 1 && !isCount)) throw error;
        });
      if (!result) return attempt();

      const page = rawPageOf(result);
      const answerer = connection.answererOf(result);
      const traffic = answerer && requests.trafficWith(answerer);
      const isLocal = traffic && route.local.includes(traffic.hostId) && route.replicas.includes(traffic.hostId);
      for (const totals of traffic ? [metrics, traffic] : [metrics])
        totals[isLocal ? 'localBytes' : 'remoteBytes'] += page.bytes.length;
      metrics.cassandraRowsRead += page.rowCount;
      for (const warning of (result.info.warnings as string[] | undefined) ?? []) {
        const [tombstones, cells = 0] = /\d+ live rows and (\d+) tombstone cells/.exec(warning) ?? [];
        metrics.tombstonesRead += Number(cells);
        if (tombstones) warnings.add(TOMBSTONES, () => `${portion.name()} of ${shownName(scan)}: ${tombstones}`);
      }
      if (!isCount) size.observe(page.rowCount, page.bytes.length);

      pageState = result.pageState || undefined;
      leftInTurn -= page.rowCount;
      const endsTurn = leftInTurn <= 0;
      if (endsTurn) leftInTurn = turnRows;
      return { endsTurn, ...(portion.accept?.(page, pageState !== undefined) ?? { rows: page, isLast: !pageState }) };
    }

    return () =>
      retrying(attempt, {
        retries,
        deadlineMs,
        signal,
        failure(reason, errorOptions) {
          const action = `read ${portion.name()} of ${shownName(scan)} at ${level}`;
          return cassandraError('CASSANDRA_REQUEST_FAILED', { action, reason }, errorOptions);
        },
      });
  };
}
