/** Guesses at the size of a plan's result. They choose among plans, so a wrong one costs time and never the answer. */
import { and, type Assignment, type Expr, references } from '../expressions.ts';
import { joinKeys } from '../join-keys.ts';
import { type Join, type Plan, preserves, type Scan } from '../nodes.ts';
import { nodesOf } from '../traversal.ts';
import { type DataType, type Field, isIntegral } from '../types.ts';
import { asNumber, type ColumnEstimate, type Columns, columnUnder, selectivity } from './selectivity.ts';

export interface Estimate {
  readonly rows: number;
  readonly columns: Columns;
}

/** A table of which nothing is known is taken to be large. */
export const UNKNOWN_ROWS = 1e9;
const UNKNOWN_ELEMENTS = 4;
const LEAST_COLUMN_SHARE = 1 / 8;

const widths = new Map<DataType['kind'], number>([
  ['string', 20],
  ['binary', 40],
  ['array', 60],
  ['map', 100],
  ['struct', 40],
]);

export function rowBytes(columns: readonly { readonly type: DataType }[]): number {
  return columns.reduce((total, { type }) => total + (widths.get(type.kind) ?? 8), 1);
}

/** About what part of a table's bytes are in these columns. It has a floor, since widths are only guessed from types. */
export function columnShare(columns: readonly Field[], all: readonly Field[]): number {
  return Math.min(1, Math.max(LEAST_COLUMN_SHARE, rowBytes(columns) / rowBytes(all)));
}

/** Whether the plan reads a table of which nothing is known, so that its estimate is only a placeholder. */
export function isOfUnknownSize(plan: Plan): boolean {
  return nodesOf(plan).some(
    (node) => node.kind === 'scan' && (node.statistics?.rows ?? node.statistics?.bytes) === undefined,
  );
}

function ofScan({ statistics, table, fields, output }: Scan): Estimate {
  const rows =
    statistics?.rows ?? (statistics?.bytes === undefined ? UNKNOWN_ROWS : statistics.bytes / rowBytes(table.fields));
  const columns = output.map(({ id, type }, index) => {
    const known = statistics?.columns?.get(fields[index]?.name ?? '');
    const [min, max] = [asNumber(known?.min, type), asNumber(known?.max, type)];
    const whole = (isIntegral(type) || type.kind === 'date') && min !== undefined && max !== undefined;
    return [
      id,
      { distinct: known?.distinct ?? (whole ? Math.min(rows, max - min + 1) : undefined), min, max },
    ] as const;
  });
  return { rows, columns: new Map(columns) };
}

/** How many combinations of values the expressions have. */
export function distinctValues({ rows, columns }: Estimate, exprs: readonly Expr[], unknown = rows): number {
  const ids = new Set(exprs.flatMap(references).map(({ id }) => id));
  return Math.max(
    1,
    Math.min(
      rows,
      [...ids].reduce((count, id) => count * (columns.get(id)?.distinct ?? unknown), 1),
    ),
  );
}

/** How many values the keys could have before any filter: those of one side are taken to be among those of the other. */
function keySpace(side: Estimate, keys: readonly Expr[]): number {
  const widest = Math.max(...keys.map((key) => side.columns.get(columnUnder(key) ?? -1)?.distinct ?? 0));
  return Math.max(widest, distinctValues(side, keys));
}

function ofJoin(node: Join): Estimate {
  const [left, right] = [estimate(node.left), estimate(node.right)];
  const keys = joinKeys(node);
  const columns = new Map([...left.columns, ...right.columns]);

  const known = (side: Estimate, exprs: readonly Expr[]) =>
    exprs.every((key) => side.columns.get(columnUnder(key) ?? -1)?.distinct !== undefined);
  const spaces = [keySpace(left, keys.left), keySpace(right, keys.right)];
  // With nothing known of the keys, the smaller side is taken to be a table of what the other refers to.
  const space = known(left, keys.left) && known(right, keys.right) ? Math.max(...spaces) : Math.min(...spaces);
  const matched = (left.rows * right.rows * selectivity(and(keys.others), columns)) / space;

  keys.left.forEach((key, index) => {
    const ids = [columnUnder(key), columnUnder(keys.right[index])].filter((id) => id !== undefined);
    const least = Math.min(distinctValues(left, [key]), distinctValues(right, keys.right.slice(index, index + 1)));
    if (node.type !== 'inner' && node.type !== 'semi') return;
    for (const id of ids) columns.set(id, { ...columns.get(id), distinct: least });
  });

  const withMatch = left.rows * Math.min(1, distinctValues(right, keys.right) / space);
  if (node.type === 'semi') return { rows: withMatch, columns };
  if (node.type === 'anti') return { rows: Math.max(left.rows - withMatch, left.rows / 4), columns };
  const kept = [preserves(node.type, 'left') ? left.rows : 0, preserves(node.type, 'right') ? right.rows : 0];
  return { rows: Math.max(matched, ...kept), columns };
}

function passed({ columns }: Estimate, assignments: readonly Assignment[]): Columns {
  const entries = assignments.map(({ attribute, expr }): [number, ColumnEstimate] => [
    attribute.id,
    expr.kind === 'literal' ? { distinct: 1 } : (columns.get(columnUnder(expr) ?? -1) ?? {}),
  ]);
  return new Map(entries);
}

function ofNode(plan: Plan): Estimate {
  switch (plan.kind) {
    case 'scan':
      return ofScan(plan);
    case 'values':
      return { rows: plan.rows.length, columns: new Map() };
    case 'input':
    case 'stored':
    case 'recursion':
      return { rows: plan.kind === 'stored' ? (plan.rows ?? 1) : UNKNOWN_ROWS, columns: new Map() };
    case 'join':
      return ofJoin(plan);
    case 'union': {
      const parts = plan.children.map((child) => [child, estimate(child)] as const);
      const [first, { columns: known } = { columns: undefined }] = parts[0] ?? [];
      const columns = plan.output.map(
        ({ id }, index) => [id, known?.get(first?.output[index]?.id ?? -1) ?? {}] as const,
      );
      return { rows: parts.reduce((total, [, { rows }]) => total + rows, 0), columns: new Map(columns) };
    }
    default:
      return overInput(plan, estimate(plan.child));
  }
}

function overInput(plan: Extract<Plan, { child: Plan }>, input: Estimate): Estimate {
  switch (plan.kind) {
    case 'project':
      return { ...input, columns: passed(input, plan.columns) };
    case 'filter': {
      const columns = new Map(input.columns);
      return { rows: input.rows * selectivity(plan.condition, columns), columns };
    }
    case 'aggregate': {
      const keys = plan.keys.map(({ expr }) => expr);
      return { rows: distinctValues(input, keys, Math.sqrt(input.rows)), columns: passed(input, plan.keys) };
    }
    case 'generate':
      return { ...input, rows: input.rows * UNKNOWN_ELEMENTS };
    case 'limit':
      return { ...input, rows: Math.min(input.rows, plan.count ?? Infinity) };
    default:
      return input;
  }
}

const remembered = new WeakMap<Plan, Estimate>();

export function estimate(plan: Plan): Estimate {
  const known = remembered.get(plan);
  if (known) return known;

  const { rows, columns } = ofNode(plan);
  const result = { rows: Math.max(1, rows), columns };
  remembered.set(plan, result);
  return result;
}

export function estimatedBytes(plan: Plan): number {
  return estimate(plan).rows * rowBytes(plan.output);
}
