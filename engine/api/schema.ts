import { type DataType, type Field, isNested, sqlTypeName, typeName } from '../plan/types.ts';

/** The type of a column. */
export class SqlType {
  readonly #type: DataType;

  constructor(type: DataType) {
    this.#type = type;
  }

  /** Such as `bigint`, `decimal(10,2)` or `array<string>`. */
  simpleString(): string {
    return typeName(this.#type);
  }

  toString(): string {
    return sqlTypeName(this.#type);
  }

  toJSON(): string {
    return this.simpleString();
  }
}

export interface StructField {
  readonly name: string;
  readonly dataType: SqlType;
  readonly nullable: boolean;
}

const treeNames = new Map(Object.entries({ tinyint: 'byte', smallint: 'short', int: 'integer', bigint: 'long' }));

function treeLines(name: string, type: DataType, note: string, indent: string): string[] {
  const label = isNested(type) ? type.kind : (treeNames.get(type.kind) ?? typeName(type));
  const deeper = `${indent}    |`;
  const own = `${indent}-- ${name}: ${label}${note}`;

  if (type.kind === 'struct') return [own, ...fieldLines(type.fields, deeper)];
  if (type.kind === 'array') return [own, ...treeLines('element', type.element, ' (containsNull = true)', deeper)];
  if (type.kind !== 'map') return [own];
  return [
    own,
    ...treeLines('key', type.key, '', deeper),
    ...treeLines('value', type.value, ' (valueContainsNull = true)', deeper),
  ];
}

function fieldLines(fields: readonly Field[], indent: string): string[] {
  return fields.flatMap(({ name, type, nullable }) => treeLines(name, type, ` (nullable = ${nullable})`, indent));
}

/** The columns of a DataFrame. */
export class StructType extends SqlType {
  readonly fields: readonly StructField[];
  readonly #fields: readonly Field[];

  constructor(fields: readonly Field[]) {
    super({ kind: 'struct', fields });
    this.#fields = fields;
    this.fields = fields.map(({ name, type, nullable }) => ({ name, dataType: new SqlType(type), nullable }));
  }

  /** What `printSchema` prints. */
  treeString(): string {
    return ['root', ...fieldLines(this.#fields, ' |'), ''].join('\n');
  }
}
