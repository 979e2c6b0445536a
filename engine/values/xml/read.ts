/** XML to values of a given type. */
import { unsupported } from '../../errors/error.ts';
import { type DataType, type Field, isFloating } from '../../plan/types.ts';
import { readDouble, trimBlanks } from '../documents/numbers.ts';
import { type Reading, recordOptions } from '../documents/records.ts';
import { type ReadScalar, scalarReader } from '../documents/scalars.ts';
import type { Value } from '../value.ts';
import { parseXml, type XmlElement } from './parse.ts';
import { attributesOf, contentOf, type Part, type PartOptions, partOptions, textOf } from './parts.ts';

export const xmlReadOptions = { ...partOptions, ...recordOptions };

/** Gives nothing for a part that does not fit. */
type Convert = (part: Part) => Value | undefined;

/** Spark falls back on Java's lenient reading, which skips commas and stops at the first character that it cannot use. */
const LEADING_NUMBER = /^[+-]?(?:\d[\d,]*(?:\.\d*)?|\.\d+)(?:E-?\d+)?/;

function textReader(type: DataType, options: PartOptions): ReadScalar {
  if (isFloating(type))
    return (text) => readDouble(text) ?? readDouble(LEADING_NUMBER.exec(text)?.[0].replaceAll(',', '') ?? '');

  const read = scalarReader(type, options);
  return type.kind === 'boolean' ? (text) => (text === '1' || text === '0' ? text === '1' : read(text)) : read;
}

/** What is inside an element that is read as a string. Spark escapes nothing in it. */
function markupOf({ content }: XmlElement): string {
  const pieces = content.map((part) => {
    if (typeof part === 'string') return part;
    const attributes = part.attributes.map(([name, value]) => ` ${name}="${value}"`).join('');
    return `<${part.name}${attributes}>${markupOf(part)}</${part.name}>`;
  });
  return pieces.join('');
}

function scalarConverter(type: DataType, options: PartOptions): Convert {
  const read = textReader(type, options);
  return (part) => {
    const text = typeof part !== 'string' && type.kind === 'string' ? trimBlanks(markupOf(part)) : textOf(part);
    if (text === undefined) return undefined;
    return text === options.nullValue || (text === '' && type.kind !== 'string') ? null : read(text);
  };
}

function mapConverter(valueType: DataType, options: PartOptions): Convert {
  const convert = converter(valueType, options);
  return (part) => {
    if (typeof part === 'string') return undefined;
    const content = contentOf(part, options);
    if (content.length === 0) return null;
    if (typeof content[0]?.[1] === 'string') return undefined;

    const parts = new Map([...attributesOf(part, options), ...content]);
    const entries = Array.from(parts, ([key, value]) => [key, convert(value)]);
    return entries.every(([, value]) => value !== undefined) ? (entries as Value) : undefined;
  };
}

/** Reads an element's parts in order, and stops at the first that does not fit. A field that is an array takes each of its name. */
function structReader(fields: readonly Field[], options: PartOptions): (element: XmlElement) => Reading {
  const byName = new Map(
    fields.map(({ name, type }, index) => {
      const repeats = type.kind === 'array';
      return [name.toLowerCase(), { index, repeats, convert: converter(repeats ? type.element : type, options) }];
    }),
  );
  const fill = (values: Value[], parts: readonly [string, Part][]) =>
    parts.every(([name, part]) => {
      const field = byName.get(name.toLowerCase());
      const value = field?.convert(part);
      if (!field || value === undefined) return !field;

      if (field.repeats) ((values[field.index] ??= []) as Value[]).push(value);
      else values[field.index] = value;
      return true;
    });

  return (element) => {
    const values = fields.map((): Value => null);
    if (!fill(values, attributesOf(element, options))) return { value: null, malformed: true };
    return { value: values, malformed: !fill(values, contentOf(element, options)) };
  };
}

function converter(type: DataType, options: PartOptions): Convert {
  if (type.kind === 'array') throw unsupported('Reading an array from XML, other than as a field of a struct,');
  if (type.kind === 'map') return mapConverter(type.value, options);
  if (type.kind !== 'struct') return scalarConverter(type, options);

  const read = structReader(type.fields, options);
  return (part) => {
    const reading = typeof part === 'string' ? undefined : read(part);
    return reading?.malformed ? undefined : reading?.value;
  };
}

export function xmlReader(fields: readonly Field[], options: PartOptions): (text: string) => Reading {
  const read = structReader(fields, options);
  return (text) => {
    const root = parseXml(text);
    return root ? read(root) : { value: null, malformed: true };
  };
}
