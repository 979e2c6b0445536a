/** The SQL by which the kernel reads and writes files. */
import { castSql } from '../functions/casts/cast.ts';
import type { Lowering } from '../functions/definition.ts';
import { fieldName, fieldSql, quote, type Sql, typed } from '../functions/sql-text.ts';
import { wallClockSql } from '../functions/time-zone.ts';
import type { Attribute } from '../plan/expressions.ts';
import { type DataType, type Field, STRING } from '../plan/types.ts';
import type { CsvDialect, FileTarget, KernelInput, ParquetSlice, Span } from './files.ts';
import { columnSql, selectList } from './lower-expression.ts';

export function identifier(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** The kernel takes every path as a pattern, so what would be a wildcard goes in brackets. */
export function pathsSql(paths: readonly string[]): Sql {
  return `[${paths.map((path) => quote(path.replace(/[*?[]/g, '[$&]'))).join(', ')}]`;
}

export function readParquetSql(paths: readonly string[], options = ''): Sql {
  return `read_parquet(${pathsSql(paths)}, hive_partitioning = false${options})`;
}

/** In a file, a struct's fields have their names and an instant is marked as one. In the kernel, neither is so. */
function translated(value: Sql, type: DataType, direction: 'read' | 'write', lowering: Lowering): Sql {
  const part = (sql: Sql, partType: DataType) => translated(sql, partType, direction, lowering);
  const item = lowering.variable();

  switch (type.kind) {
    case 'timestamp':
      return `${direction === 'read' ? 'make_timestamp' : 'make_timestamptz'}(epoch_us(${value}))`;
    case 'array':
      return `list_transform(${value}, lambda ${item}: ${part(item, type.element)})`;
    case 'map': {
      const entry = `struct_pack(key := ${part(`${item}.key`, type.key)}, value := ${part(`${item}.value`, type.value)})`;
      return `map_from_entries(list_transform(map_entries(${value}), lambda ${item}: ${entry}))`;
    }
    case 'struct': {
      const fields = type.fields.map(({ name, type: fieldType }, index) =>
        direction === 'read'
          ? `${fieldName(index)} := ${part(`struct_extract(${value}, ${quote(name)})`, fieldType)}`
          : `${identifier(name)} := ${part(fieldSql(value, index), fieldType)}`,
      );
      return `CASE WHEN ${value} IS NOT NULL THEN struct_pack(${fields.join(', ')}) END`;
    }
    default:
      return typed(value, type);
  }
}

function parquetQueries(slices: readonly ParquetSlice[], fields: readonly Field[], lowering: Lowering): Sql[] {
  const columns = selectList(fields.map(({ name, type }) => translated(identifier(name), type, 'read', lowering)));

  // Whole files that follow each other are read by one scan, which the kernel spreads over its threads.
  const runs: ParquetSlice[][] = [];
  for (const slice of slices) {
    const run = runs.at(-1);
    if (run && !slice.rows && !run[0]?.rows) run.push(slice);
    else runs.push([slice]);
  }
  return runs.map((run) => {
    const rows = run[0]?.rows;
    const scan = `SELECT ${columns} FROM ${readParquetSql(
      run.map(({ path }) => path),
      rows ? ', file_row_number = true' : '',
    )}`;
    return rows ? `${scan} WHERE file_row_number >= ${rows[0]} AND file_row_number < ${rows[1]}` : scan;
  });
}

export function dialectOptions({ delimiter, quote: mark, escape, header, nullValue }: CsvDialect): Record<string, Sql> {
  return {
    delim: quote(delimiter),
    quote: quote(mark),
    escape: quote(escape),
    header: String(header),
    nullstr: quote(nullValue),
  };
}

function spanQuery({ start, step, count }: Span): Sql {
  return `SELECT CAST(${start} + range * ${step} AS BIGINT) FROM range(${count})`;
}

/** Queries that together give the input's rows, with its columns in order. */
export function inputQueries(input: KernelInput, lowering: Lowering): Sql[] {
  switch (input.kind) {
    case 'parquet':
      return parquetQueries(input.slices, input.fields, lowering);
    case 'range':
      return input.spans.map(spanQuery);
    case 'blocks':
      return input.paths.length > 0 ? [`SELECT * FROM ${readParquetSql(input.paths)}`] : [];
  }
}

/** Timestamps are ISO 8601, as Spark writes them, but keep their microseconds where they have any. */
function csvText(value: Sql, type: DataType, lowering: Lowering): Sql {
  if (type.kind !== 'timestamp' && type.kind !== 'timestamp_ntz') return castSql(value, type, STRING, 'ansi', lowering);

  const time = type.kind === 'timestamp' ? wallClockSql(value, lowering) : value;
  const text = String.raw`regexp_replace(strftime(${time}, '%Y-%m-%dT%H:%M:%S.%f'), '000$', '')`;
  if (type.kind === 'timestamp_ntz') return text;

  const minutes = `((epoch_us(${time}) - epoch_us(${value})) // 60000000)`;
  const offset = `printf('%s%02d:%02d', if(${minutes} < 0, '-', '+'), abs(${minutes}) // 60, abs(${minutes}) % 60)`;
  return `(${text} || if(${minutes} = 0, 'Z', ${offset}))`;
}

export function copyToSql(query: Sql, columns: readonly Attribute[], target: FileTarget, lowering: Lowering): Sql {
  const items = columns.map((column, index) => {
    const value = columnSql(column);
    const stored =
      target.kind === 'csv' ? csvText(value, column.type, lowering) : translated(value, column.type, 'write', lowering);
    return `${stored} AS ${identifier(target.names[index] ?? value)}`;
  });
  const options = target.kind === 'csv' ? dialectOptions(target.dialect) : { compression: target.compression };
  const written = Object.entries({ format: target.kind, ...options }).map((option) => option.join(' '));
  return `COPY (SELECT ${items.join(', ')} FROM (${query})) TO ${quote(target.path)} (${written.join(', ')})`;
}
