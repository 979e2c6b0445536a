/** Reading by token range. */
import { present } from '../../../errors/error.ts';
import type { TaskContext } from '../../source.ts';
import type { Route } from '../topology/coordinator.ts';
import { type Partitioner, partitionerNamed, type TokenRange } from '../topology/tokens.ts';
import { readVarint } from '../types/integers.ts';
import type { Portion } from './cursors.ts';
import { RawPage } from './raw-pages.ts';
import type { CassandraPart, CassandraScan, Statement } from './statement.ts';
import { selectorsOf, statementOf, tokenSelector } from './statement.ts';

interface RangeStatements {
  readonly partitioner: Partitioner;
  readonly rows: Statement;
  readonly count: Statement | undefined;
  /** Whether the last cell of each row is its token. */
  readonly hasTokens: boolean;
}

/**
 * With conditions, Cassandra can run out of time before it has found even one row. What is left of the range is then read in
 * halves, for which the token of the last row must be known: a paging state holds only in a range that has its row.
 */
class RangePortion implements Portion {
  readonly route: Route;
  isCount: boolean;
  readonly #statements: RangeStatements;
  #start: bigint;
  #reached: bigint;
  /** The last is that of the piece that is being read. */
  readonly #ends: bigint[];

  constructor({ start, end }: TokenRange, route: Route, statements: RangeStatements) {
    this.route = route;
    this.isCount = statements.count !== undefined;
    this.#statements = statements;
    this.#start = this.#reached = start;
    this.#ends = [end];
  }

  get #end(): bigint {
    return present(this.#ends.at(-1), 'end of a range');
  }

  name(): string {
    return `tokens (${this.#start}, ${this.#end}]`;
  }

  statement(): Statement {
    const { partitioner, rows, count = rows } = this.#statements;
    const { cql, values } = this.isCount ? count : rows;
    return { cql, values: [partitioner.bytes(this.#start), partitioner.bytes(this.#end), ...values] };
  }

  accept(page: RawPage, hasMore: boolean): { rows: RawPage; isLast: boolean } {
    const { rowCount, lastCell } = page;
    const last = () => readVarint(lastCell, 0, lastCell.length);
    if (this.isCount) return { rows: new RawPage(rowCount && Number(last()), 0, Buffer.alloc(0)), isLast: !hasMore };

    if (this.#statements.hasTokens && rowCount > 0) this.#reached = last();
    if (!hasMore) this.#start = this.#reached = present(this.#ends.pop(), 'end of a range');
    return { rows: page, isLast: this.#ends.length === 0 };
  }

  /** A count cannot be resumed, so after one failure the rows are counted page by page. */
  ease(): void {
    const middle = this.#reached + (this.#end - this.#reached) / 2n;
    if (this.isCount) this.isCount = false;
    else if (this.#statements.hasTokens && middle > this.#reached) this.#ends.push(middle);
  }
}

function* pieces(start: bigint, end: bigint, width = end - start): Generator<TokenRange> {
  for (let from = start; from < end; from += width) yield { start: from, end: from + width < end ? from + width : end };
}

export function* rangePortions(
  scan: CassandraScan,
  parts: readonly CassandraPart[],
  { localReplicas: local, partition }: TaskContext,
): Generator<Portion> {
  const token = tokenSelector(scan);
  const relations = [`${token} > ?`, `${token} <= ?`];
  const hasTokens = scan.conditions.length > 0;
  const countWidth = scan.countWidth === undefined ? undefined : BigInt(scan.countWidth);
  const statements = {
    partitioner: partitionerNamed(scan.partitioner),
    rows: statementOf(scan, [...selectorsOf(scan), ...(hasTokens ? [token] : [])], relations),
    count: countWidth === undefined ? undefined : statementOf(scan, ['count(*)'], relations),
    hasTokens,
  };

  let turn = partition;
  for (const { ranges, replicas } of parts) {
    for (const { start, end } of ranges) {
      for (const piece of pieces(BigInt(start), BigInt(end), countWidth)) {
        yield new RangePortion(piece, { replicas, local, turn: turn++ }, statements);
      }
    }
  }
}
