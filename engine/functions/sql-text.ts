/** The pieces from which the kernel's SQL is written. Users' text enters it only through `quote` and `literalSql`. */
import { type DataType, type Field, type StorageType, storageType, VOID } from '../plan/types.ts';
import { formatDecimal } from '../values/decimal.ts';
import type { Value } from '../values/value.ts';

/** An expression in the kernel's dialect that is safe to use as an operand. */
export type Sql = string;

/** The kernel reads its SQL as a C string, so a NUL cannot stand in it. */
export function quote(text: string): Sql {
  const pieces = text.split('\0').map((piece) => `'${piece.replaceAll("'", "''")}'`);
  return pieces.length === 1 ? pieces.join() : `(${pieces.join(' || chr(0) || ')})`;
}

/** Inside the kernel a struct's fields go by position, since it compares names by other rules than Spark. */
export function fieldName(index: number): string {
  return `f${index}`;
}

export function fieldSql(struct: Sql, index: number): Sql {
  return `struct_extract(${struct}, '${fieldName(index)}')`;
}

/** The kernel has no struct without fields, so such a one has a field there that is always NULL. */
export function storedFieldTypes(fields: readonly Field[]): DataType[] {
  return fields.length === 0 ? [VOID] : fields.map((field) => field.type);
}

export function structSql(fields: readonly Sql[]): Sql {
  if (fields.length === 0) return structSql([typed('NULL', VOID)]);
  return `struct_pack(${fields.map((field, index) => `${fieldName(index)} := ${field}`).join(', ')})`;
}

/** A TIMESTAMP is held as the wall-clock time in UTC, so that nothing depends on the kernel's own time zone. */
const atomicTypes = {
  void: 'BOOLEAN',
  boolean: 'BOOLEAN',
  tinyint: 'TINYINT',
  smallint: 'SMALLINT',
  int: 'INTEGER',
  bigint: 'BIGINT',
  float: 'FLOAT',
  double: 'DOUBLE',
  string: 'VARCHAR',
  binary: 'BLOB',
  date: 'DATE',
  timestamp: 'TIMESTAMP',
  timestamp_ntz: 'TIMESTAMP',
} as const;

export function typeSql(given: DataType): string {
  const type = storageType(given);
  switch (type.kind) {
    case 'decimal':
      return `DECIMAL(${type.precision},${type.scale})`;
    case 'array':
      return `${typeSql(type.element)}[]`;
    case 'map':
      return `MAP(${typeSql(type.key)}, ${typeSql(type.value)})`;
    case 'struct': {
      const fields = storedFieldTypes(type.fields).map((field, index) => `${fieldName(index)} ${typeSql(field)}`);
      return `STRUCT(${fields.join(', ')})`;
    }
    default:
      return atomicTypes[type.kind];
  }
}

/** The kernel's own cast: right only where it cannot fail or round. */
export function typed(sql: Sql, type: DataType): Sql {
  return `CAST(${sql} AS ${typeSql(type)})`;
}

export function literalSql(value: Value, type: DataType): Sql {
  return typed(value === null ? 'NULL' : untypedLiteral(value, storageType(type)), type);
}

function untypedLiteral(value: Value, type: StorageType): Sql {
  switch (type.kind) {
    case 'string':
      return quote(value as string);
    case 'binary':
      return `unhex('${Buffer.from(value as Uint8Array).toString('hex')}')`;
    case 'decimal':
      return `'${formatDecimal(value as bigint, type.scale)}'`;
    case 'date':
      return `DATE '1970-01-01' + (${value as number})`;
    case 'timestamp':
    case 'timestamp_ntz':
      return `make_timestamp(CAST('${value as bigint}' AS BIGINT))`;
    case 'array':
      return `[${(value as Value[]).map((element) => literalSql(element, type.element)).join(', ')}]`;
    case 'struct':
      return structSql(type.fields.map((field, index) => literalSql((value as Value[])[index] ?? null, field.type)));
    case 'map': {
      const entries = value as [Value, Value][];
      const keys = entries.map(([key]) => literalSql(key, type.key));
      return `map([${keys.join(', ')}], [${entries.map(([, entry]) => literalSql(entry, type.value)).join(', ')}])`;
    }
    default:
      return Object.is(value, -0) ? "'-0.0'" : `'${(value as boolean | number | bigint).toString()}'`;
  }
}

const RAISED = /^[A-Za-z ]*Error: \[\[([A-Z_.0-9]+)\]\] (.*)$/s;

/** How an error with a condition passes through the kernel, which carries only text. */
export function encodeRaised(condition: string, message: string): string {
  return `[[${condition}]] ${message}`;
}

export function decodeRaised(kernelMessage: string): { condition: string; message: string } | undefined {
  const [, condition, message = ''] = RAISED.exec(kernelMessage) ?? [];
  return condition === undefined ? undefined : { condition, message };
}

/** Whether `raise` may stand in the text. The kernel's TRY refuses such an expression. */
export function canRaise(sql: Sql): boolean {
  return sql.includes('error(');
}

/** Whether the text may raise, or call JavaScript, which may throw. */
export function canFail(sql: Sql): boolean {
  return canRaise(sql) || /\bhost_\d/.test(sql);
}

/** Fails the query when it is evaluated. Each `{}` in `message` is replaced by the next of `values`. */
export function raise(condition: string, message: string, ...values: Sql[]): Sql {
  const [first = '', ...rest] = encodeRaised(condition, message).split('{}');
  const parts = rest.map((piece, index) => `, ${values[index] ?? "'{}'"}, ${quote(piece)}`);
  return `error(concat(${quote(first)}${parts.join('')}))`;
}

/** An operand that is NULL makes the result NULL, however bad the others are. */
export function unlessNull(operands: readonly Sql[], result: Sql): Sql {
  return `CASE WHEN ${operands.map((operand) => `${operand} IS NOT NULL`).join(' AND ')} THEN ${result} END`;
}

/** Computes a value once and names it. `Lowering.share` may repeat short text, however costly, and in a lambda for each element. */
export function once(value: Sql, lowering: { variable(): Sql }, body: (name: Sql) => Sql): Sql {
  if (/^\w+$/.test(value)) return body(value);
  const name = lowering.variable();
  return `list_extract(list_transform([${value}], lambda ${name}: ${body(name)}), 1)`;
}
