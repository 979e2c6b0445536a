/** An element seen as a record: its attributes, its text and its children are all parts with a name. */
import { flag, text } from '../../config/setting.ts';
import { datetimeOptions } from '../documents/datetimes.ts';
import { trimBlanks } from '../documents/numbers.ts';
import type { Options } from '../documents/options.ts';
import type { XmlElement } from './parse.ts';

export const xmlOptions = { ...datetimeOptions, attributePrefix: text, valueTag: text, nullValue: text };

export const partOptions = { ...xmlOptions, excludeAttribute: flag };

export type PartOptions = Options<typeof partOptions>;

/** The text of an attribute or between tags, or an element. */
export type Part = XmlElement | string;

export function namingOf({ attributePrefix = '_', valueTag = '_VALUE' }: Options<typeof xmlOptions>) {
  return { attributePrefix, valueTag };
}

export function attributesOf({ attributes }: XmlElement, options: PartOptions): [string, Part][] {
  const { attributePrefix } = namingOf(options);
  return options.excludeAttribute ? [] : attributes.map(([name, value]) => [attributePrefix + name, value]);
}

/** Blank text is only layout. */
export function contentOf({ content }: XmlElement, options: PartOptions): [string, Part][] {
  return content.flatMap((part): [string, Part][] => {
    if (typeof part !== 'string') return [[part.name, part]];
    return trimBlanks(part) === '' ? [] : [[namingOf(options).valueTag, part]];
  });
}

/** Gives nothing for an element with others inside it. */
export function textOf(part: Part): string | undefined {
  if (typeof part === 'string') return trimBlanks(part);
  return part.content.every((piece) => typeof piece === 'string') ? trimBlanks(part.content.join('')) : undefined;
}
