/** JSON to text, spelled as Spark spells it. */
import { formatDouble } from '../text.ts';
import type { Json } from './tree.ts';

/** What is escaped depends on the function: those that copy JSON escape the characters beyond 16 bits, and `to_json` does not. */
const escaped = {
  controls: /["\\]|[^ -\uffff]/g,
  surrogates: /["\\]|[^ -\ud7ff\ue000-\uffff]/g,
  nonAscii: /["\\]|[^ -\x7f]/g,
};

export type Escaping = keyof typeof escaped;

function escape(character: string): string {
  const short = JSON.stringify(character).slice(1, -1);
  return short.length === 2 ? short : `\\u${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`;
}

export function quoteJson(text: string, escaping: Escaping = 'controls'): string {
  const special = escaped[escaping];
  return `"${text.search(special) < 0 ? text : text.replace(special, escape)}"`;
}

/** JSON has no spelling for NaN and the infinities, so they become strings. */
function doubleJson(value: number): string {
  return Number.isFinite(value) ? formatDouble(value) : `"${value}"`;
}

/** A part of a document as Spark copies it out: with no spaces, and with each real number passed through a double. */
export function copyJson(json: Json, escaping: Escaping = 'surrogates'): string {
  switch (json.kind) {
    case 'null':
      return 'null';
    case 'boolean':
      return String(json.value);
    case 'string':
      return quoteJson(json.value, escaping);
    case 'integer':
      return BigInt(json.text).toString();
    case 'real':
      return doubleJson(Number(json.text));
    case 'array':
      return `[${json.elements.map((element) => copyJson(element, escaping)).join()}]`;
    case 'object':
      return `{${json.entries.map(([key, value]) => `${quoteJson(key, escaping)}:${copyJson(value, escaping)}`).join()}}`;
  }
}

/** A string's own characters, and the JSON of anything else. */
export function plainText(json: Json): string {
  return json.kind === 'string' ? json.value : copyJson(json);
}
