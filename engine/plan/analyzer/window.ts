/** The OVER clause. */
import { errorTable, type Position } from '../../errors/error.ts';
import type { FunctionDefinition } from '../../functions/definition.ts';
import { quotedType } from '../../functions/signatures.ts';
import type { FunctionCall, SortItem, WindowSpec } from '../../sql/syntax.ts';
import { isOrderable } from '../coercion.ts';
import type { AggregateCall, Expr, SortOrder, WindowCall } from '../expressions.ts';
import type { Context, Labelled, Resolve } from './context.ts';
import { resolveFrame } from './frame.ts';
import { sameName } from './scope.ts';

export const windowError = errorTable({
  WINDOW_FUNCTION_WITHOUT_OVER_CLAUSE: (p: { name: string }) => `The function ${p.name} needs an OVER clause.`,
  UNSUPPORTED_EXPR_FOR_WINDOW: (p: { name: string }) =>
    `The function ${p.name} is neither an aggregate nor a window function, so it cannot have OVER.`,
  DISTINCT_WINDOW_FUNCTION_UNSUPPORTED: () => 'A function with OVER cannot have DISTINCT.',
  MISSING_WINDOW_SPECIFICATION: (p: { name: string }) => `The WINDOW clause defines no window ${p.name}.`,
  WINDOW_FUNCTION_FRAME_NOT_ORDERED: (p: { name: string }) => `The function ${p.name} needs an ORDER BY in its window.`,
  INVALID_WINDOW_SPEC_FOR_AGGREGATION_FUNC: (p: { name: string }) =>
    `The window of ${p.name} cannot have an ORDER BY or a frame.`,
  _LEGACY_ERROR_TEMP_1031: () => 'An aggregate cannot hold a window function. Compute the window in a subquery.',
  _LEGACY_ERROR_TEMP_1035: (p: { name: string }) => `The window of ${p.name} cannot have a frame.`,
  _LEGACY_ERROR_TEMP_1036: (p: { name: string; frame: string }) => `The frame of ${p.name} can only be ${p.frame}.`,
  'DATATYPE_MISMATCH.INVALID_ORDERING_TYPE': (p: { type: string }) => `A window cannot have a key of type ${p.type}.`,
  EXPRESSION_TYPE_IS_NOT_ORDERABLE: (p: { type: string }) =>
    `A window cannot be partitioned by a value of type ${p.type}.`,
});

const upToHere = { unit: 'range', start: { side: 'preceding' }, end: { side: 'current' } } as const;
const wholePartition = { unit: 'rows', start: { side: 'preceding' }, end: { side: 'following' } } as const;

/** Aggregates that sort the whole partition by their own key. */
const unframedAggregates = new Set(['median', 'percentile_cont', 'percentile_disc']);

function definedSpec(spec: WindowSpec, context: Context, position: Position | undefined): WindowSpec {
  const seen = new Set<WindowSpec>();
  let found = spec;
  for (let { name } = found; name !== undefined; { name } = found) {
    const wanted = name;
    const defined = context.windows?.find((window) => sameName(window.name, wanted))?.spec;
    if (!defined || seen.has(defined)) throw windowError('MISSING_WINDOW_SPECIFICATION', { name }, { position });
    seen.add(defined);
    found = defined;
  }
  return found;
}

export function resolveOrder(item: SortItem, context: Context, resolve: Resolve): SortOrder & Labelled {
  const { expression, descending, nullsFirst = !descending } = item;
  return { ...resolve(expression, context), descending, nullsFirst };
}

function orderLabel({ label, descending, nullsFirst }: SortOrder & Labelled): string {
  return `${label} ${descending ? 'DESC' : 'ASC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`;
}

/** The frame that Spark's name for the column shows, for a function that takes none. */
function impliedFrame(name: string, { args: [, offset] }: AggregateCall): string {
  if (name !== 'lag' && name !== 'lead') {
    return `${name === 'cume_dist' ? 'RANGE' : 'ROWS'} BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW`;
  }
  const rows = (name === 'lag' ? -1 : 1) * Number(offset?.kind === 'literal' ? offset.value : 1);
  return `ROWS BETWEEN ${rows} FOLLOWING AND ${rows} FOLLOWING`;
}

export interface Over {
  /** The aggregate over this window. */
  apply(call: AggregateCall): WindowCall;
  label(call: Expr): string;
}

export function resolveOver(
  call: FunctionCall & { over: WindowSpec },
  definition: FunctionDefinition,
  context: Context,
  resolve: Resolve,
): Over {
  const name = call.name.toLowerCase();
  const at = { position: call.position };
  const spec = definedSpec(call.over, context, call.position);
  if (call.distinct) throw windowError('DISTINCT_WINDOW_FUNCTION_UNSUPPORTED', {}, at);

  const partitions = spec.partitionBy.map((key) => resolve(key, context));
  const orders = spec.orderBy.map((item) => resolveOrder(item, context, resolve));
  for (const key of [...partitions, ...orders].filter(({ expr }) => !isOrderable(expr.type))) {
    const condition = partitions.includes(key)
      ? 'EXPRESSION_TYPE_IS_NOT_ORDERABLE'
      : 'DATATYPE_MISMATCH.INVALID_ORDERING_TYPE';
    throw windowError(condition, { type: quotedType(key.expr.type) }, at);
  }

  const role = definition.kind === 'aggregate' ? definition.window : undefined;
  if (role && orders.length === 0) throw windowError('WINDOW_FUNCTION_FRAME_NOT_ORDERED', { name }, at);

  const usual = orders.length > 0 ? upToHere : wholePartition;
  const { frame, label } = resolveFrame(spec.frame ?? usual, orders, context, resolve);
  if (
    (unframedAggregates.has(name) || (call.withinGroup && name !== 'mode')) &&
    (orders.length > 0 || !label.endsWith('UNBOUNDED FOLLOWING'))
  ) {
    throw windowError('INVALID_WINDOW_SPEC_FOR_AGGREGATION_FUNC', { name }, at);
  }

  const frameLabel = (inner: Expr) => {
    if (role !== 'ranking' || inner.kind !== 'aggregate') return label;
    const implied = impliedFrame(name, inner);
    if (!spec.frame) return implied;
    if (name === 'lag' || name === 'lead') throw windowError('_LEGACY_ERROR_TEMP_1035', { name }, at);
    if (label !== implied) throw windowError('_LEGACY_ERROR_TEMP_1036', { name, frame: implied }, at);
    return implied;
  };
  const clauses = [
    ...(partitions.length > 0 ? [`PARTITION BY ${partitions.map((key) => key.label).join(', ')}`] : []),
    ...(orders.length > 0 ? [`ORDER BY ${orders.map(orderLabel).join(', ')}`] : []),
  ];

  return {
    apply: (inner) => ({
      kind: 'window',
      call: inner,
      type: inner.type,
      nullable: inner.nullable,
      partitionBy: partitions.map(({ expr }) => expr),
      orderBy: orders.map(({ expr, descending, nullsFirst }) => ({ expr, descending, nullsFirst })),
      frame: role === 'ranking' ? undefined : frame,
    }),
    label: (inner) => `OVER (${[...clauses, frameLabel(inner)].join(' ')})`,
  };
}
