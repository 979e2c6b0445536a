/** Whole documents of JSON, to and from values. */
import { literal } from '../../plan/expressions.ts';
import { containsType, type DataType, isIntegral, isNested, STRING } from '../../plan/types.ts';
import { inferJson, jsonInferOptions } from '../../values/json/infer.ts';
import { jsonReader, jsonReadOptions } from '../../values/json/read.ts';
import { quoteJson } from '../../values/json/text.ts';
import { jsonWriteOptions, jsonWriter } from '../../values/json/write.ts';
import { PLAIN_SCALE } from '../../values/text.ts';
import { castSql } from '../casts/cast.ts';
import { type CallSite, checked, type FunctionTable, type Lowering } from '../definition.ts';
import { literalText, quotedType } from '../signatures.ts';
import { fieldSql, quote, type Sql, typed } from '../sql-text.ts';
import { expectSchema, NO_OPTIONS } from './arguments.ts';
import { fromFormat, schemaOfFormat, toFormat } from './formats.ts';
import { fromJsonSql } from './kernel-from-json.ts';

function checkRoot(type: DataType, site: CallSite): void {
  if (isNested(type) || type.kind === 'variant') return;
  throw site.mismatch('INVALID_JSON_SCHEMA', `${quotedType(type)} is not a struct, an array, a map or a variant`);
}

const fromJson = fromFormat({
  name: 'from_json',
  options: jsonReadOptions,
  check(type, site) {
    checkRoot(type, site);
    if (!containsType(type, (part) => part.kind === 'map' && part.key.kind !== 'string')) return;
    throw site.mismatch('INVALID_JSON_MAP_KEY_TYPE', `the keys of maps must be strings in ${quotedType(type)}`);
  },
  converter: jsonReader,
});

const toJson = toFormat({ name: 'to_json', options: jsonWriteOptions, check: checkRoot, converter: jsonWriter });

/** The JSON of a value under the default options, or NULL for NULL. `other` writes the parts that the kernel spells otherwise. */
function jsonSql(value: Sql, type: DataType, lowering: Lowering, other: (part: Sql, type: DataType) => Sql): Sql {
  const part = (sql: Sql, partType: DataType) => jsonSql(sql, partType, lowering, other);
  const item = lowering.variable();
  const joined = (list: Sql, each: Sql) => `array_to_string(list_transform(${list}, lambda ${item}: ${each}), ',')`;

  if (type.kind === 'array') return `('[' || ${joined(value, `coalesce(${part(item, type.element)}, 'null')`)} || ']')`;
  if (type.kind === 'map' && type.key.kind === 'string') {
    const entry = `${part(`${item}.key`, STRING)} || ':' || coalesce(${part(`${item}.value`, type.value)}, 'null')`;
    return `('{' || ${joined(`map_entries(${value})`, entry)} || '}')`;
  }
  if (type.kind === 'struct' && type.fields.length > 0) {
    return lowering.share([value], (struct) => {
      const entries = type.fields.map(
        (field, index) => `${quote(`${quoteJson(field.name)}:`)} || ${part(fieldSql(struct, index), field.type)}`,
      );
      return `CASE WHEN ${struct} IS NOT NULL THEN '{' || concat_ws(',', ${entries.join(', ')}) || '}' END`;
    });
  }
  if (type.kind === 'string') return typed(`to_json(${value})`, STRING);

  const text = () => castSql(value, type, STRING, 'ansi', lowering);
  if (type.kind === 'double' || type.kind === 'float') {
    return lowering.share(
      [text()],
      (number) => `CASE WHEN ${number}[-1] > '9' THEN '"' || ${number} || '"' ELSE ${number} END`,
    );
  }
  const isAsCast =
    isIntegral(type) || type.kind === 'boolean' || (type.kind === 'decimal' && type.scale <= PLAIN_SCALE);
  return isAsCast ? text() : other(value, type);
}

export const json: FunctionTable = {
  from_json: {
    ...fromJson,
    kind: 'scalar',
    label: ([text], name, [, schema], site) =>
      expectSchema(schema, site).kind === 'map' ? 'entries' : `${name}(${text})`,
    lower([text], call, lowering) {
      const general = (document: Sql) => fromJson.lower(checked([document]), call, lowering);
      const usual =
        literalText(call.args[1]) === NO_OPTIONS ? fromJsonSql(text, call.type, general, lowering) : undefined;
      return usual ?? general(text);
    },
  },
  to_json: {
    ...toJson,
    kind: 'scalar',
    lower(args, call, lowering) {
      const [value, options] = call.args;
      if (!value || !options || literalText(options) !== NO_OPTIONS) return toJson.lower(args, call, lowering);

      const inHost = (part: Sql, type: DataType) =>
        toJson.lower(checked([part]), { ...call, args: [literal(null, type), options] }, lowering);
      return jsonSql(args[0], value.type, lowering, inHost);
    },
  },
  schema_of_json: schemaOfFormat('schema_of_json', jsonInferOptions, inferJson),
};
