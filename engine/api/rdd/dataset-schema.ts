/** Checks a DataFrame's columns against a zod schema. It reads the schema's definition, so zod itself need not be loaded. */
import type { ZodType } from 'zod';

import { invalidArgument } from '../../errors/arguments.ts';
import { RingsideError } from '../../errors/error.ts';
import { didYouMean } from '../../errors/suggest.ts';
import { type DataType, type Field, sqlTypeName } from '../../plan/types.ts';

interface Definition {
  readonly type: string;
  readonly coerce?: boolean;
  readonly shape?: Readonly<Record<string, ZodType>>;
  readonly element?: ZodType;
  readonly valueType?: ZodType;
  readonly innerType?: ZodType;
  readonly in?: ZodType;
}

/** What zod calls the values of each SQL type. All others are text. */
const valueKinds: Partial<Record<DataType['kind'], string>> = {
  ...{ tinyint: 'number', smallint: 'number', int: 'number', float: 'number', double: 'number', bigint: 'bigint' },
  ...{ boolean: 'boolean', timestamp: 'date', binary: 'custom', array: 'array', map: 'map', struct: 'object' },
};

/** Schemas of other kinds, such as unions and enums, are checked only against each row. */
const checkedKinds = new Set(['number', 'bigint', 'string', 'boolean', 'date', 'array', 'map', 'object']);

function definitionOf(schema: ZodType): Definition {
  const definition = schema.def as Definition;
  const inner = definition.innerType ?? definition.in;
  return inner ? definitionOf(inner) : definition;
}

function checkType(schema: ZodType | undefined, type: DataType, path: string): void {
  const definition = schema && definitionOf(schema);
  if (!definition || definition.coerce || type.kind === 'void' || !checkedKinds.has(definition.type)) return;

  const kind = valueKinds[type.kind] ?? 'string';
  if (kind !== definition.type) {
    const message = `\`${path}\` is ${sqlTypeName(type)}, whose values are not of the schema's z.${definition.type}(). Cast the column, or use z.${kind === 'custom' ? 'instanceof(Uint8Array)' : `${kind}()`}.`;
    throw new RingsideError('CANNOT_UP_CAST_DATATYPE', message);
  }
  if (type.kind === 'array') checkType(definition.element, type.element, `${path}[]`);
  if (type.kind === 'map') checkType(definition.valueType, type.value, `${path}[]`);
  if (type.kind === 'struct') checkFields(definition.shape ?? {}, type.fields, `${path}.`);
}

function checkFields<Column extends Field>(
  shape: NonNullable<Definition['shape']>,
  fields: readonly Column[],
  prefix: string,
): Column[] {
  return Object.entries(shape).flatMap(([name, schema]) => {
    const field = fields.find((each) => each.name === name);
    if (field) checkType(schema, field.type, prefix + name);
    if (field || schema.safeParse(undefined).success) return field ?? [];
    const names = fields.map((each) => each.name);
    const message = `The schema has \`${prefix}${name}\`, but the columns are ${names.join(', ')}.${didYouMean(name, names)}`;
    throw new RingsideError('UNRESOLVED_COLUMN.WITH_SUGGESTION', message);
  });
}

/** The columns that the schema names. */
export function columnsFor<Column extends Field>(schema: ZodType, columns: readonly Column[]): Column[] {
  const shape = typeof schema === 'object' && 'def' in schema ? definitionOf(schema).shape : undefined;
  if (!shape) throw invalidArgument('`as` takes a name, or an object schema of zod 4.');
  return checkFields(shape, columns, '');
}
