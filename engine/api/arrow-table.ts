/** A user's Arrow table as rows. It can have many more types than those that the engine itself uses. */
import * as arrow from 'apache-arrow';

import { childOf, offsetsOf, valuesOf } from '../arrow/values.ts';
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

function columnValues(reader: Reader, data: arrow.Data): Value[] {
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

function byEngine(type: DataType, convert = (value: Value) => value): Reader {
  return {
    type,
    rows(data) {
      const values = valuesOf(data, type);
      return (row) => convert(values[row] ?? null);
    },
  };
}

/** As for Parquet, an unsigned integer becomes the next wider signed type. */
function integerReader({ bitWidth, isSigned }: arrow.Int): Reader {
  const wider = [types.TINYINT, types.SMALLINT, types.INT, types.BIGINT];
  const type = wider[Math.log2(bitWidth / 8) + (isSigned ? 0 : 1)] ?? types.decimal(20, 0);
  return byArrow(type, bitWidth === 32 && !isSigned ? BigInt : undefined);
}

function timestampReader({ unit, timezone }: arrow.Timestamp, name: string): Reader {
  const nanoseconds = 1000n ** BigInt(arrow.TimeUnit.NANOSECOND - unit);
  return byEngine(timezone ? types.TIMESTAMP : types.TIMESTAMP_NTZ, (value) => {
    const exact = (value as bigint) * nanoseconds;
    if (exact % 1000n !== 0n) throw unsupported(`The nanoseconds in column \`${name}\``);
    return exact / 1000n;
  });
}

function spanReader(type: DataType, element: Reader): Reader {
  return {
    type,
    rows(data) {
      const [elements, offsets] = [columnValues(element, childOf(data)), offsetsOf(data)];
      return (row) => elements.slice(offsets[row], offsets[row + 1]);
    },
  };
}

function structReader(children: readonly arrow.Field[]): Reader & { readonly fields: Field[] } {
  const readers = children.map(({ name, type }: arrow.Field<arrow.DataType>) => ({ name, ...readerOf(type, name) }));
  const fields = readers.map(({ name, type }) => ({ name, type, nullable: true }));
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

function readerOf(type: arrow.DataType, name: string): Reader {
  if (Arrow.isNull(type)) return byEngine(types.VOID);
  if (Arrow.isBool(type)) return byArrow(types.BOOLEAN);
  if (Arrow.isInt(type)) return integerReader(type);
  if (Arrow.isFloat(type)) return byArrow(type.precision === arrow.Precision.DOUBLE ? types.DOUBLE : types.FLOAT);
  if (Arrow.isUtf8(type) || Arrow.isLargeUtf8(type)) return byArrow(types.STRING);
  if (Arrow.isBinary(type) || Arrow.isLargeBinary(type) || Arrow.isFixedSizeBinary(type)) return byArrow(types.BINARY);
  if (Arrow.isDecimal(type) && type.bitWidth === 128 && type.scale >= 0)
    return byEngine(types.decimal(type.precision, type.scale));
  if (Arrow.isDate(type)) return byArrow(types.DATE, (time: number) => Math.floor(time / MILLISECONDS_A_DAY));
  if (Arrow.isTimestamp(type)) return timestampReader(type, name);
  if (Arrow.isDictionary(type)) return dictionaryReader(readerOf(type.dictionary as arrow.DataType, name));
  if (Arrow.isStruct(type)) return structReader(type.children);
  if (Arrow.isList(type)) {
    const element = readerOf(type.valueType as arrow.DataType, name);
    return spanReader({ kind: 'array', element: element.type }, element);
  }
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
