/** Text to XML. The parser reads no DTD, so it expands no declared entity and opens no file or address. */
import { createRequire } from 'node:module';

import type * as xmldom from '@xmldom/xmldom';

/** The libraries for XML are loaded by the first query that needs them. */
export const load = createRequire(import.meta.url);

const MAX_DEPTH = 1000;

const PREFIX = /(?<=[<\s])[^\s<>:="'/]+(?=:)/g;
const UNPARSED = /<!\[CDATA\[.*?(?:\]\]>|$)|<!--.*?(?:-->|$)|<\?.*?(?:\?>|$)/gs;
const BARE_AMPERSAND = /&(?!#?\w+;)/;

export interface XmlElement {
  readonly name: string;
  readonly attributes: readonly (readonly [name: string, value: string])[];
  /** No two pieces of text are next to each other. */
  readonly content: readonly (XmlElement | string)[];
}

export function isText(node: xmldom.Node | null): boolean {
  return node !== null && (node.nodeType === node.TEXT_NODE || node.nodeType === node.CDATA_SECTION_NODE);
}

/** Gives nothing for text that is not well formed. Spark pays no heed to namespaces, so a prefix needs no declaration. */
export function parseDom(text: string): xmldom.Document | undefined {
  const { DOMParser, ParseError } = load('@xmldom/xmldom') as typeof xmldom;
  if (BARE_AMPERSAND.test(text.replace(UNPARSED, ''))) return undefined;

  const prefixes = (text.match(PREFIX) ?? []).filter((prefix) => prefix !== 'xml' && prefix !== 'xmlns');
  const parser = new DOMParser({
    locator: false,
    xmlns: Object.fromEntries(prefixes.map((prefix) => [prefix, prefix])),
    normalizeLineEndings: (source) => source.replace(/\r\n?/g, '\n'),
    onError(_level, message) {
      // The parser would mend what it can. Only its warning about U+FFFD is about a sound document.
      if (!message.includes('replacement character')) throw new ParseError(message);
    },
  });
  try {
    return parser.parseFromString(text, 'text/xml');
  } catch {
    return undefined;
  }
}

function toElement(node: xmldom.Element, depth: number): XmlElement | undefined {
  const content: (XmlElement | string)[] = [];
  for (const child of node.childNodes) {
    if (isText(child)) {
      const before = typeof content.at(-1) === 'string' ? (content.pop() as string) : '';
      content.push(before + (child.nodeValue ?? ''));
    } else if (child.nodeType === child.ELEMENT_NODE) {
      const element = depth < MAX_DEPTH && toElement(child as xmldom.Element, depth + 1);
      if (!element) return undefined;
      content.push(element);
    }
  }
  return { name: node.nodeName, attributes: Array.from(node.attributes, ({ name, value }) => [name, value]), content };
}

/** The root element, with no comments in it. Spark does not look at text that follows it. */
export function parseXml(text: string): XmlElement | undefined {
  const root = parseDom(text.slice(0, text.lastIndexOf('>') + 1))?.documentElement;
  return root ? toElement(root, 0) : undefined;
}
