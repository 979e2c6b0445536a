/** Arrow data from a user or a file, as values. It can have many more types than those that the engine itself uses. */
import * as arrow from 'apache-arrow';

import { childOf, offsetsOf, valuesOf } from './values.ts';
import { unsupported } from '../errors/error.ts';
import * as types from '../plan/types.ts';
import type { DataType, Field } from '../plan/types.ts';
import type { Value } from '../values/value.ts';

const { DataType: Arrow } = arrow;
const MILLISECONDS_A_DAY = 86_400_000;

/** How to read the data of one Arrow type. What it gives for a NULL is not used. */
interface Reader {
  readonly type: DataType;
  rows(data: arrow.Data): (row: number) => Value;
}

export function columnValues(reader: Reader, data: arrow.Data): Value[] {
  const read = reader.rows(data);
  return Array.from({ length: data.length }, (_unused, row) => (data.getValid(row) ? read(row) : null));
}

function byArrow(type: DataType, convert = (value: never): Value => value): Reader {
  return {
    type,
    rows(data) {
      const vector = new arrow.Vector([data]);
      return (row) => convert(vector.get(row) as never);
    },
  };
}

function byEngine(type: DataType): Reader {
  return {
    type,
    rows(data) {
      const values = valuesOf(data, type);
      return (row) => values[row] ?? null;
    },
  };
}

/** As for Parquet, an unsigned integer becomes the next wider signed type. */
function integerReader({ bitWidth, isSigned }: arrow.Int): Reader {
  const wider = [types.TINYINT, types.SMALLINT, types.INT, types.BIGINT];
  const type = wider[Math.log2(bitWidth / 8) + (isSigned ? 0 : 1)] ?? types.decimal(20, 0);
  return byArrow(type, bitWidth === 32 && !isSigned ? BigInt : undefined);
}

/** For timestamps, durations and times of day. `perMicro` is how many of the type's own units make a microsecond. */
function timeReader(type: DataType, unit: arrow.TimeUnit, name: string, perMicro = 1n): Reader {
  const nanoseconds = 1000n ** BigInt(arrow.TimeUnit.NANOSECOND - unit);
  return {
    type,
    rows: (data) => (row) => {
      const exact = BigInt((data.values as ArrayLike<number | bigint>)[row] ?? 0) * nanoseconds;
      if (exact % 1000n !== 0n) throw unsupported(`The nanoseconds in column \`${name}\``);
      return (exact / 1000n) * perMicro;
    },
  };
}

function spanReader(type: DataType, element: Reader): Reader {
  return {
    type,
    rows(data) {
      const [elements, offsets] = [columnValues(element, childOf(data)), offsetsOf(data)];
      return (row) => elements.slice(Number(offsets[row]), Number(offsets[row + 1]));
    },
  };
}

function fixedListReader(element: Reader, size: number): Reader {
  return {
    type: { kind: 'array', element: element.type },
    rows(data) {
      const elements = columnValues(element, childOf(data));
      return (row) => elements.slice(row * size, (row + 1) * size);
    },
  };
}

export function structReader(children: readonly arrow.Field[]): Reader & { readonly fields: Field[] } {
  const readers = children.map(({ name, type }: arrow.Field<arrow.DataType>) => ({ name, ...readerOf(type, name) }));
  const fields = readers.map(({ name, type }) => ({ name: name || '', type, nullable: true }));
  return {
    type: { kind: 'struct', fields },
    fields,
    rows(data) {
      const columns = readers.map((reader, index) => columnValues(reader, childOf(data, index)));
      return (row) => columns.map((values) => values[row] ?? null);
    },
  };
}

function dictionaryReader(entry: Reader): Reader {
  return {
    type: entry.type,
    rows(data) {
      const entries = (data.dictionary?.data ?? []).flatMap((chunk: arrow.Data) => columnValues(entry, chunk));
      return (row) => entries[Number((data.values as ArrayLike<number | bigint>)[row])] ?? null;
    },
  };
}

export function readerOf(type: arrow.DataType, name: string): Reader {
  if (Arrow.isNull(type)) return byEngine(types.VOID);
  if (Arrow.isBool(type)) return byArrow(types.BOOLEAN);
  if (Arrow.isInt(type)) return integerReader(type);
  if (Arrow.isFloat(type)) return byArrow(type.precision === arrow.Precision.DOUBLE ? types.DOUBLE : types.FLOAT);
  if (Arrow.isUtf8(type) || Arrow.isLargeUtf8(type) || Arrow.isUtf8View(type)) return byArrow(types.STRING);
  if (Arrow.isBinary(type) || Arrow.isLargeBinary(type) || Arrow.isBinaryView(type) || Arrow.isFixedSizeBinary(type))
    return byArrow(types.BINARY);
  if (Arrow.isDecimal(type) && type.bitWidth === 128 && type.scale >= 0)
    return byEngine(types.decimal(type.precision, type.scale));
  if (Arrow.isDate(type)) return byArrow(types.DATE, (time: number) => Math.floor(time / MILLISECONDS_A_DAY));
  if (Arrow.isTimestamp(type))
    return timeReader(type.timezone ? types.TIMESTAMP : types.TIMESTAMP_NTZ, type.unit, name);
  if (Arrow.isDuration(type)) return timeReader(types.DAY_TIME_INTERVAL, type.unit, name);
  if (Arrow.isTime(type)) return timeReader(types.TIME, type.unit, name, 1000n);
  if (Arrow.isDictionary(type)) return dictionaryReader(readerOf(type.dictionary as arrow.DataType, name));
  if (Arrow.isStruct(type)) return structReader(type.children);
  if (Arrow.isList(type) || Arrow.isLargeList(type)) {
    const element = readerOf(type.valueType as arrow.DataType, name);
    return spanReader({ kind: 'array', element: element.type }, element);
  }
  if (Arrow.isFixedSizeList(type))
    return fixedListReader(readerOf(type.valueType as arrow.DataType, name), type.listSize);
  if (Arrow.isMap(type)) {
    const entry = structReader(type.childType.children);
    const [key = types.VOID, value = types.VOID] = entry.fields.map((field) => field.type);
    return spanReader({ kind: 'map', key, value }, entry);
  }
  throw unsupported(`The Arrow type ${arrow.Type[type.typeId]} of column \`${name}\``);
}

export function fromArrow({ schema, batches }: arrow.Table): { fields: Field[]; rows: Value[][] } {
  const reader = structReader(schema.fields);
  return { fields: reader.fields, rows: batches.flatMap(({ data }) => columnValues(reader, data) as Value[][]) };
}
