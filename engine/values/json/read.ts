/** JSON to values of a given type. */
import type { DataType, Field } from '../../plan/types.ts';
import { datetimeOptions, datetimeReader } from '../documents/datetimes.ts';
import { readDecimal, readIntegral } from '../documents/numbers.ts';
import type { Options } from '../documents/options.ts';
import { type Reading, recordOptions } from '../documents/records.ts';
import type { Value } from '../value.ts';
import { variantText } from '../variant/text.ts';
import { syntaxOf, syntaxOptions } from './options.ts';
import { parseDocument, parseJson, salvageObject } from './parse.ts';
import { plainText } from './text.ts';
import { type Json, JSON_NULL } from './tree.ts';

export const jsonReadOptions = { ...syntaxOptions, ...datetimeOptions, ...recordOptions };

type ReadOptions = Options<typeof jsonReadOptions> & {
  /** Gives a date or a time in the spelling that Spark reads. */
  readonly respell?: (text: string) => string;
  /** As in Spark's files, and not in its functions, other JSON is read as a string just as it is written. */
  readonly keepsText?: boolean;
};

/**
 * Gives nothing for JSON of another type. That loses the whole of an array or a map, but only one field of a struct, which
 * notes the loss in `outcome`.
 */
type Convert = (json: Json, outcome: { malformed: boolean }) => Value | undefined;

const nonNumbers = new Set(['NaN', 'Infinity', '+Infinity', '-Infinity', '+INF', '-INF']);

function toDouble(json: Json, { allowNonNumericNumbers = true }: ReadOptions): number | undefined {
  if (json.kind === 'integer') return Number(json.text) + 0;
  if (json.kind === 'real') return Number(json.text);
  const isSpelled = json.kind === 'string' && allowNonNumericNumbers && nonNumbers.has(json.value);
  return isSpelled ? Number(json.value.replace('INF', 'Infinity')) : undefined;
}

/** Spark takes 128 to 255 as well, for the bytes with the same bits. */
function toByte(json: Json): number | undefined {
  const value = json.kind === 'integer' ? Number(json.text) : NaN;
  return value >= -128 && value <= 255 ? (value << 24) >> 24 : undefined;
}

function writtenText(json: Json): string {
  if ('text' in json) return json.text;
  return 'source' in json ? (json.source ?? plainText(json)) : plainText(json);
}

/** Base64, which must be padded. */
function toBytes(json: Json): Uint8Array | undefined {
  if (json.kind !== 'string') return undefined;
  const text = json.value.replace(/\s+/g, '');
  const isBase64 = text.length % 4 === 0 && !/[^A-Za-z\d+/]/.test(text.replace(/==?$/, ''));
  return isBase64 ? Buffer.from(text, 'base64') : undefined;
}

function datetimeConverter(type: DataType, options: ReadOptions): Convert {
  const read = datetimeReader(type, options);
  const takesDays = type.kind === 'date' && options.dateFormat === undefined;

  return (json) => {
    if (json.kind === 'string')
      return (
        read(options.respell?.(json.value) ?? json.value) ?? (takesDays ? readIntegral(json.value, 'int') : undefined)
      );
    const isSeconds = json.kind === 'integer' && type.kind === 'timestamp';
    return isSeconds ? readIntegral(`${json.text}000000`, 'bigint') : undefined;
  };
}

function structConverter(fields: readonly Field[], options: ReadOptions): Convert {
  const byName = new Map(fields.map(({ name, type }, index) => [name, { index, convert: converter(type, options) }]));

  return (json, outcome) => {
    if (json.kind !== 'object') return undefined;
    const values = fields.map((): Value => null);
    for (const [key, entry] of json.entries) {
      const field = byName.get(key);
      if (!field) continue;
      const value = field.convert(entry, outcome);
      if (value === undefined) outcome.malformed = true;
      else values[field.index] = value;
    }
    return values;
  };
}

function presentConverter(type: DataType, options: ReadOptions): Convert {
  switch (type.kind) {
    case 'void':
      return () => undefined;
    case 'boolean':
      return (json) => (json.kind === 'boolean' ? json.value : undefined);
    case 'tinyint':
      return toByte;
    case 'smallint':
    case 'int':
    case 'bigint': {
      const { kind } = type;
      return (json) => (json.kind === 'integer' ? readIntegral(json.text, kind) : undefined);
    }
    case 'float':
    case 'double':
      return (json) => toDouble(json, options);
    case 'decimal':
      return (json) => readDecimal('text' in json ? json.text : plainText(json), type);
    case 'string':
      return options.keepsText ? writtenText : plainText;
    case 'binary':
      return toBytes;
    case 'array': {
      const convert = converter(type.element, options);
      return (json, outcome) => {
        const elements = json.kind === 'array' ? json.elements.map((element) => convert(element, outcome)) : undefined;
        return elements?.every((element) => element !== undefined) ? elements : undefined;
      };
    }
    case 'map': {
      const convert = converter(type.value, options);
      return (json, outcome) => {
        if (json.kind !== 'object') return undefined;
        const entries = json.entries.map(([key, value]) => [key, convert(value, outcome)]);
        return entries.every(([, value]) => value !== undefined) ? (entries as Value) : undefined;
      };
    }
    case 'struct':
      return structConverter(type.fields, options);
    default:
      return datetimeConverter(type, options);
  }
}

function converter(type: DataType, options: ReadOptions): Convert {
  if (type.kind === 'variant') return variantText;
  const convert = presentConverter(type, options);
  return (json, outcome) => (json.kind === 'null' ? null : convert(json, outcome));
}

/** Converts JSON that has been parsed. */
export function jsonConverter(type: DataType, options: ReadOptions): (json: Json) => Reading {
  const convert = converter(type, options);
  return (json) => {
    const outcome = { malformed: false };
    const value = convert(json, outcome);
    return { value: value ?? null, malformed: outcome.malformed || value === undefined };
  };
}

/** Reads the JSON of one field, which is NULL if it does not fit. */
export function jsonFieldReader(type: DataType, options: ReadOptions): (text: string) => Value | undefined {
  const convert = converter(type, options);
  return (text) => convert(parseJson(text) ?? JSON_NULL, { malformed: false });
}

/** Reads a document that holds one value. Where an array of structs is wanted, a lone object stands for an array of one. */
export function jsonReader(type: DataType, options: ReadOptions): (text: string) => Reading {
  const [convert, syntax] = [converter(type, options), syntaxOf(options)];
  const wrapsObjects = type.kind === 'array' && type.element.kind === 'struct';

  return (text) => {
    const json = parseDocument(text, syntax);
    if (json === 'empty') return { value: null, malformed: false };
    if (json === 'malformed') {
      const kept =
        type.kind === 'struct'
          ? salvageObject(text, syntax, (key) => type.fields.some(({ name }) => name === key))
          : undefined;
      return { value: (kept && convert(kept, { malformed: true })) ?? null, malformed: true };
    }

    const outcome = { malformed: false };
    const root: Json = wrapsObjects && json.kind === 'object' ? { kind: 'array', elements: [json] } : json;
    const value = convert(root, outcome) ?? null;
    return { value, malformed: outcome.malformed || value === null };
  };
}
