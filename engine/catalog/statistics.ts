/** Between the bounds of a column as they are stored and as values. */
import { type DataType, isDatetime, isNumeric } from '../plan/types.ts';
import type { TableStatistics } from '../sources/source.ts';
import { plainType } from '../sql/column-types.ts';
import type { Value } from '../values/value.ts';
import type { TableEntry } from './entries.ts';

export function hasBounds(type: DataType): boolean {
  return isNumeric(type) || isDatetime(type) || type.kind === 'boolean';
}

export function boundText(value: Value | undefined): string | undefined {
  return value === undefined || typeof value === 'object' ? undefined : String(value);
}

export function boundValue(text: string | undefined, { kind }: DataType): Value | undefined {
  if (text === undefined) return undefined;
  if (kind === 'boolean') return text === 'true';
  if (!['bigint', 'decimal', 'timestamp', 'timestamp_ntz'].includes(kind)) return Number(text);
  return /^-?\d+$/.test(text) ? BigInt(text) : undefined;
}

export function statisticsOf({ columns, statistics }: TableEntry): TableStatistics | undefined {
  if (!statistics) return undefined;
  const types = new Map(columns.map(({ name, type }) => [name, plainType(type)]));
  const counted = statistics.columns.flatMap(({ name, distinct, nulls, min, max }) => {
    const type = types.get(name);
    return type ? [[name, { distinct, nulls, min: boundValue(min, type), max: boundValue(max, type) }] as const] : [];
  });
  return { rows: statistics.rows, bytes: statistics.bytes, columns: new Map(counted) };
}
