/** Values to XML. */
import { text } from '../../config/setting.ts';
import { unsupported } from '../../errors/error.ts';
import { type DataType, isNested } from '../../plan/types.ts';
import type { Options } from '../documents/options.ts';
import { scalarWriter } from '../documents/scalars.ts';
import type { Value } from '../value.ts';
import type { XmlElement } from './parse.ts';
import { namingOf, xmlOptions } from './parts.ts';

export const xmlWriteOptions = { ...xmlOptions, rowTag: text, arrayElementName: text, indent: text };

type WriteOptions = Options<typeof xmlWriteOptions>;

interface Named {
  readonly name: string;
  readonly type: DataType;
  readonly value: Value;
}

const entities: Record<string, string> = { '&': '&amp;', '<': '&lt;', '"': '&quot;' };

const IN_TEXT = /[&<\r]/g;
const IN_ATTRIBUTE = /[&<"\t\n\r]/g;

function escape(content: string, special: RegExp): string {
  if (/[^\t\n\r -\uffff]/.test(content)) throw unsupported('A control character in XML');
  return content
    .replace(special, (character) => entities[character] ?? `&#x${character.charCodeAt(0).toString(16)};`)
    .replaceAll(']]>', ']]&gt;');
}

function membersOf({ type, value }: Named, { arrayElementName = 'item' }: WriteOptions): Named[] {
  const values = value as Value[];
  if (type.kind === 'struct') return type.fields.map((field, index) => ({ ...field, value: values[index] ?? null }));
  if (type.kind === 'array') return values.map((one) => ({ name: arrayElementName, type: type.element, value: one }));
  if (type.kind !== 'map') return [];
  if (type.key.kind !== 'string') throw unsupported('XML for a map whose keys are not strings');
  return (values as [string, Value][]).map(([name, entry]) => ({ name, type: type.value, value: entry }));
}

function textOf({ type, value }: Named, options: WriteOptions): string {
  if (value === null) return options.nullValue ?? '';
  if (isNested(type) || type.kind === 'variant') throw unsupported(`Writing ${type.kind} values as the text of XML`);
  return scalarWriter(type, options)(value);
}

function toElement(whole: Named, options: WriteOptions): XmlElement {
  const { name } = whole;
  if (whole.value === null || !isNested(whole.type)) return { name, attributes: [], content: [textOf(whole, options)] };

  const { attributePrefix, valueTag } = namingOf(options);
  const isWritten = ({ value }: Named) => value !== null || options.nullValue !== undefined;
  const isAttribute = (member: Named) => member.name.startsWith(attributePrefix) && member.name !== valueTag;
  const members = membersOf(whole, options).filter(isWritten);

  // A field that is an array has an element for each of its values, all under its own name.
  const spread = (member: Named) =>
    member.type.kind === 'array' && member.value !== null && whole.type.kind !== 'array'
      ? membersOf(member, { arrayElementName: member.name }).filter(isWritten)
      : member;
  return {
    name,
    attributes: members
      .filter(isAttribute)
      .map((member) => [member.name.slice(attributePrefix.length), textOf(member, options)]),
    content: members
      .filter((member) => !isAttribute(member))
      .flatMap(spread)
      .map((member) => (member.name === valueTag ? textOf(member, options) : toElement(member, options))),
  };
}

/** `margin` starts each line at this element's depth. The end tag has a line of its own if an element comes before it. */
function print({ name, attributes, content }: XmlElement, margin: string, indent: string): string {
  const start = name + attributes.map(([key, value]) => ` ${key}="${escape(value, IN_ATTRIBUTE)}"`).join('');
  if (content.length === 0) return `<${start}/>`;

  const inner = margin + indent;
  const pieces = content.map((part) =>
    typeof part === 'string' ? escape(part, IN_TEXT) : inner + print(part, inner, indent),
  );
  return `<${start}>${pieces.join('')}${typeof content.at(-1) === 'string' ? '' : margin}</${name}>`;
}

export function xmlWriter(type: DataType, options: WriteOptions): (struct: Value) => string {
  const { rowTag = 'ROW', indent = '    ' } = options;
  return (value) => print(toElement({ name: rowTag, type, value }, options), indent === '' ? '' : '\n', indent);
}
