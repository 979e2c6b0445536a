/** The SQL by which the kernel reads and writes files. */
import { castSql } from '../functions/casts/cast.ts';
import type { Lowering } from '../functions/definition.ts';
import { fieldSql, quote, raise, type Sql, structSql, typed } from '../functions/sql-text.ts';
import { wallClockSql } from '../functions/time-zone.ts';
import type { Attribute } from '../plan/expressions.ts';
import { type DataType, STRING } from '../plan/types.ts';
import { placeOfField } from '../plan/widening.ts';
import type { CsvDialect, FileTarget, KernelInput, ParquetSlice, Span } from './files.ts';
import { columnSql, selectList } from './lower-expression.ts';
import { sparkSchemaOption } from './spark-footer.ts';

/** The stored type of Parquet's old timestamps, told from others by identity. They count days from 4713 BC. */
export const INT96: DataType = { kind: 'timestamp' };
const FIRST_JULIAN_MICROS = -2_440_588n * 86_400_000_000n;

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

function mapSql(map: Sql, item: Sql, key: Sql, value: Sql): Sql {
  return `map_from_entries(list_transform(map_entries(${map}), lambda ${item}: struct_pack(key := ${key}, value := ${value})))`;
}

/** In a file, a struct's fields have their names, and instants and times are marked as such. In the kernel, none is so. */
function toStored(value: Sql, type: DataType, lowering: Lowering): Sql {
  const item = lowering.variable();
  switch (type.kind) {
    case 'timestamp':
      return `make_timestamptz(epoch_us(${value}))`;
    case 'time':
      return `(TIME '00:00' + to_microseconds(${value} // 1000))`;
    case 'array':
      return `list_transform(${value}, lambda ${item}: ${toStored(item, type.element, lowering)})`;
    case 'map':
      return mapSql(
        value,
        item,
        toStored(`${item}.key`, type.key, lowering),
        toStored(`${item}.value`, type.value, lowering),
      );
    case 'struct': {
      const fields = type.fields.map(
        (field, index) => `${identifier(field.name)} := ${toStored(fieldSql(value, index), field.type, lowering)}`,
      );
      return `CASE WHEN ${value} IS NOT NULL THEN struct_pack(${fields.join(', ')}) END`;
    }
    default:
      return typed(value, type);
  }
}

/** The way back, to a type that the stored one `isReadableAs`. */
function fromStored(value: Sql, stored: DataType | undefined, type: DataType, lowering: Lowering): Sql {
  if (!stored || stored.kind === 'void') return typed('NULL', type);

  const item = lowering.variable();
  if (stored.kind === 'array' && type.kind === 'array') {
    return `list_transform(${value}, lambda ${item}: ${fromStored(item, stored.element, type.element, lowering)})`;
  }
  if (stored.kind === 'map' && type.kind === 'map') {
    const key = fromStored(`${item}.key`, stored.key, type.key, lowering);
    return mapSql(value, item, key, fromStored(`${item}.value`, stored.value, type.value, lowering));
  }
  if (stored.kind === 'struct' && type.kind === 'struct') {
    const fields = type.fields.map((field) => {
      const place = placeOfField(stored.fields, field.name);
      return fromStored(`struct_extract_at(${value}, ${place + 1})`, stored.fields[place]?.type, field.type, lowering);
    });
    return `CASE WHEN ${value} IS NOT NULL THEN ${structSql(fields)} END`;
  }

  if (stored === INT96) {
    const refusal = raise(
      'UNSUPPORTED_FEATURE',
      'An INT96 timestamp that overflowed as it was written is not supported.',
    );
    return `CASE WHEN epoch_us(${value}) < ${FIRST_JULIAN_MICROS} THEN ${refusal} ELSE ${value} END`;
  }
  if (stored.kind === 'timestamp') return `make_timestamp(epoch_us(${value}))`;
  if (stored.kind === 'time') return `(epoch_us(CAST(${value} AS TIME)) * 1000)`;
  if (stored.kind === 'binary' && type.kind === 'string') return `decode(${value})`;
  return stored.kind === 'string' && type.kind === 'binary' ? `encode(${typed(value, STRING)})` : typed(value, type);
}

function parquetQueries(
  { slices, fields, stored }: Extract<KernelInput, { kind: 'parquet' }>,
  lowering: Lowering,
): Sql[] {
  const columns = selectList(
    fields.map(({ type }, index) =>
      fromStored(identifier(stored[index]?.name ?? ''), stored[index]?.type, type, lowering),
    ),
  );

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
      `, can_have_nan = true, file_row_number = ${String(rows !== undefined)}`,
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
      return parquetQueries(input, lowering);
    case 'range':
      return input.spans.map(spanQuery);
    case 'kept':
      return [`SELECT * FROM ${input.table}`];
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
      target.kind === 'csv' ? csvText(value, column.type, lowering) : toStored(value, column.type, lowering);
    return `${stored} AS ${identifier(target.names[index] ?? value)}`;
  });
  const options =
    target.kind === 'csv'
      ? dialectOptions(target.dialect)
      : { compression: target.compression, ...sparkSchemaOption(columns, target.names) };
  const written = Object.entries({ format: target.kind, ...options }).map((option) => option.join(' '));
  return `COPY (SELECT ${items.join(', ')} FROM (${query})) TO ${quote(target.path)} (${written.join(', ')})`;
}
