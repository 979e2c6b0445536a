/** The clauses that order rows: ORDER BY and OVER. */
import type { Lowering } from '../functions/definition.ts';
import { directionSql, orderedSql } from '../functions/ordering.ts';
import { bindCall } from '../functions/registry.ts';
import { fieldSql, type Sql } from '../functions/sql-text.ts';
import type { Expr, Frame, FrameEdge, Literal, SortOrder, WindowCall } from '../plan/expressions.ts';
import { isDatetime } from '../plan/types.ts';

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

/** A day is not always 24 hours, so from an instant the distance to the frame's edge is worked out for each row. */
function distanceSql(
  offset: Literal,
  side: FrameEdge['side'],
  key: SortOrder | undefined,
  lowering: ExpressionLowering,
): Sql {
  if (!key || !isDatetime(key.expr.type)) return lowering.sql(offset);
  if (key.expr.type.kind !== 'timestamp' || lowering.timeZone === 'UTC') return offsetSql(offset, lowering);

  const edge = bindCall((side === 'preceding') === key.descending ? '+' : '-', [key.expr, offset]);
  return `to_microseconds(coalesce(abs(epoch_us(${lowering.sql(edge)}) - epoch_us(${lowering.sql(key.expr)})), 0))`;
}

function frameSql({ unit, start, end }: Frame, orderBy: readonly SortOrder[], lowering: ExpressionLowering): Sql {
  const amount = (offset: Literal, side: FrameEdge['side']) =>
    distanceSql(offset, side, unit === 'range' ? orderBy[0] : undefined, lowering);
  const edge = ({ side, offset }: FrameEdge, other: FrameEdge, beyond: FrameEdge['side']) => {
    if (side !== 'current') return `${offset ? amount(offset, side) : 'UNBOUNDED'} ${side.toUpperCase()}`;
    // The kernel refuses a frame that plainly ends before it starts, which for Spark is just empty.
    const empty = other.side === beyond ? other.offset : undefined;
    return empty ? `(${amount(empty, beyond)} * 0) ${beyond.toUpperCase()}` : 'CURRENT ROW';
  };
  return ` ${unit.toUpperCase()} BETWEEN ${edge(start, end, 'preceding')} AND ${edge(end, start, 'following')}`;
}

export function overSql({ partitionBy, orderBy, frame }: WindowCall, lowering: ExpressionLowering): Sql {
  const keys = partitionBy.map((key) => lowering.sql(key)).join(', ');
  const extent = frame ? frameSql(frame, orderBy, lowering) : '';
  // Sorting by a constant would only disturb the order in which a ranking takes the rows. A frame may need its key.
  const orders = (frame ? keysSql : orderBySql)(orderBy, lowering);
  return ` OVER (${keys && `PARTITION BY ${keys}`}${orders}${extent})`;
}
