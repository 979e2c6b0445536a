/** A schema given as text: a type, a list of columns, or the JSON that Spark's `StructType.json` writes. */
import { RingsideError } from '../../errors/error.ts';
import type { DataType, Field } from '../../plan/types.ts';
import { parseDataType, parseFields } from '../../sql/parse.ts';
import { parseJson } from '../../values/json/parse.ts';
import { type Json, member } from '../../values/json/tree.ts';

const SIZED_TEXT = /\b(?:char|character|varchar)\s*\(/i;

function badSchema(text: string, problem: string): RingsideError {
  return new RingsideError('PARSE_SYNTAX_ERROR', `'${text.slice(0, 200)}' is not a schema. ${problem}`);
}

function fromJson(json: Json | undefined, text: string): DataType {
  if (json?.kind === 'string') return parseDataType(json.value);

  const stringAt = (object: Json | undefined, key: string) => {
    const value = object && member(object, key);
    if (value?.kind !== 'string') throw badSchema(text, `A "${key}" is missing.`);
    return value.value;
  };
  const typeAt = (object: Json | undefined, key: string) => fromJson(object && member(object, key), text);

  const [kind, fields] = [stringAt(json, 'type'), json && member(json, 'fields')];
  if (kind === 'array') return { kind, element: typeAt(json, 'elementType') };
  if (kind === 'map') return { kind, key: typeAt(json, 'keyType'), value: typeAt(json, 'valueType') };
  if (kind !== 'struct' || fields?.kind !== 'array') throw badSchema(text, 'It has no "fields".');

  const field = (one: Json): Field => ({ name: stringAt(one, 'name'), type: typeAt(one, 'type'), nullable: true });
  return { kind, fields: fields.elements.map(field) };
}

function fromSql(text: string): DataType {
  const failures: RingsideError[] = [];
  for (const parse of [parseDataType, (): DataType => ({ kind: 'struct', fields: parseFields(text) })]) {
    try {
      return parse(text);
    } catch (error) {
      const isMistake = error instanceof RingsideError && /^(?:PARSE_|UNSUPPORTED_DATATYPE)/.test(error.condition);
      if (!isMistake) throw error;
      failures.push(error);
    }
  }
  throw badSchema(text, failures.at(/^\s*\w+\s*</.test(text) ? 0 : 1)?.detail ?? '');
}

/** A document can lack any field, whatever its schema says. */
function allNullable(type: DataType): DataType {
  if (type.kind === 'array') return { ...type, element: allNullable(type.element) };
  if (type.kind === 'map') return { ...type, value: allNullable(type.value) };
  if (type.kind !== 'struct') return type;
  return { ...type, fields: type.fields.map((field) => ({ ...field, type: allNullable(field.type), nullable: true })) };
}

export function parseSchema(text: string): DataType {
  if (SIZED_TEXT.test(text.replace(/`[^`]*`|'[^']*'/g, ''))) {
    throw new RingsideError('UNSUPPORTED_CHAR_OR_VARCHAR_AS_STRING', 'Use STRING here, not CHAR or VARCHAR.');
  }
  const json = parseJson(text);
  return json ? fromJson(json, text) : allNullable(fromSql(text));
}
