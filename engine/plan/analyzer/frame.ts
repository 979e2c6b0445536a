/** The ROWS or RANGE clause of a window. */
import { errorTable, type Position } from '../../errors/error.ts';
import { bindCall } from '../../functions/registry.ts';
import { quotedType } from '../../functions/signatures.ts';
import type { FrameBound, WindowSpec } from '../../sql/syntax.ts';
import { canCast } from '../coercion.ts';
import { cast, type Expr, type Frame, type FrameEdge, literal, type SortOrder } from '../expressions.ts';
import { type DataType, INT, isNumeric, sameType } from '../types.ts';
import type { Context, Resolve } from './context.ts';

const frameError = errorTable({
  'INVALID_SQL_SYNTAX.INVALID_WINDOW_FRAME_BOUND': () => "A frame's bound must be a constant that is not NULL.",
  'DATATYPE_MISMATCH.RANGE_FRAME_WITHOUT_ORDER': () => 'A RANGE frame needs an ORDER BY.',
  'DATATYPE_MISMATCH.RANGE_FRAME_MULTI_ORDER': () => 'A RANGE frame with an offset takes just one key in ORDER BY.',
  'DATATYPE_MISMATCH.RANGE_FRAME_INVALID_TYPE': (p: { key: string; offset: string }) =>
    `A frame ordered by ${p.key} cannot have an offset of type ${p.offset}.`,
  'DATATYPE_MISMATCH.SPECIFIED_WINDOW_FRAME_UNACCEPTED_TYPE': (p: { type: string }) =>
    `This frame cannot have an offset of type ${p.type}.`,
  'DATATYPE_MISMATCH.SPECIFIED_WINDOW_FRAME_DIFF_TYPES': () => "A frame's two offsets must have one type.",
  'DATATYPE_MISMATCH.SPECIFIED_WINDOW_FRAME_INVALID_BOUND': () =>
    'A frame cannot start at UNBOUNDED FOLLOWING or end at UNBOUNDED PRECEDING.',
  'DATATYPE_MISMATCH.SPECIFIED_WINDOW_FRAME_WRONG_COMPARISON': () => 'A frame cannot start after it ends.',
});

type Written = NonNullable<WindowSpec['frame']>;

function isInterval({ kind }: DataType): boolean {
  return kind.includes('interval');
}

/** The type of the offsets that a RANGE frame over this key can have. */
function offsetType(offset: DataType, key: DataType, position: Position | undefined): DataType {
  const timed = key.kind === 'date' || key.kind.startsWith('timestamp');
  const converts = !timed && !isInterval(key) && canCast(offset, key);
  const type = converts ? key : key.kind === 'date' && canCast(offset, INT) && !isInterval(offset) ? INT : offset;
  if (!isNumeric(type) && !isInterval(type)) {
    throw frameError(
      'DATATYPE_MISMATCH.SPECIFIED_WINDOW_FRAME_UNACCEPTED_TYPE',
      { type: quotedType(type) },
      { position },
    );
  }
  const fits = key.kind !== 'date' || type.kind !== 'day_time_interval' || type.end === 'day';
  if (timed ? (isInterval(type) && fits) || (key.kind === 'date' && type.kind === 'int') : type.kind === key.kind)
    return type;
  const types = { key: quotedType(key), offset: quotedType(offset) };
  throw frameError('DATATYPE_MISMATCH.RANGE_FRAME_INVALID_TYPE', types, { position });
}

export function resolveFrame(
  { unit, start, end }: Written,
  orderBy: readonly SortOrder[],
  context: Context,
  resolve: Resolve,
): { frame: Frame; label: string } {
  const { environment } = context;
  const [key, secondKey] = orderBy;
  const at = { position: (start.offset ?? end.offset)?.position };

  const typed = (offset: Expr): Expr => {
    if (unit === 'rows' && offset.type.kind !== 'int') {
      throw frameError(
        'DATATYPE_MISMATCH.SPECIFIED_WINDOW_FRAME_UNACCEPTED_TYPE',
        { type: quotedType(offset.type) },
        at,
      );
    }
    if (unit === 'rows' || !key) return offset;
    if (secondKey) throw frameError('DATATYPE_MISMATCH.RANGE_FRAME_MULTI_ORDER', {}, at);
    return cast(offset, offsetType(offset.type, key.expr.type, at.position));
  };

  const edgeOf = ({ side, offset: syntax }: FrameBound): { edge: FrameEdge; label: string; signed?: number } => {
    if (!syntax)
      return { edge: { side }, label: side === 'current' ? 'CURRENT ROW' : `UNBOUNDED ${side.toUpperCase()}` };

    const written = resolve(syntax, context);
    if ((environment.constant(written.expr) ?? null) === null) {
      throw frameError('INVALID_SQL_SYNTAX.INVALID_WINDOW_FRAME_BOUND', {}, at);
    }
    const offset = typed(written.expr);
    const value = environment.constant(offset) ?? null;
    const wasCast = side === 'preceding' && !sameType(offset.type, written.expr.type);
    const label = wasCast ? `(- ${written.label}) FOLLOWING` : `${written.label} ${side.toUpperCase()}`;

    const amount = Array.isArray(value) ? NaN : Number(value);
    const signed = side === 'preceding' ? -amount : amount;
    if (amount === 0) return { edge: { side: 'current' }, label, signed };
    if (!(amount < 0)) return { edge: { side, offset: literal(value, offset.type) }, label, signed };

    const size = literal(environment.constant(bindCall('$unary-', [offset])) ?? null, offset.type);
    return { edge: { side: side === 'preceding' ? 'following' : 'preceding', offset: size }, label, signed };
  };

  const [first, last] = [edgeOf(start), edgeOf(end)];
  if ((start.side === 'following' && !start.offset) || (end.side === 'preceding' && !end.offset)) {
    throw frameError('DATATYPE_MISMATCH.SPECIFIED_WINDOW_FRAME_INVALID_BOUND', {}, at);
  }
  if (first.edge.offset && last.edge.offset && !sameType(first.edge.offset.type, last.edge.offset.type)) {
    throw frameError('DATATYPE_MISMATCH.SPECIFIED_WINDOW_FRAME_DIFF_TYPES', {}, at);
  }
  if ((first.signed ?? -Infinity) > (last.signed ?? Infinity)) {
    throw frameError('DATATYPE_MISMATCH.SPECIFIED_WINDOW_FRAME_WRONG_COMPARISON', {}, at);
  }
  const whole = start.side === 'preceding' && end.side === 'following' && !start.offset && !end.offset;
  if (unit === 'range' && !key && !whole) throw frameError('DATATYPE_MISMATCH.RANGE_FRAME_WITHOUT_ORDER', {}, at);

  return {
    frame: { unit, start: first.edge, end: last.edge },
    label: `${unit.toUpperCase()} BETWEEN ${first.label} AND ${last.label}`,
  };
}
