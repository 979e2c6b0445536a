/** Spark stores some types as others, and says what they are only in a schema of its own, which it puts in a Parquet footer. */
import { unsupported } from '../errors/error.ts';
import { quote, type Sql } from '../functions/sql-text.ts';
import {
  containsType,
  type DataType,
  type Field,
  interval,
  intervalUnits,
  isInterval,
  sameType,
  storageType,
  typeName,
} from '../plan/types.ts';
import { parseJson } from '../values/json/parse.ts';
import { type Json, member } from '../values/json/tree.ts';

export const SPARK_SCHEMA_KEY = 'org.apache.spark.sql.parquet.row.metadata';

function textAt(json: Json, key: string): string | undefined {
  const value = member(json, key);
  return value?.kind === 'string' ? value.value : undefined;
}

function namedType(stored: DataType, name: string, column: string): DataType {
  if (name === 'variant') throw unsupported(`The Parquet type VARIANT of column \`${column}\``);
  return intervalNamed(name, stored);
}

/** The interval that Spark names so, if that is stored as this type. Otherwise the stored type. */
export function intervalNamed(name: string, stored: DataType): DataType {
  const words = /^interval (\w+)(?: to (\w+))?$/.exec(name) ?? [];
  const [start, end] = [words[1], words[2]].map((word) => intervalUnits.find((unit) => unit === word));
  const meant = start && interval(start, end);
  return meant && sameType(storageType(meant), stored) ? meant : stored;
}

function meantType(stored: DataType, declared: Json | undefined, column: string): DataType {
  if (!declared) return stored;
  if (declared.kind === 'string') return namedType(stored, declared.value, column);

  const part = (type: DataType, key: string) => meantType(type, member(declared, key), column);
  if (stored.kind === 'array') return { ...stored, element: part(stored.element, 'elementType') };
  if (stored.kind === 'map')
    return { ...stored, key: part(stored.key, 'keyType'), value: part(stored.value, 'valueType') };
  return stored.kind === 'struct' ? { ...stored, fields: meantFields(stored.fields, declared) } : stored;
}

function meantFields(stored: readonly Field[], declared: Json): Field[] {
  const list = member(declared, 'fields');
  const byName = new Map(
    (list?.kind === 'array' ? list.elements : []).map((field) => [textAt(field, 'name'), member(field, 'type')]),
  );
  return stored.map((field) => ({ ...field, type: meantType(field.type, byName.get(field.name), field.name) }));
}

/** The fields as Spark meant them. A schema that cannot be read says nothing, as in Spark. */
export function withSparkTypes(stored: Field[], schema: Uint8Array | undefined): Field[] {
  const declared = schema && parseJson(Buffer.from(schema).toString());
  return declared ? meantFields(stored, declared) : stored;
}

const sparkNames: Partial<Record<DataType['kind'], string>> = {
  tinyint: 'byte',
  smallint: 'short',
  int: 'integer',
  bigint: 'long',
};

function declaration(type: DataType): unknown {
  if (type.kind === 'array') return { type: 'array', elementType: declaration(type.element), containsNull: true };
  if (type.kind === 'map') {
    return { type: 'map', keyType: declaration(type.key), valueType: declaration(type.value), valueContainsNull: true };
  }
  if (type.kind !== 'struct') return sparkNames[type.kind] ?? typeName(type);
  const fields = type.fields.map((field) => ({
    name: field.name,
    type: declaration(field.type),
    nullable: true,
    metadata: {},
  }));
  return { type: 'struct', fields };
}

/** The option of COPY that writes Spark's schema, if the columns need it. */
export function sparkSchemaOption(columns: readonly Field[], names: readonly string[]): { kv_metadata?: Sql } {
  const type = {
    kind: 'struct',
    fields: columns.map((column, index) => ({ ...column, name: names[index] ?? column.name })),
  } as const;
  if (!containsType(type, isInterval)) return {};
  return { kv_metadata: `{${quote(SPARK_SCHEMA_KEY)}: ${quote(JSON.stringify(declaration(type)))}}` };
}
