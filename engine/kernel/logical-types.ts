import duckdb from '@duckdb/node-bindings';

import { fieldName, storedFieldTypes } from '../functions/sql-text.ts';
import { type DataType, type StorageKind, storageType } from '../plan/types.ts';

const { Type } = duckdb;

const typeIds: Record<StorageKind, duckdb.Type> = {
  void: Type.BOOLEAN,
  boolean: Type.BOOLEAN,
  tinyint: Type.TINYINT,
  smallint: Type.SMALLINT,
  int: Type.INTEGER,
  bigint: Type.BIGINT,
  float: Type.FLOAT,
  double: Type.DOUBLE,
  string: Type.VARCHAR,
  binary: Type.BLOB,
  date: Type.DATE,
  timestamp: Type.TIMESTAMP,
  timestamp_ntz: Type.TIMESTAMP,
};

/** The same type as `typeSql` names. */
export function logicalType(given: DataType): duckdb.LogicalType {
  const type = storageType(given);
  switch (type.kind) {
    case 'decimal':
      return duckdb.create_decimal_type(type.precision, type.scale);
    case 'array':
      return duckdb.create_list_type(logicalType(type.element));
    case 'map':
      return duckdb.create_map_type(logicalType(type.key), logicalType(type.value));
    case 'struct': {
      const fields = storedFieldTypes(type.fields);
      return duckdb.create_struct_type(
        fields.map(logicalType),
        fields.map((_field, index) => fieldName(index)),
      );
    }
    default:
      return duckdb.create_logical_type(typeIds[type.kind]);
  }
}

/** The bytes in which a vector holds each value of a decimal type. */
export function decimalBytes(precision: number): 2 | 4 | 8 | 16 {
  return precision <= 4 ? 2 : precision <= 9 ? 4 : precision <= 18 ? 8 : 16;
}

/** A string takes 16 bytes in a vector: its length, then the text itself if it is this short, or else a pointer to it. */
export const INLINE_STRING_BYTES = 12;
