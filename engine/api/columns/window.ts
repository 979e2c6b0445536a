import { RingsideError } from '../../errors/error.ts';
import type { FrameBound, WindowSpec as Specification } from '../../sql/syntax.ts';
import { type HasSyntax, type List, listSyntax, orderSyntax, type SortOrder, valueSyntax } from './syntax.ts';

export const specification = Symbol('specification');

function boundOf(offset: number): FrameBound {
  if (offset === 0) return { side: 'current' };
  if (Math.abs(offset) >= Number.MAX_SAFE_INTEGER) return { side: offset < 0 ? 'preceding' : 'following' };
  if (Number.isInteger(offset)) return { side: 'following', offset: valueSyntax(offset) };
  throw new RingsideError('INVALID_BOUNDARY', `A frame's bound must be a whole number, not ${offset}.`);
}

/** The rows that a function sees from each row. Start from {@link Window}, and pass the result to a column's `over`. */
export class WindowSpec {
  readonly [specification]: Specification;

  constructor(given: Specification = { partitionBy: [], orderBy: [] }) {
    this[specification] = given;
  }

  /** Without this, all the rows are in one window, and so in one task. */
  partitionBy(...columns: List<HasSyntax | string>): WindowSpec {
    return this.#with({ partitionBy: listSyntax(columns) });
  }

  /** With an order and no frame, a window reaches from the first row to the current one and its ties. */
  orderBy(...keys: List<HasSyntax | string | SortOrder>): WindowSpec {
    return this.#with({ orderBy: orderSyntax(keys) });
  }

  /** The bounds count rows from the current one, so -1 is the row before. Both are included. */
  rowsBetween(start: number, end: number): WindowSpec {
    return this.#with({ frame: { unit: 'rows', start: boundOf(start), end: boundOf(end) } });
  }

  /** The bounds are distances from the current row's key of `orderBy`. Both are included. */
  rangeBetween(start: number, end: number): WindowSpec {
    return this.#with({ frame: { unit: 'range', start: boundOf(start), end: boundOf(end) } });
  }

  #with(change: Partial<Specification>): WindowSpec {
    return new WindowSpec({ ...this[specification], ...change });
  }
}

/** The window of all the rows, and the bounds that have names: `Window.partitionBy('site').orderBy('at')`. */
export const Window = Object.assign(new WindowSpec(), {
  unboundedPreceding: -Infinity,
  currentRow: 0,
  unboundedFollowing: Infinity,
} as const);
