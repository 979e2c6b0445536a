/**
 * `from_json` of a struct in the kernel. With no options and no column for corrupt records, a field that does not fit is just
 * NULL, so each can be read by itself: the usual values by the kernel, and the others by JavaScript from the field's own JSON.
 */
import { containsType, type DataType, type Field, STRING } from '../../plan/types.ts';
import { CORRUPT_RECORD } from '../../values/documents/records.ts';
import { jsonFieldReader } from '../../values/json/read.ts';
import { castSql } from '../casts/cast.ts';
import type { Lowering } from '../definition.ts';
import { once, quote, type Sql, structSql, typed, typeSql } from '../sql-text.ts';
import { sessionZone } from '../time-zone.ts';
import { isKernelPath, isStandard, mayRepeat, opensWith, plainTextSql } from './kernel-json.ts';

/** The fields of a struct that the kernel can take apart. It cannot tell names that differ only in case. */
function plainFields(type: DataType): readonly Field[] | undefined {
  const fields = type.kind === 'struct' ? type.fields : [];
  const names = fields.map(({ name }) => name.toLowerCase());
  return names.length > 0 && new Set(names).size === names.length && isKernelPath(names) ? fields : undefined;
}

function keysOf(type: DataType): string[] {
  return plainFields(type)?.flatMap((field) => [field.name, ...keysOf(field.type)]) ?? [];
}

function valueSql(json: Sql, type: DataType, lowering: Lowering): Sql {
  const fields = plainFields(type);
  if (fields) return `CASE WHEN starts_with(${json}, '{') THEN ${objectSql(json, fields, lowering)} END`;

  // One element that does not fit would make the whole array NULL, but anything fits a string.
  if (type.kind === 'array' && type.element.kind === 'string') {
    const item = lowering.variable();
    const element = valueSql(typed(item, STRING), STRING, lowering);
    return `CASE WHEN starts_with(${json}, '[') THEN list_transform(json_transform(${json}, '["JSON"]'), lambda ${item}: ${element}) END`;
  }

  const run = jsonFieldReader(type, { timeZone: sessionZone(lowering) });
  const general = lowering.host({ name: 'field of JSON', parameters: [STRING], returns: type, run }, json);
  const matching = (pattern: string, value: Sql) =>
    `coalesce(CASE WHEN regexp_full_match(${json}, '${pattern}') THEN ${value} END, CASE WHEN ${json} <> 'null' THEN ${general} END)`;

  switch (type.kind) {
    case 'string':
      return `CASE WHEN ${json} <> 'null' THEN ${plainTextSql(json, general)} END`;
    case 'boolean':
      return `CASE ${json} WHEN 'true' THEN TRUE WHEN 'false' THEN FALSE END`;
    case 'smallint':
    case 'int':
    case 'bigint':
      return matching(String.raw`-?\d+`, `TRY_CAST(${json} AS ${typeSql(type)})`);
    case 'double':
      return matching(String.raw`-?[\d.]+`, `TRY_CAST(${json} AS DOUBLE)`);
    case 'date':
    case 'timestamp':
      return matching(String.raw`"\d{4}-[^\\]*`, castSql(`trim(${json}, '"')`, STRING, type, 'try', lowering));
    default:
      return general;
  }
}

function objectSql(object: Sql, fields: readonly Field[], lowering: Lowering): Sql {
  const shape = `{${fields.map(({ name }) => `"${name}":"JSON"`).join()}}`;
  return once(`json_transform(${object}, ${quote(shape)})`, lowering, (parts) =>
    structSql(
      fields.map(({ name, type }) =>
        valueSql(typed(`struct_extract(${parts}, ${quote(name)})`, STRING), type, lowering),
      ),
    ),
  );
}

/** Gives nothing for a type that is left to `general` altogether. The kernel's parser rounds what a decimal must keep. */
export function fromJsonSql(
  text: Sql,
  type: DataType,
  general: (text: Sql) => Sql,
  lowering: Lowering,
): Sql | undefined {
  const [fields, keys] = [plainFields(type), keysOf(type)];
  const needsDigits = containsType(type, ({ kind }) => kind === 'decimal' || kind === 'variant');
  if (!fields || keys.includes(CORRUPT_RECORD) || needsDigits) return undefined;

  return once(text, lowering, (document) => {
    const isUsual = `${opensWith(document, '{')} AND ${isStandard(document)} AND NOT ${mayRepeat(document, keys)}`;
    return `CASE WHEN ${isUsual} THEN ${objectSql(document, fields, lowering)} ELSE ${general(document)} END`;
  });
}
