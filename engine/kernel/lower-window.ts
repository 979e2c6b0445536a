/** The clauses that order rows: ORDER BY and OVER. */
import type { Lowering } from '../functions/definition.ts';
import { directionSql, orderedSql } from '../functions/ordering.ts';
import { fieldSql, type Sql } from '../functions/sql-text.ts';
import {
  cast,
  type Expr,
  type Frame,
  type FrameEdge,
  type Literal,
  type SortOrder,
  type WindowCall,
} from '../plan/expressions.ts';
import { isDatetime, TIMESTAMP_NTZ } from '../plan/types.ts';

const MICROS_PER_DAY = 86_400_000_000n;

type ExpressionLowering = Lowering & { sql(expr: Expr): Sql };

function keysSql(orders: readonly SortOrder[], lowering: ExpressionLowering): Sql {
  const keys = orders.map(
    (order) => `${orderedSql(lowering.sql(order.expr), order.expr.type, lowering)} ${directionSql(order)}`,
  );
  return keys.length > 0 ? ` ORDER BY ${keys.join(', ')}` : '';
}

export function orderBySql(orders: readonly SortOrder[], lowering: ExpressionLowering): Sql {
  // In ORDER BY a constant would be read as a position.
  return keysSql(
    orders.filter(({ expr }) => expr.kind !== 'literal'),
    lowering,
  );
}

function offsetSql(offset: Literal, lowering: ExpressionLowering): Sql {
  const amount = lowering.sql(offset);
  switch (offset.type.kind) {
    case 'year_month_interval':
      return `to_months(${amount})`;
    case 'day_time_interval':
      return `to_microseconds(${amount})`;
    case 'calendar_interval':
      return `(to_months(${fieldSql(amount, 0)}) + to_days(${fieldSql(amount, 1)}) + to_microseconds(${fieldSql(amount, 2)}))`;
    default:
      return amount;
  }
}

function frameSql({ unit, start, end }: Frame, byNumbers: boolean, lowering: ExpressionLowering): Sql {
  const amount = (offset: Literal) => (byNumbers ? lowering.sql(offset) : offsetSql(offset, lowering));
  const edge = ({ side, offset }: FrameEdge, other: FrameEdge, beyond: FrameEdge['side']) => {
    if (side !== 'current') return `${offset ? amount(offset) : 'UNBOUNDED'} ${side.toUpperCase()}`;
    // The kernel refuses a frame that plainly ends before it starts, which for Spark is just empty.
    return other.offset && other.side === beyond
      ? `(${amount(other.offset)} * 0) ${beyond.toUpperCase()}`
      : 'CURRENT ROW';
  };
  return ` ${unit.toUpperCase()} BETWEEN ${edge(start, end, 'preceding')} AND ${edge(end, start, 'following')}`;
}

/** Months and days are counted on the session's wall clock. */
function measured(order: SortOrder, frame: Frame | undefined): SortOrder {
  const offsets = frame?.unit === 'range' ? [frame.start.offset, frame.end.offset] : [];
  const inDays = offsets.some(
    (offset) =>
      offset && (offset.type.kind !== 'day_time_interval' || (offset.value as bigint) % MICROS_PER_DAY === 0n),
  );
  return inDays && order.expr.type.kind === 'timestamp' ? { ...order, expr: cast(order.expr, TIMESTAMP_NTZ) } : order;
}

export function overSql({ partitionBy, orderBy, frame }: WindowCall, lowering: ExpressionLowering): Sql {
  const keys = partitionBy.map((key) => lowering.sql(key)).join(', ');
  const order = keysSql(
    orderBy.map((key) => measured(key, frame)),
    lowering,
  );
  const byNumbers = !orderBy.some(({ expr }) => isDatetime(expr.type));
  return ` OVER (${keys && `PARTITION BY ${keys}`}${order}${frame ? frameSql(frame, byNumbers, lowering) : ''})`;
}
