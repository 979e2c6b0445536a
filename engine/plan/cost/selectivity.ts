/** Guesses at how many rows pass a condition. Columns are taken to be independent, and their values evenly spread. */
import type { Value } from '../../values/value.ts';
import type { Expr } from '../expressions.ts';
import type { DataType } from '../types.ts';

export interface ColumnEstimate {
  readonly distinct?: number | undefined;
  readonly min?: number | undefined;
  readonly max?: number | undefined;
}

export type Columns = ReadonlyMap<number, ColumnEstimate>;

/** For when nothing is known of the column. */
const EQUAL = 0.1;
const OTHER = 0.33;

export function asNumber(value: Value | undefined, type: DataType): number | undefined {
  if (typeof value !== 'number' && typeof value !== 'bigint') return undefined;
  return Number(value) / (type.kind === 'decimal' ? 10 ** type.scale : 1);
}

/** The id of the column that the expression is, under casts that keep its order and size. */
export function columnUnder(expr: Expr | undefined): number | undefined {
  if (expr?.kind === 'cast') return expr.child.type.kind === 'date' ? undefined : columnUnder(expr.child);
  return expr?.kind === 'column' ? expr.id : undefined;
}

function compared(operator: string, [a, b]: readonly Expr[], columns: Map<number, ColumnEstimate>): number {
  const flipped = a?.kind === 'literal';
  const [id, constant] = flipped ? [columnUnder(b), a] : [columnUnder(a), b];
  if (id === undefined || constant?.kind !== 'literal') return operator === '=' ? EQUAL : OTHER;

  const { distinct, min, max } = columns.get(id) ?? {};
  const value = asNumber(constant.value, constant.type);
  if (operator === '=') {
    columns.set(id, { distinct: 1, min: value, max: value });
    return distinct ? 1 / distinct : EQUAL;
  }
  if (value === undefined || min === undefined || max === undefined) return OTHER;

  const cut = Math.min(max, Math.max(min, value));
  const [low, high] = operator.startsWith('<') === flipped ? [cut, max] : [min, cut];
  const share = (high - low + 1) / (max - min + 1);
  columns.set(id, { distinct: distinct && Math.max(1, distinct * share), min: low, max: high });
  return share;
}

/** The share of rows that pass. What the condition says of columns is noted in `columns`, for the next one. */
export function selectivity(condition: Expr, columns: Map<number, ColumnEstimate>): number {
  if (condition.kind === 'literal') return condition.value === true ? 1 : 0;
  if (condition.kind !== 'call') return OTHER;

  const { name, args } = condition;
  const apart = (part: Expr) => selectivity(part, new Map(columns));
  switch (name) {
    case 'and':
      return args.reduce((share, part) => share * selectivity(part, columns), 1);
    case 'or':
      return 1 - args.reduce((share, part) => share * (1 - apart(part)), 1);
    case 'not':
      return Math.max(EQUAL, 1 - apart(args[0] ?? condition));
    case 'isnull':
    case 'like':
      return EQUAL;
    case 'isnotnull':
      return 1;
    case 'in': {
      const distinct = columns.get(columnUnder(args[0]) ?? -1)?.distinct;
      return Math.min(distinct ? 1 : 0.5, (args.length - 1) * (distinct ? 1 / distinct : EQUAL));
    }
    case '=':
    case '<=>':
      return compared('=', args, columns);
    default:
      return /^[<>]=?$/.test(name) ? compared(name, args, columns) : OTHER;
  }
}
