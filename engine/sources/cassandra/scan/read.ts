import type { RecordBatch } from 'apache-arrow';

import type { TaskContext } from '../../source.ts';
import type { Connection, Connections } from '../connection.ts';
import { consistencyCodes } from '../consistency.ts';
import { cassandraError } from '../errors.ts';
import { cqlName, quote, shownName, type TableName } from '../names.ts';
import type { Overrides } from '../options.ts';
import { TaskRequests } from '../requests.ts';
import { retrying, unlessAborted } from '../retry.ts';
import type { Column } from '../schema.ts';
import { taskScope } from '../task-scope.ts';
import type { Route } from '../topology/coordinator.ts';
import { partitionerNamed } from '../topology/tokens.ts';
import { decodePage } from './page.ts';
import { type Paged, pagesOf } from './paging.ts';
import { RAW_PAGE_ALIAS, type RawPage, rawPageOf } from './raw-pages.ts';

export interface CassandraScan extends TableName {
  readonly partitioner: string;
  readonly partitionKey: readonly string[];
  readonly columns: readonly Column[];
  readonly overrides: Overrides;
}

/** A token range with its bounds as decimal text, since they have up to 128 bits. */
interface Bounds {
  readonly start: string;
  readonly end: string;
}

export interface CassandraPart {
  readonly ranges: readonly Bounds[];
  readonly replicas: readonly string[];
}

type RoutedRange = Bounds & Route;

interface Page extends Paged {
  readonly rows: RawPage;
  readonly isLocal: boolean;
  /** Failures in this range so far. The next page goes on from there, to the replica that last answered. */
  readonly failures: number;
}

const RANGES_IN_FLIGHT = 4;

export async function* readParts(
  scan: CassandraScan,
  parts: readonly CassandraPart[],
  task: TaskContext,
  connections: Connections,
): AsyncGenerator<RecordBatch> {
  const settings = task.settings.with(scan.overrides);
  const connection = await unlessAborted(connections.get(settings), task.signal);
  const ranges = parts
    .flatMap(({ ranges, replicas }) => ranges.map((bounds) => ({ ...bounds, replicas })))
    .map((range, index) => ({ ...range, local: task.localReplicas, turn: task.partition + index }));

  const scope = taskScope(task.signal);
  try {
    for await (const page of pagesOf(
      ranges,
      RANGES_IN_FLIGHT,
      pageFetcher(scan, connection, { ...task, settings, signal: scope.signal }),
    )) {
      task.signal.throwIfAborted();
      const { batch, byteLength } = decodePage(page.rows, scan.columns, shownName(scan));
      task.metrics[page.isLocal ? 'localBytes' : 'remoteBytes'] += byteLength;
      if (batch.numRows > 0) yield batch;
    }
  } finally {
    scope.end();
  }
}

/** Rows are counted page by page through a constant: `count(*)` of a large range times out, and cannot be resumed. */
function statementOf(scan: CassandraScan): string {
  const [first = '(boolean) true', ...others] = scan.columns.map((column) => quote(column.name));
  const selection = [`${first} AS ${quote(RAW_PAGE_ALIAS)}`, ...others].join(', ');
  const token = `token(${scan.partitionKey.map(quote).join(', ')})`;
  return `SELECT ${selection} FROM ${cqlName(scan)} WHERE ${token} > ? AND ${token} <= ?`;
}

/** The statement is not prepared: that would save little beside a page of rows, and cost requests to other nodes. */
function pageFetcher(scan: CassandraScan, connection: Connection, task: TaskContext) {
  const { settings, signal } = task;
  const requests = new TaskRequests(connection, task, 'input');
  const cql = statementOf(scan);
  const partitioner = partitionerNamed(scan.partitioner);
  const level = settings.get('spark.cassandra.input.consistency.level');
  const retries = settings.get('spark.cassandra.query.retry.count');
  const options = {
    consistency: consistencyCodes[level],
    fetchSize: settings.get('spark.cassandra.input.fetch.sizeInRows'),
    readTimeout: settings.get('spark.cassandra.read.timeoutMS'),
  };

  return (range: RoutedRange, previous: Page | undefined): Promise<Page> => {
    const bounds = [range.start, range.end].map((token) => partitioner.bytes(BigInt(token)));
    const attempt = async (failuresOfPage: number): Promise<Page> => {
      const failures = (previous?.failures ?? 0) + failuresOfPage;
      const result = await requests.send({
        route: range,
        failures,
        run: (target) =>
          connection.client.execute(cql, bounds, { ...options, ...target, pageState: previous?.pageState }),
        bytes: (page) => rawPageOf(page).bytes.length,
      });
      const answerer = connection.answererOf(result) ?? '';
      return {
        rows: rawPageOf(result),
        pageState: result.pageState || undefined,
        isLocal: range.local.includes(answerer) && range.replicas.includes(answerer),
        failures,
      };
    };

    const action = `read tokens (${range.start}, ${range.end}] of ${shownName(scan)} at ${level}`;
    return retrying(attempt, {
      retries,
      signal,
      failure: (reason, errorOptions) => cassandraError('CASSANDRA_REQUEST_FAILED', { action, reason }, errorOptions),
    });
  };
}
