import * as arrow from 'apache-arrow';

import { type DataType, type Field, storageType } from '../plan/types.ts';

/** The one Arrow type that holds each SQL type, wherever JavaScript sees columns. */
export function arrowType(given: DataType): arrow.DataType {
  const type = storageType(given);
  switch (type.kind) {
    case 'void':
      return new arrow.Null();
    case 'boolean':
      return new arrow.Bool();
    case 'tinyint':
      return new arrow.Int8();
    case 'smallint':
      return new arrow.Int16();
    case 'int':
      return new arrow.Int32();
    case 'bigint':
      return new arrow.Int64();
    case 'float':
      return new arrow.Float32();
    case 'double':
      return new arrow.Float64();
    case 'decimal':
      return new arrow.Decimal(type.scale, type.precision, 128);
    case 'string':
      return new arrow.Utf8();
    case 'binary':
      return new arrow.Binary();
    case 'date':
      return new arrow.DateDay();
    case 'timestamp':
      return new arrow.TimestampMicrosecond('UTC');
    case 'timestamp_ntz':
      return new arrow.TimestampMicrosecond();
    case 'array':
      return new arrow.List(new arrow.Field('element', arrowType(type.element), true));
    case 'struct':
      return new arrow.Struct(type.fields.map(arrowField));
    case 'map': {
      const key = new arrow.Field('key', arrowType(type.key), false);
      const value = new arrow.Field('value', arrowType(type.value), true);
      const entry = new arrow.Struct<{ key: arrow.DataType; value: arrow.DataType }>([key, value]);
      return new arrow.Map_(new arrow.Field('entries', entry, false));
    }
  }
}

function arrowField(field: Field): arrow.Field {
  return new arrow.Field(field.name, arrowType(field.type), true);
}

/** The fields under their positions. Arrow takes two fields of one name for the same, and SQL's names can repeat. */
export function numbered(types: readonly DataType[]): Field[] {
  return types.map((type, index) => ({ name: String(index), type, nullable: true }));
}

/** A batch of `rowCount` rows from one column of data per field. There may be no fields at all. */
export function recordBatch(fields: readonly Field[], columns: arrow.Data[], rowCount: number): arrow.RecordBatch {
  const schema = new arrow.Schema(fields.map(arrowField));
  const rows = arrow.makeData({ type: new arrow.Struct(schema.fields), length: rowCount, children: columns });
  return new arrow.RecordBatch(schema, rows);
}
