/** From conditions to the filters that sources take. */
import type { Comparison, Filter, FilterValue } from '../sources/filters.ts';
import { asDecimal } from './coercion.ts';
import type { Expr } from './expressions.ts';
import type { Scan } from './nodes.ts';
import { widens } from './plain-test.ts';
import { type DataType, type Field, isIntegral, isNested, sameType } from './types.ts';

const mirrored = { '<': '>', '<=': '>=', '>': '<', '>=': '<=' } as const;
const negated = { '<': '>=', '<=': '>', '>': '<=', '>=': '<' } as const;
const integerBits = new Map(Object.entries({ tinyint: 8, smallint: 16, int: 32, bigint: 64 }));

function isComparison(name: string): name is Comparison {
  return Object.hasOwn(mirrored, name);
}

/** The expression under casts that lose nothing, such as the one that an INT gets beside a BIGINT. */
function unwidened(expr: Expr): Expr {
  if (expr.kind !== 'cast' || !widens(expr)) return expr;
  const exact = expr.type.kind === 'decimal' || (isIntegral(expr.type) && isIntegral(expr.child.type));
  return exact ? unwidened(expr.child) : expr;
}

/** The field of the scan that the expression is, under such casts. */
export function fieldUnder(expr: Expr | undefined, { fields, output }: Scan): Field | undefined {
  const column = expr && unwidened(expr);
  return column?.kind === 'column' ? fields[output.findIndex(({ id }) => id === column.id)] : undefined;
}

/** The same number in another exact type, if that holds it. */
function converted(value: FilterValue, from: DataType, to: DataType): FilterValue | undefined {
  if (sameType(from, to)) return value;
  const [source, target] = [asDecimal(from), asDecimal(to)];
  if (!source || !target || (typeof value !== 'number' && typeof value !== 'bigint')) return undefined;

  const [scaled, divisor] = [BigInt(value) * 10n ** BigInt(target.scale), 10n ** BigInt(source.scale)];
  if (scaled % divisor !== 0n) return undefined;
  const result = scaled / divisor;

  const bits = integerBits.get(to.kind);
  if (!bits) return (result < 0n ? -result : result) < 10n ** BigInt(target.precision) ? result : undefined;
  if (BigInt.asIntN(bits, result) !== result) return undefined;
  return bits === 64 ? result : Number(result);
}

/** A constant in the column's type. NULL and numbers that the column cannot hold equal none of its values. */
function constantFor({ type }: Field, expr: Expr): { value: FilterValue | undefined } | undefined {
  const constant = unwidened(expr);
  if (constant.kind !== 'literal' || isNested(type) || Array.isArray(constant.value)) return undefined;
  if (constant.value === null) return { value: undefined };
  const comparable = sameType(constant.type, type) || (asDecimal(constant.type) && asDecimal(type));
  return comparable ? { value: converted(constant.value as FilterValue, constant.type, type) } : undefined;
}

/** A filter that passes exactly the rows of the scan for which the condition is TRUE, or with `not` is FALSE. */
export function sourceFilter(condition: Expr, scan: Scan, not = false): Filter | undefined {
  const flag = fieldUnder(condition, scan);
  if (flag) return { kind: 'in', column: flag.name, values: [!not] };
  if (condition.kind !== 'call') return undefined;

  const { name, args } = condition;
  if ((name === 'not' || name === '!') && args[0]) return sourceFilter(args[0], scan, !not);
  if (name === 'and' || name === 'or') {
    const filters = args.map((part) => sourceFilter(part, scan, not));
    const kind = (name === 'and') === not ? 'or' : 'and';
    return filters.every((filter) => filter !== undefined) ? connected(kind, filters) : undefined;
  }

  const flipped = name !== 'in' && !fieldUnder(args[0], scan);
  const [subject, ...others] = flipped ? args.toReversed() : args;
  const field = fieldUnder(subject, scan);
  if (!field) return undefined;

  const column = field.name;
  if (name === 'isnull' || name === 'isnotnull') {
    return { kind: (name === 'isnull') === not ? 'is not null' : 'is null', column };
  }

  const constants = others.map((other) => constantFor(field, other));
  if (constants.includes(undefined)) return undefined;
  const values = constants.flatMap((constant) => constant?.value ?? []);
  const whole = values.length === constants.length;

  if (name === '=' || name === 'in' || (name === '<=>' && whole && !not)) {
    if (!not) return { kind: 'in', column, values };
    return whole ? { kind: 'not in', column, values } : undefined;
  }
  if (!isComparison(name) || values[0] === undefined) return undefined;
  const kind = flipped ? mirrored[name] : name;
  return { kind: not ? negated[kind] : kind, column, value: values[0] };
}

/** `a = 1 OR a = 2` is one list. */
function connected(kind: 'and' | 'or', filters: readonly Filter[]): Filter {
  const lists = filters.flatMap((filter) => (filter.kind === 'in' ? [filter] : []));
  const column = lists[0]?.column;
  if (kind === 'and' || column === undefined || lists.length < filters.length) return { kind, filters };
  if (lists.some((list) => list.column !== column)) return { kind, filters };
  return { kind: 'in', column, values: lists.flatMap(({ values }) => values) };
}
